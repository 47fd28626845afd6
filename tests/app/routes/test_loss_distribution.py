import pytest

PATH = "/v1/loss-distribution"
INDEPENDENT = {"copula": {"type": "gaussian", "correlation": 0}, "horizon": 1}


def name(probability, **fields):
    credit = {"default_probabilities": [{"maturity": 1, "value": probability}]}
    return {"credit": credit, "recovery": 0} | fields


def test_two_live_names_and_a_past_default_by_hand(post):
    names = [name(0.1), {"defaulted": True, "recovery": 0.6}, name(0.2, notional=2)]
    answer = post(
        PATH,
        **INDEPENDENT,
        portfolio={"names": names},
        confidence_levels=[0.9],
        tranches=[{"id": "mezzanine", "attachment": 0.35, "detachment": 0.85}],
    )
    assert answer["losses"] == pytest.approx([0.1, 0.35, 0.6, 0.85])
    assert answer["probabilities"] == pytest.approx([0.72, 0.08, 0.18, 0.02])
    assert answer["expected_loss"] == pytest.approx(0.225)
    tail = {"confidence": 0.9, "value_at_risk": 0.6, "expected_shortfall": 0.8 * 0.6 + 0.2 * 0.85}
    assert answer["tail"] == [pytest.approx(tail)]
    [tranche] = answer["tranches"]
    assert tranche["id"] == "mezzanine"
    assert (tranche["expected_loss"], tranche["hit_probability"]) == pytest.approx((0.11, 0.2))
    assert answer["warnings"] == []


def test_loadings_stay_with_their_names_past_a_defaulted_one(post):
    names = [{"defaulted": True, "loading": 0}, name(0.1, loading=1), name(0.2, loading=-1)]
    answer = post(PATH, **INDEPENDENT, portfolio={"names": names})
    assert answer["probabilities"] == pytest.approx([0.7, 0.3, 0], abs=1e-14)


def test_a_grid_is_declared(post):
    names = [name(0.1, notional=n**0.5) for n in range(1, 21)]
    answer = post(PATH, **INDEPENDENT, portfolio={"names": names})
    assert [warning["code"] for warning in answer["warnings"]] == ["loss_grid"]
