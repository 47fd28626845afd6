from datetime import date

import numpy as np
import pytest
from scipy.integrate import quad

from engine import Contract, DiscountCurve, MarketTime, SurvivalCurves, TextbookTime, price_cds


def price(hazard, rate, schedule, **terms):
    curve, discount = SurvivalCurves.flat([hazard]), DiscountCurve.flat(rate)
    return price_cds(
        Contract(**terms), curve=curve, recovery=0.4, schedule=schedule, discount=discount
    )


def test_hulls_example():
    # Hull, Options, Futures, and Other Derivatives, section 25.2.
    result = price(0.02, 0.05, TextbookTime(1).schedule(5), coupon=0.015, protection="sell")
    assert result.par_spread == pytest.approx(0.0123, abs=0.00005)
    assert result.value == pytest.approx(0.0111, abs=0.00005)


@pytest.mark.parametrize("hazard", [1e-30, 0.02, 0.199, 0.201, 5, 1e6])
def test_with_no_interest_the_credit_triangle_is_exact(hazard):
    result = price(hazard, 0, TextbookTime().schedule(5))
    assert result.par_spread == pytest.approx(0.6 * hazard, rel=1e-13, abs=0)


def test_a_negative_rate_may_cancel_the_hazard_rate():
    result = price(0.02, -0.02, TextbookTime().schedule(5))
    assert result.protection_leg == pytest.approx(0.6 * 0.02 * 5, rel=1e-14)
    assert result.risky_annuity == pytest.approx(5 * (1 + 0.02 * 0.25 / 2), rel=1e-14)


def test_legs_match_quadrature_across_the_nodes_of_both_curves():
    curve = SurvivalCurves.from_hazards([0.4, 1.7, 3], [0.01, 1.5, 0.2])
    discount = DiscountCurve.from_zero_rates([0.9, 2.1, 2.2], [-0.01, 0.03, 0.035])

    def integral(payment, start, end):
        def integrand(t):
            density = curve.hazard_rate(t) * curve.survival_probability(t)
            return payment(t) * density.item() * discount.factor(t)

        return quad(integrand, start, end, points=[0.4, 0.9, 1.7, 2.1, 2.2], epsabs=1e-14)[0]

    annuity = sum(
        (end - start) * curve.survival_probability(end).item() * discount.factor(end)
        + integral(lambda t, start=start: t - start, start, end)
        for start, end in [(0, 0.3), (0.3, 1.3), (1.3, 2.3), (2.3, 3.3)]
    )
    schedule = TextbookTime(1).schedule(3.3)
    result = price_cds(Contract(), curve=curve, recovery=0.3, schedule=schedule, discount=discount)
    assert result.protection_leg == pytest.approx(integral(lambda t: 0.7, 0, 3.3), rel=1e-12)
    assert result.risky_annuity == pytest.approx(annuity, rel=1e-12)


@pytest.mark.parametrize("maturity", [date(2014, 6, 20), date(2015, 6, 20), date(2016, 6, 20)])
def test_a_riskless_name_pays_for_each_day_of_protection(maturity):
    trade = date(2014, 6, 19)
    result = price(0, 0, MarketTime(trade).schedule(maturity))
    assert result.risky_annuity == pytest.approx((maturity - trade).days / 360, rel=1e-12)


def test_cash_amounts_follow_from_the_legs():
    schedule = MarketTime(date(2026, 10, 15)).schedule("5Y")
    bought = price(0.03, 0.04, schedule, notional=1e7, coupon=0.01)
    sold = price(0.03, 0.04, schedule, notional=1e7, coupon=0.01, protection="sell")
    assert bought.value == pytest.approx(
        1e7 * (bought.protection_leg - 0.01 * bought.risky_annuity)
    )
    assert 1e7 * bought.upfront == pytest.approx(bought.value * np.exp(0.04 * 5 / 365), rel=1e-14)
    assert bought.accrued == pytest.approx(1e5 * 25 / 360)  # from Monday 21 September
    assert bought.cash_settlement == pytest.approx(1e7 * bought.upfront - bought.accrued)
    assert vars(sold) == vars(bought) | {"value": -bought.value}
