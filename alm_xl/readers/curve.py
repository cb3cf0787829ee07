"""Par yields, from the Treasury's daily export or a table of maturity and yield."""

import datetime as dt
import re
from pathlib import Path
from typing import NamedTuple

from alm_xl.files import UnusableFile
from alm_xl.readers.dates import Dates
from alm_xl.readers.numbers import Numbers, described
from alm_xl.readers.options import DateOrder, Notes, Options, listed
from alm_xl.readers.sheets import Row, read_sheets, shown
from alm_xl.readers.tables import (
    Column,
    Table,
    find_tables,
    is_remark,
    is_total,
    only_table,
    table_at,
)

_DAILY = {"date": "Date, Curve Date, As of Date, Observation Date"}
_PLAIN = {
    "maturity": "Maturity, Maturity Years, Term, Term Years, Tenor, Tenor Years, Years, Year, "
    "Maturity Months, Term Months, Tenor Months, Months",
    "yield": "Par Yield, Par Rate, Par, Yield, Rate, CMT",
}
_TENOR = re.compile(r"(\d+(?:[.,]\d+)?)[ _-]?(w|wks?|weeks?|m|mos?|months?|y|yrs?|years?)\.?")
_A_YEAR = {"w": 365 / 7, "m": 12.0, "y": 1.0}
_STALE_DAYS = 7


class Curve(NamedTuple):
    """A plain table has no date."""

    date: dt.date | None
    par_yields: list[tuple[float, float]]


def read_curve(path: Path, as_of: dt.date | None, options: Options, notes: Notes) -> Curve:
    """The last curve on or before `as_of`, or the last of all."""
    sheets = read_sheets(path, notes, options.encoding)
    daily = [table for table in find_tables(sheets, _DAILY, bool) if len(_tenors(table)) > 1]
    plain = [] if daily else find_tables(sheets, _PLAIN, lambda found: len(found) == 2)
    table = only_table(
        daily or plain,
        path.name,
        "par yields",
        'the Treasury\'s headings (Date, "1 Mo", ... "30 Yr"), or Maturity and Par Yield',
    )
    skipped = [row for row in table.rows if is_remark(row) or is_total(row)]
    rows = [row for row in table.rows if row not in skipped]
    table.note_skipped(skipped, "totals or remarks", notes.readings)
    if not rows:
        raise UnusableFile(f"{table.sheet.label} has headings but no yields; export it again.")
    return (
        _daily(table, rows, as_of, options, notes) if daily else _plain(table, rows, options, notes)
    )


def _years(text: str) -> float | None:
    match = _TENOR.fullmatch(text.casefold())
    return float(match[1].replace(",", ".")) / _A_YEAR[match[2][0]] if match else None


def _tenors(table: Table) -> dict[str, int]:
    cells = enumerate(map(shown, table.header.cells))
    return {heading: index for index, heading in cells if _years(heading)}


def _daily(
    table: Table, rows: list[Row], as_of: dt.date | None, options: Options, notes: Notes
) -> Curve:
    sheet, day_column = table.sheet, table.columns["date"]
    table = table_at(sheet, len(table.titles), {"date": day_column.index, **_tenors(table)})
    columns = table.some(_tenors(table))
    as_exported = sheet.delimiter == "," and "3 Mo" in table.columns and "/" in rows[0].text
    order = options.dates or (DateOrder.MDY if as_exported else None)
    dates = Dates([day_column], rows, order, (as_of or dt.date.today()).year - 79, notes)
    if dates.assumed and not options.dates:
        notes.findings.append(
            f"{sheet.label}: dates are read month first, as the Treasury writes them; give "
            "--dates dmy if they were changed."
        )
    numbers = Numbers(columns, rows, options, notes)
    days: dict[dt.date, Row] = {}
    for row in rows:
        if not any(column.cell(row) != "" for column in columns):
            continue
        if (day := dates.value(day_column, row)) is None:
            raise day_column.refuse(row, "enter the curve's date")
        if days.setdefault(day, row).cells != row.cells:
            raise day_column.refuse(row, f"row {days[day].number} has that date too, so remove one")
    day = max((day for day in days if as_of is None or day <= as_of), default=None)
    if day is None:
        first = f"its first is {min(days)}, so " if days else ""
        raise UnusableFile(
            f"{sheet.label} has no curve on or before {as_of or 'any date'}; {first}give a file "
            "that covers the date, or change --as-of."
        )
    row = days[day]
    if sheet.delimiter and len(row.cells) <= columns[-1].index:
        raise columns[-1].refuse(row, "the row ends early, so export the file again")
    form = numbers.interest_form(columns, [row])
    points = [
        (years, rate, column, row)
        for column in columns
        if (years := _years(column.heading))
        and (rate := numbers.rate(column, row, form)) is not None
    ]
    notes.readings.append(
        f"{sheet.label}: the curve of {day} (row {row.number}), {described(form)}, at "
        f"{listed([column.heading for _, _, column, _ in points], 40)}."
    )
    if blank := [column.heading for column in columns if column.cell(row) == ""]:
        notes.readings.append(f"{sheet.label}: that day has no yield at {listed(blank)}.")
    table.note_ignored(notes)
    if as_of and (as_of - day).days > _STALE_DAYS:
        notes.findings.append(
            f"The curve of {day} is {(as_of - day).days} days older than the as-of date, {as_of}."
        )
    return Curve(day, _checked(points, sheet.label))


def _plain(table: Table, rows: list[Row], options: Options, notes: Notes) -> Curve:
    terms, yields = table.columns["maturity"], table.columns["yield"]
    numbers = Numbers([terms, yields], rows, options, notes)
    form = numbers.interest_form([yields], rows)
    period = "months" if "month" in terms.heading.casefold() else "years"
    points = []
    for row in rows:
        years = _years(terms.text(row)) or (numbers.amount(terms, row) or 0) / _A_YEAR[period[0]]
        if not 0 < years <= 100:
            raise terms.refuse(row, 'enter years up to 100, or a term such as "6 Mo"')
        if (rate := numbers.rate(yields, row, form)) is None:
            raise yields.refuse(row, "enter the par yield, or remove the row")
        points.append((years, rate, yields, row))
    notes.readings.append(terms.read_as(f"the maturity, in {period} unless it says otherwise"))
    notes.readings.append(yields.read_as(f"the par yield, {described(form)}"))
    table.note_ignored(notes)
    return Curve(None, _checked(points, table.sheet.label))


def _checked(
    points: list[tuple[float, float, Column, Row]], label: str
) -> list[tuple[float, float]]:
    curve: dict[float, float] = {}
    for years, rate, column, row in points:
        if years in curve:
            raise column.refuse(row, "that maturity has a yield already, so remove one")
        if not -0.05 < rate < 0.5:
            raise column.refuse(row, "enter a yield between -5% and 50%, not basis points")
        curve[years] = rate
    if len(curve) < 2:
        raise UnusableFile(f"{label} has a yield at only one maturity; give two or more.")
    return sorted(curve.items())
