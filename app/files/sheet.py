"""A grid of cells, whichever kind of file it came from."""

import re
import unicodedata
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple, TypeAlias

from app import limits
from app.files.options import Unit
from app.problems import RequestError

Written: TypeAlias = Unit | Literal["points"]
"""Points are percent, but only ever of an upfront."""


class Figure(NamedTuple):
    """A number as written. It is a decimal, so that 0.00615 is exactly 61.5 basis points."""

    value: Decimal
    unit: Written | None = None
    multiple: int | None = None
    """A million, in `5m`."""
    currency: str | None = None

    def __str__(self) -> str:
        plain = abs(self.value.adjusted()) < 16
        text = f"{self.value.normalize():f}" if plain else str(self.value)
        return text + ("%" if self.unit == "percent" else "")


Cell = str | Figure | date
"""An empty cell is empty text."""


class Row(NamedTuple):
    number: int
    """As a spreadsheet shows it, from 1."""
    cells: list[Cell]

    def cell(self, place: int) -> Cell:
        return self.cells[place] if place < len(self.cells) else ""


class Sheet(NamedTuple):
    rows: list[Row]
    """Those with anything in them."""
    name: str = ""
    separator: str | None = None
    """That of a text file."""


_COLOUR_CODES = re.compile(r"\x1b\[[0-9;]*m")
_UNSEEN = re.compile("[\x00-\x08\x0e-\x1b\x7f-\x9f\u200b\u200e\u200f\u202a-\u202e\ufeff]")


def tidy(text: str) -> str:
    """Return a cell's text as it looks: without what cannot be seen, and with plain spaces."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _UNSEEN.sub("", _COLOUR_CODES.sub("", text)))
    return " ".join(text.split())


def require_few_cells(cells: int) -> None:
    if cells > limits.FILE_CELLS:
        detail = (
            f"the file has over {limits.FILE_CELLS:,} cells; save only the table that is needed"
        )
        raise RequestError.at("", detail, "limit_exceeded")
