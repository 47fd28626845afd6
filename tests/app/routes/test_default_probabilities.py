import math

import pytest

PATH = "/v1/default-probabilities"


def test_points_come_back_in_the_order_and_form_sent(post):
    horizons = ["2027-10-15", 0, "6M", 2.5]
    answer = post(PATH, valuation_date="2026-10-15", credit={"hazard_rate": 0.1}, horizons=horizons)
    assert [point["horizon"] for point in answer["points"]] == horizons
    for point, years in zip(answer["points"], [1, 0, 182 / 365, 2.5], strict=True):
        assert point["years"] == years
        assert point["survival_probability"] == pytest.approx(math.exp(-0.1 * years))
        assert point["default_probability"] == pytest.approx(1 - math.exp(-0.1 * years))
        assert point["hazard_rate"] == 0.1


def test_a_bare_spread_is_a_five_year_quote(post):
    market = {"valuation_date": "2026-10-15", "discount": {"rate": 0.04}, "horizons": [1]}
    bare = post(PATH, **market, credit={"spread_bp": 200})
    assert bare == post(PATH, **market, credit={"quotes": [{"maturity": "5Y", "spread_bp": 200}]})


def test_a_spread_needs_a_discount_curve(refused):
    assert list(refused(PATH, credit={"spread_bp": 200}, horizons=[1])) == ["/discount"]


def test_each_horizon_in_the_past_is_named(refused):
    horizons = ["2020-01-01", "1Y", "2026-10-14"]
    faults = refused(
        PATH, valuation_date="2026-10-15", credit={"hazard_rate": 0}, horizons=horizons
    )
    assert list(faults) == ["/horizons/0", "/horizons/2"]
