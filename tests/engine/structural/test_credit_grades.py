import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

from engine import BlackCox, CreditGrades, DiscountCurve
from tests.published.credit_grades_2002 import TABLE

FIRM = CreditGrades(debt=1, maturity=5)


@pytest.mark.parametrize("share", TABLE)
def test_the_published_table(share):
    assets = FIRM.assets(equity_value=share, equity_volatility=np.linspace(0.2, 0.8, 13))
    spreads = FIRM.value(assets, DiscountCurve.flat(0.05)).credit_spread
    assert_allclose(1e4 * spreads, TABLE[share], atol=0.5)


@pytest.mark.parametrize(
    ("share", "blur", "years"), [(1, 0.3, 5), (0.02, 0.05, 30), (0.3, 0.6, 0.1)]
)
def test_the_quadrature_matches_the_published_closed_form(share, blur, years):
    volatility, d = 0.9 * share / (share + 0.5), (share + 0.5) / 0.5 * np.exp(blur**2)
    head_start, z = blur**2 / volatility**2, np.sqrt(0.25 + 2 * 0.002 / volatility**2)

    def survival(t):
        a = volatility * np.sqrt(t + head_start)
        return norm.cdf(np.log(d) / a - a / 2) - d * norm.cdf(-np.log(d) / a - a / 2)

    def g(t):
        a = volatility * np.sqrt(t)
        return sum(d ** (s * z + 0.5) * norm.cdf(-np.log(d) / a - s * z * a) for s in (1, -1))

    h = np.exp(0.002 * head_start) * (g(years + head_start) - g(head_start))
    annuity = (survival(0) - survival(years) * np.exp(-0.002 * years) - h) / 0.002
    model = CreditGrades(debt=1, maturity=years, barrier_volatility=blur)
    firm = model.value(
        model.assets(equity_value=share, equity_volatility=0.9), DiscountCurve.flat(0.002)
    )
    assert_allclose(
        firm.credit_spread, 0.5 * (1 - survival(0) + h) / annuity * 360 / 365, rtol=1e-9
    )
    assert_allclose(firm.default_probability, 1 - survival(years), rtol=1e-12)


def test_with_a_known_barrier_it_is_black_cox_with_no_drift():
    model, none = CreditGrades(debt=1, maturity=5, barrier_volatility=0), DiscountCurve.flat(0)
    assets = model.assets(equity_value=1, equity_volatility=0.5)
    expected = BlackCox(debt=0.5, maturity=5, barrier=0.5).value(assets, none).default_probability
    assert_allclose(model.value(assets, none).default_probability, expected, rtol=1e-12)
