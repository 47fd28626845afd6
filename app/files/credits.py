"""The columns that give a name its `credit`."""

from collections.abc import Sequence
from typing import Any

from app.files import units
from app.files.columns import Column
from app.files.dates import Maturity, by_length
from app.files.quotes import QuoteColumns
from app.files.sheet import Row
from app.files.table import Table, listed
from app.problems import RequestError

Point = dict[str, float]


class CreditColumns:
    """Quotes are read if there are any; else default probabilities, hazard rates or ratings.

    A wide table has a column for each tenor. A long one has a column of tenors, and a row for each.
    """

    def __init__(self, table: Table) -> None:
        self._table, self._figures, self._gaps = table, units.Figures(), list[str]()
        roles = {column.role for column in table.columns}
        self._quotes = QuoteColumns(table) if roles & {"spread", "upfront"} else None
        self.what = next(
            (role for role in ("default probability", "hazard rate") if role in roles), "rating"
        )
        self.what = "spread" if self._quotes else self.what
        self.columns = self._quotes.columns if self._quotes else table.series(self.what)
        has_points = self.what in ("spread", "default probability")
        self.tenors = table.column("maturity") if has_points and None in self.columns else None
        self._maturities: dict[int, Maturity] = {}
        if (untimed := self.columns.get(None)) and has_points:
            if len(self.columns) > 1:
                mend = f"set ignore={untimed.letter}, or rename={untimed.letter}:5Y, say"
            elif self.tenors or (self._quotes and self._quotes.spreads):
                return
            else:
                mend = f"set rename={untimed.letter}:5Y_{'upfront' if self._quotes else 'PD'}, say"
            raise RequestError.at("/rename", f"the column {untimed.label} has no tenor; {mend}")

    def read_figures(self) -> None:
        if self.tenors:
            self._maturities = self._table.maturities(self.tenors)
        if self._quotes:
            self._quotes.read_figures()
        elif self.what != "rating":
            quantity = units.HAZARD if self.what == "hazard rate" else units.PROBABILITY
            self._figures = units.figures_in(self._table, self.columns.values(), quantity)

    def credit(self, rows: Sequence[Row]) -> dict[str, Any] | None:
        """Return that of one name's rows, or None if they have no figure."""
        points: dict[Maturity | None, Point] = {}
        sources: dict[Maturity | None, int] = {}
        gaps = []
        for row in rows:
            for tenor, column in self.columns.items():
                maturity = self._maturities.get(row.number, tenor)
                if (point := self._point(row, tenor, column)) is None:
                    gaps.append(f"row {row.number} ({maturity or 'blank'})")
                elif self.tenors and maturity is None:
                    self._table.lacks(row, "tenor", self.tenors)
                elif sources.setdefault(maturity, row.number) != row.number:
                    detail = (
                        f"row {sources[maturity]} has this name at {maturity} too; delete one, or "
                        f"set skip_rows={row.number}"
                    )
                    self._table.fault(row, self.tenors, detail)
                else:
                    points[maturity] = point
        if not points:
            return None
        self._gaps += gaps
        if untimed := points.get(None):
            return (
                {"hazard_rate": untimed["value"]}
                if "value" in untimed
                else self._flat(untimed, rows[0])
            )
        maturities = sorted(filter(None, points), key=by_length)
        field = "quotes" if self._quotes else "default_probabilities"
        return {field: [{"maturity": maturity, **points[maturity]} for maturity in maturities]}

    def warn_of_gaps(self) -> None:
        if self._gaps:
            detail = f"these have no {self.what}, and their names keep their others: "
            self._table.warn("points_missing", detail + listed(self._gaps))

    def _point(self, row: Row, tenor: Maturity | None, column: Column) -> Point | None:
        if self._quotes:
            return self._quotes.quote(row, tenor)
        value = units.at(self._figures, row, column)
        return None if value is None else {"value": value}

    def _flat(self, quote: Point, row: Row) -> Point:
        if "upfront" in quote:
            detail = "an upfront needs a tenor; add a column of them, or ignore that of upfronts"
            self._table.fault(row, None, detail)
        return quote
