import pytest

from tests.published.basel_2006 import CHANCES, WEIGHTS

PATH = "/v1/capital/irb"


def exposure(chance=0.01, **terms):
    return {"default_probability": chance, "loss_given_default": 0.45, **terms}


@pytest.mark.parametrize(("turnover", "column"), [(50, 50), (900, 50), (5, 5), (1, 5)])
def test_the_accords_illustrative_risk_weights(post, turnover, column):
    exposures = [exposure(chance / 100, turnover_millions=turnover) for chance in CHANCES]
    weights = [100 * e["risk_weight"] for e in post(PATH, exposures=exposures)["exposures"]]
    assert weights == pytest.approx(WEIGHTS[column], abs=0.0101)


def test_one_years_capital_is_a_large_pools_unexpected_loss(post):
    answer = post(
        PATH, exposures=[exposure(maturity=1, exposure_at_default=size) for size in (3, 4)]
    )
    credit = {"default_probabilities": [{"maturity": 1, "value": 0.01}]}
    losses = post(
        "/v1/loss-distribution",
        portfolio={"names": [{"credit": credit, "recovery": 0.55}]},
        copula={"type": "gaussian", "correlation": answer["exposures"][0]["correlation"]},
        method={"type": "large_pool"},
        horizon=1,
    )
    capital = 7 * (losses["tail"][-1]["value_at_risk"] - 0.0045)
    assert answer["total"] == pytest.approx(
        {"capital": capital, "risk_weighted_assets": capital / 0.08, "expected_loss": 7 * 0.0045}
    )


def test_capital_is_linear_in_maturity_within_bounds_that_are_reported(post):
    answer = post(PATH, exposures=[exposure(0, maturity=years) for years in (0.1, 2.5, 30)])
    short, middle, long = (100 * e["risk_weight"] for e in answer["exposures"])
    assert middle == pytest.approx(WEIGHTS[50][0], abs=0.0101)
    assert (middle - short) / 1.5 == pytest.approx((long - middle) / 2.5)
    assert [warning["code"] for warning in answer["warnings"]] == ["basel_bounds"] * 2
