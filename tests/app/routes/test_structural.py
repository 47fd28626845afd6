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


JUMPS = {"jump_intensity": 0.3, "jump_mean": -0.2, "jump_volatility": 0.1}
SOUND = FIRM | {"asset_value": 150, "maturity": 5}
ASSETS = {"asset_value": 150, "asset_volatility": 0.2}
TAXED = {"tax_rate": 0.35, "bankruptcy_cost": 0.5}
EVERY_MODEL = [
    SOUND,
    SOUND | {"model": "black_cox", "barrier": 70},
    ASSETS
    | {
        "model": "geske",
        "payments": [{"maturity": "5Y", "amount": 80}, {"maturity": 1, "amount": 20}],
    },
    ASSETS | TAXED | {"model": "leland", "coupon": 5},
    SOUND | TAXED | {"model": "leland_toft", "coupon": 6},
    SOUND | JUMPS | {"model": "jump_diffusion", "barrier": 70},
    SOUND | {"model": "lattice", "steps": 50, "coupon": 0.3},
    SOUND | {"model": "convertible", "dilution": 0.2, "coupon_bp": 100},
    {
        "model": "credit_grades",
        "equity_value": 80,
        "equity_volatility": 0.4,
        "debt": 100,
        "maturity": 5,
    },
]
MONEY = {
    "asset_value",
    "equity_value",
    "debt",
    "barrier",
    "coupon",
    "amount",
    "debt_value",
    "parity",
}
MONEY |= {"bond_floor", "firm_value", "tax_shield", "bankruptcy_loss"}


def scaled(node, unit):
    if isinstance(node, list):
        return [scaled(item, unit) for item in node]
    if isinstance(node, dict):
        return {
            key: item * unit if key in MONEY else scaled(item, unit) for key, item in node.items()
        }
    return node


def approximately(node):
    if isinstance(node, list):
        return [approximately(item) for item in node]
    if isinstance(node, dict):
        return {key: approximately(item) for key, item in node.items()}
    return pytest.approx(node, rel=1e-7) if isinstance(node, float) else node


def test_a_mixed_list_gives_each_firm_what_it_gets_alone(post):
    firms = [firm | {"id": i} for i, firm in enumerate(EVERY_MODEL * 2)]
    firms[9] |= {"drift": 0.1}
    firms[10] |= {"barrier": 90}
    market = {"rate": 0.03, "maturities": ["6M", 2]}
    alone = [post(VALUE, **market, firms=[firm])["firms"][0] for firm in firms]
    assert post(VALUE, **market, firms=firms)["firms"] == approximately(alone)
    assert [firm["model"] for firm in alone] == [firm.get("model", "merton") for firm in firms]


def test_the_money_unit_scales_money_and_nothing_else(post):
    market = {"rate": 0.03, "maturities": [2, 5]}
    small, large = (post(VALUE, **market, firms=scaled(EVERY_MODEL, unit)) for unit in (1, 1e9))
    assert large == approximately(scaled(small, 1e9))


def test_the_term_structure_meets_the_firm_at_its_own_maturity(post):
    for firm in post(VALUE, rate=0.03, maturities=["5Y"], firms=EVERY_MODEL)["firms"]:
        [point] = firm["term_structure"]
        if firm["model"] != "leland":
            assert point["default_probability"] == pytest.approx(firm["default_probability"])
        if firm["model"] in ("merton", "black_cox", "jump_diffusion", "lattice", "credit_grades"):
            assert point["credit_spread_bp"] == pytest.approx(firm["credit_spread_bp"])


def test_a_term_structure_that_falls_is_pointed_out(post):
    answer = post(VALUE, rate=0.05, maturities=[30, 1], firms=[SOUND, FIRM])
    [warning] = answer["warnings"]
    assert warning["code"] == "default_probability_falls"
    assert "/firms/1 falls" in warning["detail"]


def test_every_impossible_firm_is_named_at_its_field(refused):
    firms = [firm | {"barrier": 151} for firm in EVERY_MODEL[1:7] if "payments" not in firm]
    firms += [
        SOUND,
        EVERY_MODEL[3] | {"coupon": 50},
        EVERY_MODEL[2] | {"payments": [{"maturity": 0, "amount": 1}]},
    ]
    faults = refused(VALUE, rate=0.03, firms=firms)
    barriers = [f"/firms/{i}/barrier" for i in range(5)]
    assert sorted(faults) == [*barriers, "/firms/6/coupon", "/firms/7/payments/0/maturity"]
    assert all("already defaulted" in faults[pointer] for pointer in barriers)


@pytest.mark.parametrize(
    ("firm", "pointer", "words"),
    [
        (SOUND | {"model": "blackcox"}, "/model", '"black_cox"'),
        (SOUND | {"model": ["merton"]}, "/model", "not a list"),
        (SOUND | {"model": "black_cox"}, "/barrier", "is required"),
        (EVERY_MODEL[1] | {"barier_growth": 0}, "/barier_growth", "did you mean barrier_growth"),
        (
            EVERY_MODEL[2] | {"payments": [{"maturity": 1, "amount": 1, "MertonByAssets": 1}]},
            "/payments/0/MertonByAssets",
            "maturity, amount",
        ),
        (EVERY_MODEL[3] | {"tax_rate": 35}, "/tax_rate", "send 0.35"),
        (EVERY_MODEL[3] | {"optimal": True}, "/coupon", "one of the two"),
        (EVERY_MODEL[4] | {"debt": None}, "/debt", "unless optimal"),
        (EVERY_MODEL[6] | {"barrier": [1, 2]}, "/barrier", "needs 50 entries"),
        (EVERY_MODEL[6] | {"barrier": [True]}, "/barrier", "a list of one for each step"),
        (SOUND | {"equity_value": 5}, "/equity_value", "the fields are"),
        (7, "", "an object"),
    ],
)
def test_a_wrong_field_is_reported_for_the_model_meant(refused, firm, pointer, words):
    [(at, detail)] = refused(VALUE, rate=0.03, firms=[firm]).items()
    assert at == "/firms/0" + pointer
    assert words in detail


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({"firms": [EVERY_MODEL[6] | {"steps": 10_001}]}, "/firms/0/steps"),
        (
            {"firms": [EVERY_MODEL[6] | {"steps": 2000, "include_nodes": True}]},
            "/firms/0/include_nodes",
        ),
        ({"firms": [EVERY_MODEL[6] | {"steps": 10_000}] * 50, "maturities": [5] * 50}, ""),
        ({"firms": [EVERY_MODEL[6]] * 1001}, "/firms/1000"),
        ({"firms": [SOUND] * 1000, "maturities": [1] * 501}, "/maturities"),
    ],
)
def test_too_much_work_is_refused(refused, body, pointer):
    assert list(refused(VALUE, "limit_exceeded", rate=0.03, **body)) == [pointer]


def test_a_figure_with_no_value_is_null_with_a_reason(post):
    safe = EVERY_MODEL[6] | {"asset_value": 1e9}
    doomed = EVERY_MODEL[6] | {"asset_value": 1e-3}
    safe, doomed = post(VALUE, rate=0.03, firms=[safe, doomed])["firms"]
    assert (
        safe["default_probability"],
        safe["credit_spread_bp"],
        doomed["default_probability"],
    ) == (0, 0, 1)
    for firm, nulls in [
        (safe, {"distance_to_default", "expected_recovery"}),
        (doomed, {"distance_to_default", "hazard_rate", "equity_volatility"}),
    ]:
        assert {field for field, value in firm.items() if value is None} == nulls
        assert all(field in firm["reason"] for field in nulls)


def test_what_is_found_can_be_sent_back(post):
    optimal = ASSETS | TAXED | {"model": "leland_toft", "maturity": "10Y"}
    bond = SOUND | {"model": "convertible", "dilution": 0.2}
    best, par = post(
        VALUE, rate=0.05, firms=[optimal | {"optimal": True}, bond | {"at_par": True}]
    )["firms"]
    firms = [
        optimal | {"coupon": best["coupon"], "debt": best["debt"]},
        bond | {"coupon_bp": par["coupon_bp"]},
    ]
    assert post(VALUE, rate=0.05, firms=firms)["firms"] == approximately([best, par])
    assert par["debt_value"] == pytest.approx(100)
    assert par["coupon_saved_bp"] == pytest.approx(par["straight_coupon_bp"] - par["coupon_bp"])


def test_nodes_come_only_on_request(post):
    lattice = EVERY_MODEL[6] | {"steps": 3}
    plain, full = post(VALUE, rate=0.03, firms=[lattice, lattice | {"include_nodes": True}])[
        "firms"
    ]
    assert "nodes" not in plain
    assert [len(step["asset_values"]) for step in full["nodes"]] == [1, 2, 3, 4]
    assert full["nodes"][0]["equity_values"] == [plain["equity_value"]]


def test_a_mixed_calibration_names_the_firm_too_near_its_barrier(post):
    valued = post(VALUE, rate=0.04, firms=EVERY_MODEL[:3])["firms"]
    firms = [
        {key: value for key, value in firm.items() if key not in ASSETS}
        | {key: result[key] for key in ("equity_value", "equity_volatility")}
        for firm, result in zip(EVERY_MODEL, valued, strict=False)
    ]
    calm = firms[1] | {"id": "calm", "barrier": 95, "equity_value": 5, "equity_volatility": 0.3}
    answer = post(CALIBRATE, rate=0.04, firms=[calm, *firms])
    assert answer["firms"][1:] == approximately(valued)
    assert (answer["firms"][0]["id"], answer["firms"][0]["asset_value"]) == ("calm", None)
    assert "near the barrier" in answer["firms"][0]["reason"]
    assert [warning["code"] for warning in answer["warnings"]] == ["not_fitted"]


def test_a_second_fit_is_pointed_out(post):
    firm = {"model": "black_cox", "debt": 100, "maturity": 5, "barrier": 95}
    answer = post(CALIBRATE, rate=0.04, firms=[firm | {"equity_value": 5, "equity_volatility": 6}])
    assert [warning["code"] for warning in answer["warnings"]] == ["several_fits"]


def test_a_firm_with_no_best_debt_is_told_why(refused):
    optimal = ASSETS | TAXED | {"model": "leland_toft", "optimal": True}
    firms = [
        optimal | {"maturity": 5},
        optimal | {"maturity": 20},
        optimal | {"maturity": 20, "tax_rate": 0},
    ]
    faults = refused(VALUE, "no_solution", rate=0.06, firms=firms)
    assert faults.keys() == {"/firms/0/optimal", "/firms/2/optimal"}
    assert "without a peak" in faults["/firms/0/optimal"]
    assert "too little tax" in faults["/firms/2/optimal"]
