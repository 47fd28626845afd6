"""Columns of spreads, upfronts and coupons, as names and tranches both have them."""

from app.files import units
from app.files.columns import Column
from app.files.dates import Maturity
from app.files.options import QuoteOptions
from app.files.sheet import Cell, Row
from app.files.table import Table
from app.problems import RequestError


class QuoteColumns:
    """An upfront is the price itself, so a row that has one with its coupon needs no spread."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self.spreads, self._upfronts = table.series("spread"), table.series("upfront")
        self._coupons = table.series("coupon") if self._upfronts or not self.spreads else {}
        self.columns = {**self._upfronts, **self.spreads}
        self._figures = units.Figures()

    def read_figures(self) -> None:
        for series, quantity in [
            (self.spreads, units.SPREAD),
            (self._upfronts, units.UPFRONT),
            (self._coupons, units.COUPON),
        ]:
            self._figures |= units.figures_in(self._table, series.values(), quantity)

    def quote(self, row: Row, tenor: Maturity | None) -> dict[str, float] | None:
        spread, upfront = (
            units.at(self._figures, row, series.get(tenor))
            for series in (self.spreads, self._upfronts)
        )
        if upfront is not None and (coupon := self.coupon(row, tenor)) is not None:
            return {"upfront": upfront, "coupon_bp": coupon}
        if upfront and not self._table.is_bad(row):
            column = self._upfronts[tenor]
            detail = f"an upfront needs its running coupon; add one, or set ignore={column.letter}"
            if spread is not None and not self._coupons:
                detail += (
                    f", or if the spread is that, set rename={self.spreads[tenor].letter}:coupon"
                )
            self._table.fault(row, column, detail)
        return None if spread is None else {"spread_bp": spread}

    def coupon(self, row: Row, tenor: Maturity | None) -> float | None:
        return units.at(self._figures, row, self._coupons.get(tenor) or self._coupons.get(None))


def keep_one_date(table: Table, options: QuoteOptions) -> None:
    column = table.column("date")
    if column is None and options.date:
        raise RequestError.at("/date", "the file has no column of dates to choose from")
    # One date throughout need not be understood.
    if column and (options.date or len(_distinct(table, column)) > 1):
        table.keep_one("date", table.dates(column), options.date)


def _distinct(table: Table, column: Column) -> set[Cell]:
    return {row.cell(column.place) for row in table.rows} - {""}
