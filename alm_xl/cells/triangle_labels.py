"""Telling a triangle's label row and column from its amounts."""

import datetime as dt
import re
from itertools import pairwise, takewhile
from typing import Any

from alm_xl.cells.errors import NUM, VALUE, CellError
from alm_xl.cells.grid import DAY_ZERO, Cells, as_number, is_heading
from alm_xl.cells.text import word_in

# The distance between columns, in periods, years or months.
_AGE_STEPS = (1, 0.5, 0.25, 3, 6, 12)
_DAYS_APART = ((28, 31), (89, 92), (181, 184), (365, 366))
_ACCIDENT_PERIOD = re.compile(r"\s*\d{1,4}\s*[-/]\s*\d{1,4}")
RESHAPE = "convert it with ALM_TRIANGLE"


def is_long(cells: Cells) -> bool:
    """Three full columns, of which the first holds accident years that repeat."""
    if cells.width != 3 or cells.height < 3:
        return False
    years = _numbers(cells.flat[3 * is_heading(cells.flat[0]) :: 3])
    are_years = bool(years) and all(year % 1 == 0 and 1900 <= year <= 2200 for year in years)
    return are_years and len(set(years)) < len(years) and None not in cells.flat[1::3]


def first_age(cells: Cells, top: int, left: int) -> float:
    """In periods. It is 1 unless the labels show a valuation in the middle of one."""
    ages = _numbers([label_number(c) for c in cells.row(top - 1)[left : left + 2]]) if top else []
    if len(ages) < 2 or ages[0] == 0 or abs(ages[0] / (ages[1] - ages[0]) - 1) <= 0.01:
        return 1.0
    return ages[0] / (ages[1] - ages[0])


def label_counts(cells: Cells) -> tuple[int, int]:
    """How many rows and columns are labels."""
    rows = [_filled(cells.row(row)) for row in range(cells.height)]
    _refuse_other_rows(cells)
    titles = 0
    while titles < len(rows) - 2 and _is_title(rows[titles], rows[titles + 1]):
        titles += 1
    top = titles + (len(rows) > titles + 1 and _is_label_row(cells, rows[titles:]))
    header = rows[top - 1] if top > titles else []
    # A corner that is blank, or text among numbers, labels no age.
    has_corner = bool(header) and (
        header[0] is None or (is_heading(header[0]) and _numbers(header[1:]))
    )
    left = 0
    while left < cells.width - 1:
        body = [row[left:] for row in rows[top:]]
        side = [row[0] if row else None for row in body]
        has_age = has_corner and left and _numbers(header[left : left + 1])
        if has_age or not ((has_corner and not left) or _is_label_column(side, body)):
            break
        _check_order(cells, side)
        left += 1
    _check_ages(cells, header[left:], (top - 1) * cells.width + left)
    return top, left


def _refuse_other_rows(cells: Cells) -> None:
    for index in range(0, len(cells.flat), cells.width):
        label = word_in(cells.flat[index]) if isinstance(cells.flat[index], str) else ""
        if index and label.startswith(("total", "grandtotal", "sum", "all")):
            raise cells.refuse(index, "leave out the total row", VALUE)
        if "prior" in label:
            raise cells.refuse(
                index,
                "leave out that row, whose years are of different ages; ALM_TAIL can use it",
                VALUE,
            )


def _is_title(row: list[Any], below: list[Any]) -> bool:
    """A row of words, or of nothing, above the one that holds the ages."""
    words = [cell for cell in row if cell is not None]
    ages_below = _are_ages(below[1:]) or (len(below) > 1 and all(map(is_heading, below[1:])))
    return all(map(is_heading, words)) and (ages_below or not words)


def _filled(row: list[Any]) -> list[Any]:
    end = len(row)
    while end and row[end - 1] is None:
        end -= 1
    return row[:end]


def _numbers(cells: list[Any]) -> list[float]:
    """All the cells as numbers, or none."""
    numbers = [cell if type(cell) is float else as_number(cell) for cell in cells]
    return [] if None in numbers else [number for number in numbers if number is not None]


def _is_label_row(cells: Cells, rows: list[list[Any]]) -> bool:
    first = rows[0]
    if len(first) > 1 and all(map(is_heading, first[1:])):
        return True
    worded = len(list(takewhile(lambda cell: cell is None or is_heading(cell), first)))
    if worded > 1 and _are_ages(first[worded:]):
        return True
    if len(first) > 1 and as_number(first[0]) is None:
        side = [row[0] for row in rows[1:] if row]
        if _are_ages(first[1:]) or (first[0] is None and _is_label_column(side, rows[1:])):
            return True
        return _are_periods(_numbers(side)) or _counts_up(_numbers(side))
    if not _are_ages(first):
        return False
    if len(first) != len(rows[1]) + 1:
        return True
    if len(first) < 3 or (len(first) == 3 and as_number(first[1]) != 24):
        return False
    raise CellError(
        VALUE,
        f"{cells.name} row 1 could be ages or amounts; select both the label row and the "
        "label column, with a blank corner.",
    )


def _are_ages(labels: list[Any]) -> bool:
    """Evenly spaced from the start, judged on the first three so that a stub is still noticed."""
    ages = _numbers(labels[:3])
    if len(ages) < 2:
        return False
    step = ages[1] - ages[0]
    starts_early = ages[0] in (0, step) or (step == 12 and 0 < ages[0] <= 24 and len(ages) == 3)
    return step in _AGE_STEPS and starts_early and ages[-1] - ages[-2] == step


def _is_label_column(side: list[Any], rows: list[list[Any]]) -> bool:
    labels = [cell for cell in side if cell is not None]
    if labels and all(is_heading(cell) or _is_period_text(cell) for cell in labels):
        return True
    numbers = _numbers(labels)
    # Amounts can be 1, 2, 3 too, but then the newest row has only that one cell.
    return _are_periods(numbers) or (_counts_up(numbers) and len(rows[-1]) > 1)


def _is_period_text(cell: object) -> bool:
    return isinstance(cell, str) and _ACCIDENT_PERIOD.match(cell) is not None


def _counts_up(numbers: list[float]) -> bool:
    """As 1, 2, 3 or 21, 22, 23 do, or 202411, 202412, 202501."""
    steps = [b - a for a, b in pairwise(numbers)]
    rollovers = (7, 89, 97) if numbers and numbers[0] > 19000 else ()
    return 1 in steps and numbers[0] % 1 == 0 and all(s == 1 or s in rollovers for s in steps)


def _are_periods(numbers: list[float]) -> bool:
    """Consecutive calendar years, or dates a month, quarter, half or year apart, either way up."""
    if len(numbers) < 2 or numbers[0] % 1:
        return False
    direction = 1 if numbers[-1] > numbers[0] else -1
    steps = [(b - a) * direction for a, b in pairwise(numbers)]
    if 1900 <= numbers[0] <= 2200:
        return set(steps) == {1}
    return (
        len(numbers) > 2
        and 18000 <= numbers[0] <= 80000
        and any(low <= min(steps) and max(steps) <= high for low, high in _DAYS_APART)
        and _is_month_boundary(numbers[0])
    )


def _is_month_boundary(serial: float) -> bool:
    day = DAY_ZERO + dt.timedelta(days=serial)
    return 1 in (day.day, (day + dt.timedelta(days=1)).day)


def label_number(label: object) -> float | None:
    if not is_heading(label):
        return as_number(label)
    found = re.findall(r"\d+(?:\.\d+)?", str(label))
    return float(found[0]) if len(found) == 1 else None


def _check_ages(cells: Cells, labels: list[Any], first: int) -> None:
    """`first` is the first label's place among the cells."""
    numbered = [not is_heading(label) or any(map(str.isdigit, label)) for label in labels]
    if any(numbered) and not all(numbered):
        raise cells.refuse(
            first + numbered.index(False), "leave out every column that is not an age", VALUE
        )
    ages = _numbers([label_number(label) for label in labels])
    if len(ages) < 2:
        return
    if ages[0] >= 1900:
        raise cells.refuse(first, f"lay the columns out by age, not by calendar year, or {RESHAPE}")
    step = ages[1] - ages[0]
    for column, (before, after) in enumerate(pairwise(ages), start=first + 1):
        if step <= 0 or abs(after - before - step) > 0.01 * step:
            raise cells.refuse(
                column,
                "ages must rise in equal steps, so label a diagonal of part of a period as a whole one, "
                "and give its share as diagonal",
            )
    is_part_year = step == 12 and 0 < ages[0] < 24
    if ages[0] != 0 and abs(ages[0] - step) > 0.01 * step and not is_part_year:
        raise cells.refuse(
            first,
            f"the first age must be one whole period ({step:g}), or under 24 where ages are 12 "
            "months apart",
        )


def _check_order(cells: Cells, labels: list[Any]) -> None:
    years = _numbers([label_number(label) for label in labels if label is not None])
    if len(years) > 1 and all(a > b for a, b in pairwise(years)):
        raise CellError(
            NUM,
            f"{cells.name} runs from {years[0]:g} down to {years[-1]:g}; "
            f"put the oldest accident year on top, or {RESHAPE}.",
        )
