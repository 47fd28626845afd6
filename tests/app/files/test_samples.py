from pathlib import Path

import pytest


def sample(name):
    return (Path(__file__).with_name("samples") / name).read_bytes()


def name(label, three, five, recovery, notional):
    quotes = [{"maturity": "3Y", "spread_bp": three}, {"maturity": "5Y", "spread_bp": five}]
    return {"id": label, "credit": {"quotes": quotes}, "recovery": recovery, "notional": notional}


CLEAN = [
    name("Alder Steel", 61.5, 98.25, 0.4, 5e6),
    name("Brücke Énergie", 22, 41.1, 0.4, 1e7),
    name("NA", 880, 1036.23, 0.25, 2.5e6),
]


@pytest.mark.parametrize(
    ("file", "options", "warnings"),
    [
        ("clean.csv", {}, set()),
        ("european_excel.csv", {}, {"encoding_assumed", "rows_skipped"}),
        ("long_form.tsv", {}, {"units_assumed"}),
        ("titled.xlsx", {}, {"rows_skipped"}),
        ("several_dates.csv", {"date": "2025-11-20"}, {"rows_skipped"}),
        ("decimal_spreads.csv", {"spread_unit": "fraction"}, set()),
    ],
)
def test_each_saving_gives_the_same_portfolio(read, file, options, warnings):
    answer = read(sample(file), **options)
    assert answer["names"] == CLEAN
    assert answer["warnings"].keys() == warnings


def test_what_is_read_can_be_priced_as_it_stands(read, post):
    answer = post(
        "/v1/loss-distribution",
        portfolio=read(sample("titled.xlsx"))["portfolio"],
        copula={"type": "gaussian", "correlation": 0.3},
        discount={"rate": 0.04},
        horizon=1,
    )
    assert max(answer["losses"]) == pytest.approx((3 + 6 + 1.875) / 17.5)


def test_several_dates_are_listed(faults):
    for options in ({}, {"date": "2025-11-21"}):
        assert "2025-11-19, 2025-11-20" in faults(sample("several_dates.csv"), **options)["/date"]


def test_spreads_that_look_like_fractions_need_their_unit(faults):
    assert "spread_unit=fraction" in faults(sample("decimal_spreads.csv"))["/spread_unit"]


def test_a_name_without_a_spread_is_dropped_only_on_request(faults, read):
    assert "missing=drop" in faults(sample("terminal_export.csv"))["/rows/3/CDS Spread"]
    answer = read(sample("terminal_export.csv"), missing="drop")
    assert answer["names"] == [
        {"id": "Alder Steel Inc", "credit": {"spread_bp": 226.63}},
        {"id": "Cedar Freight Corp", "credit": {"spread_bp": 400.24}},
    ]
    assert 'row 3 ("Birch, Cole & Dunn")' in answer["warnings"]["rows_skipped"]
    assert answer["warnings"]["columns_ignored"].endswith('"Rank", "Ticker", "Equity"')


def test_coupons_under_recovery_are_refused_until_ignored(faults, read):
    found = faults(sample("coupon_in_recovery.csv"))
    assert "100%" in found["/rows/2/Recovery"]
    assert "500" in found["/rows/3/Recovery"]
    names = read(sample("coupon_in_recovery.csv"), ignore="Recovery")["names"]
    assert [sorted(name) for name in names] == [["credit", "id"]] * 2
