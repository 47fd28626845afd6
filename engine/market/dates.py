"""Tenors, and the calendar of standard CDS contracts. Business days are weekdays."""

import calendar
import re
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self

from engine.errors import InvalidInputError

ONE_DAY = timedelta(days=1)

_SEMIANNUAL_ROLL_BEGAN = date(2015, 12, 20)
_TENOR = re.compile(r"([0-9]{1,5})([DWMY])")


@dataclass(frozen=True, slots=True)
class Tenor:
    """A length of time on the calendar."""

    months: int = 0
    days: int = 0

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read `5Y`, `6M`, `2W` or `30D`, in either case."""
        match = _TENOR.fullmatch(text.upper())
        if match is None:
            raise InvalidInputError("a tenor is a whole number and D, W, M or Y, such as 5Y or 6M")
        count, unit = int(match[1]), match[2]
        if unit in "MY":
            return cls(months=count * (12 if unit == "Y" else 1))
        return cls(days=count * (7 if unit == "W" else 1))

    @property
    def years(self) -> float:
        """The length where there is no calendar."""
        return self.months / 12 + self.days / 365

    def after(self, start: date) -> date:
        """Add the tenor to a date; a day that the final month lacks becomes its last."""
        year, month = divmod(12 * start.year + start.month - 1 + self.months, 12)
        day = min(start.day, calendar.monthrange(year, month + 1)[1])
        return date(year, month + 1, day) + timedelta(days=self.days)


def following(day: date) -> date:
    """Return the day itself if it is a business day, else the next one."""
    weekday = day.weekday()
    return day if weekday < 5 else day + (7 - weekday) * ONE_DAY


def add_business_days(day: date, count: int) -> date:
    for _ in range(count):
        day = following(day + ONE_DAY)
    return day


def quarter_of(day: date) -> int:
    """Return the serial number of the last 20 March, June, September or December up to `day`."""
    return (12 * day.year + day.month - (day.day < 20)) // 3


def twentieth(quarter: int) -> date:
    """Return the unadjusted date that has this serial number."""
    year, month = divmod(3 * quarter - 1, 12)
    return date(year, month + 1, 20)


def standard_maturity(trade_date: date, quarters: int) -> date:
    """Return the maturity of the on-the-run contract with a tenor of so many quarters."""
    last = quarter_of(trade_date)
    # Since December 2015 contracts roll in March and September only: the odd serial numbers.
    skipped_roll = trade_date >= _SEMIANNUAL_ROLL_BEGAN and last % 2 == 0
    return twentieth(last + quarters + (0 if skipped_roll else 1))
