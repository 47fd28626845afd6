"""Telling a row of totals from a name. Total is also an oil company."""

import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from statistics import mean

from app.files.columns import Column
from app.files.figures import CellError, read_figure
from app.files.sheet import Row
from app.files.table import Table
from app.schemas.parsing import shown

_NEVER_A_NAME = re.compile(
    r"(grand|sub|overall|portfolio|pool|index) ?(total|average)|totals|sum|summe|somme|gesamt"
    r"|gesamtsumme|totaal|totale|total général|(weighted |wtd |simple )?(average|avg|mean)|median"
    r"|moyenne|durchschnitt|mittelwert|minimum|maximum|итого|合計|合计|总计|합계"
)
_MAY_SUM = re.compile(r"\b((sub)?total|sum|average|avg|mean|portfolio|pool|index|all)\b|^$")
_LOOKED_BACK = 100


def leave_out_totals(
    table: Table,
    labels: Column | None,
    *,
    credits: Sequence[Column],
    others: Sequence[Column],
    choice: str | None,
) -> None:
    """`credits` are the columns that a name needs a figure in, and `others` any that may add up."""
    names: list[Row] = []
    section = looked = 0
    for i, row in enumerate(table.rows):
        label = _label(row, labels)
        verdict: bool | None = bool(_NEVER_A_NAME.fullmatch(label)) and choice != "keep"
        if not verdict and choice != "keep" and _MAY_SUM.search(label) and (labels or label):
            has_credit = any(row.cell(column.place) for column in credits)
            # Each look back reads the rows above, and a file has only so many totals.
            above = [names, names[section:]] if (looked := looked + 1) <= _LOOKED_BACK else []
            kinds = _kinds(table, row, [*credits, *others], above)
            verdict = _is_total(label, kinds, has_credit, is_last=i == len(table.rows) - 1)
        if verdict is None and choice is None:
            detail = (
                f"{shown(label)} may be a name or a summary, as not all its figures add up those "
                "above; set totals=keep or totals=skip"
            )
            table.fault(row, labels, detail)
        elif verdict is False:
            names.append(row)
            if label == "total" and choice is None:
                detail = f"row {row.number} is labelled Total but adds nothing up, so it is a name"
                table.warn("total_kept", detail)
        else:
            table.leave_out(row, "as a total")
            section = len(names)
    table.rows = names


def _label(row: Row, labels: Column | None) -> str:
    """A total's label may stand in another column, such as the first."""
    cells = [row.cell(labels.place)] if labels else []
    cells += [c for c in row.cells if isinstance(c, str) and re.search("(?i)total|sum|average", c)]
    return " ".join(re.findall(r"\w+", str(next((cell for cell in cells if cell), "")).casefold()))


def _is_total(label: str, kinds: list[str], has_credit: bool, *, is_last: bool) -> bool | None:
    """Return None where it could be either."""
    is_explained = bool(kinds) and "own" not in kinds
    if label == "total":
        if "sum" in kinds or is_explained or not has_credit:
            return True
        return None if is_last else False
    if is_explained and ("sum" in kinds or re.search("average|avg|mean", label)):
        return True
    return None if "sum" in kinds and label else "sum" in kinds


def _kinds(table: Table, row: Row, columns: list[Column], above: list[list[Row]]) -> list[str]:
    """Say of each figure whether it is the `sum` or `mean` of those above, or the row's `own`."""
    kinds = []
    for column in columns:
        for value in _values(table, [row], column):
            slack = max(Decimal(1).scaleb(int(value.as_tuple().exponent)) / 2, abs(value) / 10**9)
            blocks = [block for rows in above if (block := _values(table, rows, column))[1:]]
            if value and any(abs(sum(block) - value) <= slack for block in blocks):
                # Two recoveries add up to a third too often for that to show anything.
                kinds.append("mean" if column.role == "recovery" else "sum")
            elif any(abs(mean(block) - value) <= slack for block in blocks):
                kinds.append("mean")
            else:
                kinds.append("own")
    return kinds


def _values(table: Table, rows: list[Row], column: Column) -> list[Decimal]:
    values = []
    for row in rows:
        # A bad cell is reported when its row is read.
        with suppress(CellError):
            if figure := read_figure(row.cell(column.place), table.decimal_mark):
                values.append(figure.value * (figure.multiple or 1))
    return values
