import pytest

VALUE, CALIBRATE = "/v1/structural/value", "/v1/structural/calibrate"
FIRM = {"asset_value": 100, "asset_volatility": 0.2, "debt": 100, "maturity": 1}


def test_the_at_the_money_firm(post):
    # Equity is the Black-Scholes call at S = K = 100, r = 5%, σ = 20% and T = 1.
    [firm] = post(VALUE, rate=0.05, firms=[FIRM])["firms"]
    assert firm["equity_value"] == pytest.approx(10.4506, abs=5e-5)
    assert firm["distance_to_default"] == pytest.approx((0.05 - 0.2**2 / 2) / 0.2)
    assert firm["credit_spread_bp"] == pytest.approx(603.8, abs=0.05)  # −ln(0.895494) − 5%
    assert firm["leverage"] == 1


def test_only_firms_with_a_drift_get_real_world_figures(post):
    firms = [FIRM | {"id": 7}, FIRM | {"id": "b", "drift": 0.1, "payout_rate": 0.03}]
    plain, drifting = post(VALUE, rate=0.05, firms=firms)["firms"]
    assert (plain["id"], drifting["id"]) == (7, "b")
    assert "real_world_default_probability" not in plain
    assert drifting["real_world_distance_to_default"] == pytest.approx((0.1 - 0.03 - 0.02) / 0.2)


def test_calibration_undoes_valuation(post):
    terms = {"debt": 100, "maturity": "2029-01-31", "payout_rate": 0.02, "drift": 0.08}
    market = {"valuation_date": "2026-10-15", "rate": -0.004}
    [firm] = post(VALUE, **market, firms=[FIRM | terms])["firms"]
    equity = {key: firm[key] for key in ("equity_value", "equity_volatility")}
    assert post(CALIBRATE, **market, firms=[equity | terms])["firms"] == [pytest.approx(firm)]


def test_a_firm_with_no_fit_has_a_reason_and_loses_no_other(post):
    terms = {"equity_volatility": 0.8, "debt": 10, "maturity": 1}
    firms = [terms | {"id": "dust", "equity_value": 1e-15}, terms | {"equity_value": 3}]
    answer = post(CALIBRATE, rate=0.05, firms=firms)
    dust, hull = answer["firms"]
    assert (dust["id"], dust["asset_value"]) == ("dust", None)
    assert "money unit" in dust["reason"]
    assert hull["asset_value"] == pytest.approx(12.40, abs=0.005)
    assert [warning["code"] for warning in answer["warnings"]] == ["not_fitted"]


def test_debt_that_is_already_due_is_refused(refused):
    faults = refused(VALUE, rate=0, firms=[FIRM, FIRM | {"maturity": 0}])
    assert list(faults) == ["/firms/1/maturity"]
