"""Dates, as Excel's serial numbers."""

import datetime as dt
import math
import re

from alm_xl.cells.errors import VALUE
from alm_xl.cells.grid import DAY_ZERO, Cells, as_number

# 1950 to 2199. Below that, a number is likelier a calendar year or a term than a date.
EARLIEST, LATEST = 18264, 109574
REMEDY = "give a date from 1950 to 2199, as a date cell or as text such as 2027-01-15"
DAYS_1900_TO_1904 = 1462
FROM_1904 = "this workbook counts dates from 1904; copy the inputs to one that counts from 1900"
_ISO = re.compile(r"\s*(\d{4})[-/](\d\d?)[-/](\d\d?)\s*", re.ASCII)


def as_serial(cell: object) -> float | None:
    """None unless the cell is a date beyond doubt. The time of day is dropped."""
    if isinstance(cell, str) and (match := _ISO.fullmatch(cell)):
        try:
            cell = dt.date(*map(int, match.groups()))
        except ValueError:
            return None
    number = as_number(cell)
    return float(math.floor(number)) if number and EARLIEST <= number < LATEST + 1 else None


def date(cells: Cells) -> int:
    serial = as_serial(cells.single())
    if serial is None:
        raise cells.refuse(0, REMEDY, VALUE)
    return int(serial)


def spelled(serial: float) -> str:
    return f"{DAY_ZERO + dt.timedelta(days=serial):%Y-%m-%d}"
