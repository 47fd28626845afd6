"""Which unit a column's figures are in, and when that cannot be told."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from statistics import median
from typing import NamedTuple

from app.files.columns import Column
from app.files.options import Unit
from app.files.sheet import Figure, Row, Written
from app.files.table import Table

Figures = dict[tuple[int, int], float]
"""By row number and column place. A missing or bad cell has no entry."""

_EXPONENTS: dict[Written, int] = {"bp": -4, "percent": -2, "points": -2, "fraction": 0}


class Verdict(NamedTuple):
    """A unit, or none and why. A unit with a remark is a guess, and the caller is told."""

    unit: Written | None
    remark: str = ""


class Quantity(NamedTuple):
    """Something that people write in basis points, in percent or as a fraction."""

    plural: str
    option: str
    unit: Unit
    """That of the API."""
    span: tuple[float, float]
    judge: Callable[[list[Decimal], Written | None], Verdict]
    """From the sizes of the bare figures other than 0, and the header's unit."""


def _judge_spreads(sizes: list[Decimal], stated: Written | None) -> Verdict:
    middle, largest = median(sizes), max(sizes)
    if stated:
        is_likely = stated != "bp" or largest >= 1
        return (
            Verdict(stated) if is_likely else Verdict(None, "are headed bp but look like fractions")
        )
    if middle < 0.2:
        return Verdict(None, "look like fractions")
    if middle < 5 or largest < 15:
        return Verdict(None, "may be in percent or in basis points")
    if min(sizes) < 0.5:
        return Verdict(None, "look like basis points mixed with fractions")
    return Verdict("bp", "are small enough to be percent" if middle < 15 else "")


def _judge_shares(sizes: list[Decimal], stated: Written | None) -> Verdict:
    if stated:
        return Verdict(stated)
    if min(sizes) <= 1 < max(sizes):
        return Verdict(None, "look like percent mixed with fractions")
    return Verdict("percent", "are above 1") if max(sizes) > 1 else Verdict("fraction")


def _judge_recoveries(sizes: list[Decimal], stated: Written | None) -> Verdict:
    if stated == "percent" and median(sizes) < 1:
        return Verdict(None, "are headed % but look like fractions")
    # A stray figure that no unit would mend is a fault of its own row.
    return _judge_shares([size for size in sizes if size <= 100] or sizes, stated)


def _judge_strikes(sizes: list[Decimal], stated: Written | None) -> Verdict:
    if stated == "percent" and min(sizes) < 0.2:
        return Verdict(None, "are headed % but look like fractions")
    if stated or max(sizes) <= 1:
        return Verdict(stated or "fraction")
    return Verdict("percent", "go above 1") if min(sizes) >= 0.5 else _judge_shares(sizes, None)


def _judge_upfronts(sizes: list[Decimal], stated: Written | None) -> Verdict:
    if stated:
        return Verdict(stated)
    if max(sizes) > 100:
        return Verdict(None, "may be in basis points, or be money")
    return (
        Verdict("percent", "go beyond 1") if max(sizes) > 1 else Verdict("fraction", "are within 1")
    )


def _judge_rates(sizes: list[Decimal], stated: Written | None) -> Verdict:
    if stated or max(sizes) <= 0.2:
        return Verdict(stated or "fraction")
    return (
        Verdict("percent", "go beyond 1") if max(sizes) > 1 else Verdict(None, "may be in percent")
    )


SPREAD = Quantity("spreads", "spread_unit", "bp", (0, 1e6), _judge_spreads)
COUPON = Quantity("coupons", "coupon_unit", "bp", (0, 1e5), _judge_spreads)
UPFRONT = Quantity("upfronts", "upfront_unit", "fraction", (-1, 1), _judge_upfronts)
RECOVERY = Quantity("recoveries", "recovery_unit", "fraction", (0, 1), _judge_recoveries)
PROBABILITY = Quantity("probabilities", "probability_unit", "fraction", (0, 1), _judge_shares)
HAZARD = Quantity("hazard rates", "probability_unit", "fraction", (0, 100), _judge_shares)
STRIKE = Quantity("strikes", "strike_unit", "fraction", (0, 1), _judge_strikes)
RATE = Quantity("rates", "rate_unit", "fraction", (-1, 1), _judge_rates)

Found = tuple[Row, Column, Figure]


def found_in(table: Table, columns: Iterable[Column | None]) -> list[Found]:
    return [
        (row, column, figure)
        for column in columns
        if column is not None
        for row in table.rows
        if (figure := table.figure(row, column)) is not None
    ]


def figures_in(table: Table, columns: Iterable[Column | None], quantity: Quantity) -> Figures:
    converted = in_unit(table, found_in(table, columns), quantity)
    return {(row.number, column.place): value for row, column, value in converted}


def in_unit(
    table: Table, found: Sequence[Found], quantity: Quantity
) -> Iterator[tuple[Row, Column, float]]:
    """A cell's own unit comes first, then the option's, then the header's, and last a judgement."""
    units: dict[Written | None, Written | None] = {}
    for stated in dict.fromkeys(column.unit for _, column, _ in found):
        bare = [f.value for _, c, f in found if c.unit == stated and f.unit is None and f.value]
        units[stated] = getattr(table.options, quantity.option) or _judged(
            table, bare, stated, quantity
        )
    if quantity is SPREAD and {f.unit or units[c.unit] for _, c, f in found} >= {"bp", "percent"}:
        detail = "some spreads are in percent and others in bp; check that none is an upfront"
        table.warn("units_assumed", detail)
    low, high = quantity.span
    for row, column, figure in found:
        # Where the unit is in doubt the file is refused, but the row is not at fault.
        unit = figure.unit or units[column.unit]
        shift = _EXPONENTS[unit] - _EXPONENTS[quantity.unit] if unit else 0
        value = float(figure.value.scaleb(shift)) if unit else high / 2
        if figure.multiple or figure.currency:
            table.fault(row, column, f"holds money, where {quantity.plural} belong")
        elif unit == "points" and quantity is not UPFRONT:
            table.fault(
                row, column, f"is in points, as an upfront is, where {quantity.plural} belong"
            )
        elif not low <= value <= high or (figure.value < 0 <= low):
            span = (
                f"{low:g} to {high:,.0f} bp"
                if quantity.unit == "bp"
                else f"{low:.0%} to {high:.0%}"
            )
            table.fault(
                row,
                column,
                f"{figure} is outside {span}, the range of {quantity.plural}; if the column holds "
                f"something else, set ignore={column.letter}",
            )
        else:
            yield row, column, value + 0.0


def _judged(
    table: Table, bare: list[Decimal], stated: Written | None, quantity: Quantity
) -> Written | None:
    if not bare:
        return stated or quantity.unit
    unit, remark = quantity.judge([abs(value) for value in bare], stated)
    seen = f"the {quantity.plural}, from {Figure(min(bare))} to {Figure(max(bare))}, {remark}"
    choices = ["fraction", "percent"] + (["bp"] if quantity not in (RECOVERY, STRIKE) else [])
    options = " or ".join(f"{quantity.option}={choice}" for choice in choices if choice != unit)
    if unit is None:
        table.doubt(quantity.option, f"{seen}; set {options}")
    elif remark:
        table.warn("units_assumed", f"{seen}, and were read as {unit}; if not, set {options}")
    return unit


def amounts(table: Table, columns: Iterable[Column | None]) -> Figures:
    """Read money, weights or counts. Money has one currency throughout."""
    figures, currency, found = Figures(), None, found_in(table, columns)
    in_percent = {column.place for _, column, figure in found if figure.unit}
    abridged = {column.place for _, column, figure in found if (figure.multiple or 1) > 1}
    for row, column, figure in found:
        own = figure.currency or column.currency
        if own not in (None, currency := currency or own):
            table.fault(
                row, column, f"is in {own} where others are in {currency}; use one currency"
            )
        unit, multiple = figure.unit or column.unit, figure.multiple or column.multiple
        is_short = column.place in abridged and abs(figure.value) < 1000
        if figure.value and not (unit or multiple) and (is_short or column.place in in_percent):
            table.fault(row, column, f"{figure} has no unit, though others in its column do")
        value = figure.value.scaleb(_EXPONENTS[unit or "fraction"]) * (multiple or 1)
        figures[row.number, column.place] = float(value)
    return figures


def at(figures: Figures, row: Row, column: Column | None) -> float | None:
    return figures.get((row.number, column.place)) if column else None
