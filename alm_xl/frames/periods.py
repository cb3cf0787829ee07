"""How long the periods of a triangle, a pattern or flows are, where its labels show it."""

from collections.abc import Mapping

import pandas as pd

from alm_xl.cells.triangle_labels import label_number
from alm_xl.frames.arguments import AGES, Given

# The names that an index of payments gets, by the months in a period.
PERIODS: dict[float, str] = {1: "month", 3: "quarter", 6: "half", 12: "year"}
_BY_DEVELOPMENT = ("pattern", "factors", "cumulative")


def period_of(index: pd.Index | None) -> str | None:
    if index is None:
        return None
    if index.name in PERIODS.values():
        return str(index.name)
    if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex):
        return PERIODS.get(_months_apart(index))
    return _between_ages(index) if index.name == AGES else None


def period_given(given: Mapping[str, Given]) -> str | None:
    """That of a call's payments. A pattern that is given replaces the triangle's own."""
    found = [period_of(given[name].rows) for name in _BY_DEVELOPMENT if name in given]
    if triangle := given.get("triangle"):
        found += [_between_ages(triangle.columns), _along_diagonal(triangle)]
    return next(filter(None, found), None)


def _between_ages(ages: pd.Index | None) -> str | None:
    """Ages are months, or parts of a year. A step of 1 could be any period."""
    first, second, *_ = [*map(label_number, () if ages is None else ages[:2]), None, None]
    if first is None or second is None or (step := second - first) == 1:
        return None
    return PERIODS.get(12 * step if step < 1 else step)


def _along_diagonal(triangle: Given) -> str | None:
    """The time between the newest accident periods, over the columns by which they differ."""
    if triangle.rows is None or not (months := _months_apart(triangle.rows)):
        return None
    longer, shorter = (pd.Series(row).last_valid_index() for row in triangle.cells[-2:])
    # A row that reaches the last column may have been cut short there.
    is_shown = 0 < shorter < longer < len(triangle.cells[0]) - 1
    return PERIODS.get(months / (longer - shorter)) if is_shown else None


def _months_apart(labels: pd.Index) -> int:
    """Of the last two, or 0 unless they are dates or periods, such as 2024 or "2024Q1"."""
    try:
        older, newer = (pd.Period(str(label), "M") for label in labels[-2:])
    except ValueError:
        return 0
    return 0 if pd.NaT in (older, newer) else int(newer.ordinal - older.ordinal)
