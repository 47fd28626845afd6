"""CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from app.files.sheet import Cell, Row, Sheet, require_few_cells, tidy
from app.problems import RequestError

_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*[\r\n]', re.IGNORECASE)


def separators(text: str, named: str | None) -> list[str]:
    """Return those that the text may have. Its header then shows which it does."""
    if named:
        return [_SEPARATORS[named]]
    if (hint := _EXCEL_HINT.match(text)) and hint[1] not in '" \r':
        return [hint[1]]
    return [mark for mark in _SEPARATORS.values() if mark in text] or [","]


def split(text: str, separator: str, rows: int | None = None) -> Sheet:
    """With `rows`, look at only the top, and stop without complaint where it makes no sense."""
    if rows is None:
        require_few_cells(text.count(separator) + max(text.count("\n"), text.count("\r")))
        return Sheet(list(_rows(text, separator, strict=True)), separator=separator)
    top = islice(_rows(text[: 2**20], separator, strict=False), rows)
    return Sheet(list(top), separator=separator)


def _rows(text: str, separator: str, *, strict: bool) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    number = 0
    try:
        for number, record in enumerate(reader, 1):
            if strict and any(_swallows_rows(cell, separator) for cell in record):
                raise RequestError.at(f"/rows/{number}", _UNCLOSED.format(number))
            cells: list[Cell] = [tidy(cell) for cell in record]
            if any(cells) and not (number == 1 and _EXCEL_HINT.match(text)):
                yield Row(number, cells)
    except csv.Error:
        if strict or not number:
            raise RequestError.at(f"/rows/{number + 1}", _UNCLOSED.format(number + 1)) from None


_UNCLOSED = "row {} has a cell that runs on and on; look for a quote mark that is never closed"


def _swallows_rows(cell: str, separator: str) -> bool:
    return cell.count(separator) > 1 and separator in "".join(cell.splitlines()[1:])
