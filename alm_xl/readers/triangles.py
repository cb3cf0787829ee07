"""A file of triangles as the lines of a study, each one known to project."""

import datetime as dt
from pathlib import Path
from typing import NamedTuple

import numpy as np

from alm_xl.cells.errors import CellError
from alm_xl.cells.text import word_in
from alm_xl.files import UnusableFile
from alm_xl.functions import CATALOGUE
from alm_xl.readers.company import Line
from alm_xl.readers.grid_triangles import read_grids
from alm_xl.readers.long_triangles import is_cas, long_tables, read_long
from alm_xl.readers.options import Notes, Options, Unit, listed
from alm_xl.readers.sheets import read_sheets
from alm_xl.readers.triangle_cells import Entries, as_line
from alm_xl.readers.units import stated_unit

_TOTALS = ("total", "grandtotal", "alllines", "combined", "all")


class Triangles(NamedTuple):
    """`names` includes the lines that were left out. `unpaid` is the chain ladder's, by line."""

    company: str
    unit: Unit | None
    lines: list[Line]
    names: list[str]
    unpaid: dict[str, float]
    date: dt.date


def read_triangles(path: Path, as_of: dt.date, options: Options, notes: Notes) -> Triangles:
    sheets = read_sheets(path, notes, options.encoding)
    tables = {table.sheet.name: table for table in long_tables(sheets)}
    companies, unit_texts, sources = set(), [], []
    for sheet in sheets:
        if table := tables.get(sheet.name):
            company, found = read_long(table, options, notes)
            companies.add(company)
            texts = [*table.titles, table.columns["paid"].heading]
        else:
            texts, found = read_grids(sheet, options, notes)
        if not found:
            notes.readings.append(f"{sheet.label} has no paid triangle, and is ignored.")
        unit_texts += texts
        sources += found
    if not sources:
        raise UnusableFile(
            f"{path.name} has no cumulative paid triangle; give it the headings Accident Year, "
            "Development Lag and Cumulative Paid, or a grid of years down and ages across."
        )
    if len(companies - {""}) > 1:
        raise UnusableFile(f"{path.name} has {listed(sorted(companies))}; pick one with --company.")
    unit = stated_unit(unit_texts, path.name)
    if unit is None and any(map(is_cas, tables.values())):
        unit = Unit.THOUSANDS
    lines, unpaid = [], {}
    for source in _picked(sources, options.lines, path.name):
        line = as_line(source, as_of, notes)
        if any(map(any, line.paid)):
            unpaid[line.name] = _unpaid(line, source.label)
            lines.append(line)
        else:
            notes.findings.append(f"Line {line.name} is all zero, and is left out.")
    if not lines:
        raise UnusableFile(f"{path.name} has only zeros there; pick another --company or --line.")
    date = _valuation(lines, as_of, path.name, notes)
    name = max(companies, default="") or options.company or ""
    return Triangles(name, unit, lines, [source.name for source in sources], unpaid, date)


def _picked(sources: list[Entries], wanted: tuple[str, ...], label: str) -> list[Entries]:
    names = [word_in(source.name) for source in sources]
    for name in wanted:
        if word_in(name) not in names:
            choices = listed([source.name for source in sources], 40)
            raise UnusableFile(f'{label} has no line "{name}"; give --line one of {choices}.')
    picked = [s for s in sources if not wanted or word_in(s.name) in map(word_in, wanted)]
    for source in picked:
        if names.count(word_in(source.name)) > 1:
            raise UnusableFile(f"{label} has two triangles called {source.name}; title each one.")
        if sources[1:] and not wanted and word_in(source.name) in _TOTALS:
            raise UnusableFile(
                f'{label} has a triangle "{source.name}", which would count the others twice; '
                "remove it, or pick lines with --line."
            )
    return picked


def _unpaid(line: Line, label: str) -> float:
    width = max(map(len, line.paid))
    if width < 2:
        raise UnusableFile(
            f"{label}, line {line.name}, has amounts at only one age; check its spelling and "
            "--as-of, or pick the other lines with --line."
        )
    rows = [[*row, *[None] * (width - len(row))] for row in line.paid]
    # With labels of its own, no amount can be mistaken for one.
    grid = [
        ["year", *map(float, range(1, width + 1))],
        *([float(year), *row] for year, row in enumerate(rows, line.first_year)),
    ]
    try:
        return float(np.sum(np.array(CATALOGUE["ALM_RESERVEFLOWS"](grid), dtype=float)))
    except CellError as error:
        raise UnusableFile(
            f"{label}, line {line.name}, cannot be projected ({error.sentence.rstrip('.')}); "
            "correct it, or pick the other lines with --line."
        ) from None


def _valuation(lines: list[Line], as_of: dt.date, label: str, notes: Notes) -> dt.date:
    ends = {line.first_year + len(line.paid) + len(line.paid[-1]) - 2: line.name for line in lines}
    if len(ends) > 1:
        raise UnusableFile(
            f"{label} values {listed([f'{name} at {year}' for year, name in ends.items()])}; "
            "value every line at the same date, or pick lines with --line."
        )
    if (valued := dt.date(max(ends), 12, 31)) != as_of:
        notes.findings.append(
            f"The triangles' latest diagonal is {valued}; the study treats it as at {as_of}."
        )
    return valued
