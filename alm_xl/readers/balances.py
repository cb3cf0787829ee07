"""Booked reserves, unearned premium and loss ratios: a row for each line."""

from dataclasses import replace
from pathlib import Path

from alm_xl.cells.text import word_in
from alm_xl.readers.company import Line
from alm_xl.readers.long_triangles import LINE_HEADINGS
from alm_xl.readers.numbers import Numbers, described
from alm_xl.readers.options import Notes, Options, Unit, listed
from alm_xl.readers.sheets import Row, read_sheets, shifted
from alm_xl.readers.tables import Table, find_tables, is_remark, is_total, only_table
from alm_xl.readers.triangles import Triangles
from alm_xl.readers.units import ZEROS, stated_unit, unit_in

_HEADINGS = {
    "line": LINE_HEADINGS,
    "booked": "Booked Reserve, Booked Reserves, Booked, Carried Reserve, Carried Reserves, "
    "Held Reserve, Loss Reserve, Loss Reserves, Reserve, Reserves",
    "unearned": "Unearned Premium, Unearned Premiums, Unearned Premium Reserve, Unearned, UPR, UEPR",
    "loss_ratio": "Loss Ratio, Expected Loss Ratio, ELR, Loss and LAE Ratio",
}
_AMOUNTS = {"booked": "the booked reserve", "unearned": "the unearned premium"}
_LARGEST_LOSS_RATIO = 3.0


def with_balances(
    path: Path, triangles: Triangles, unit: Unit | None, options: Options, notes: Notes
) -> list[Line]:
    """The lines with their balances, in the triangles' `unit`."""
    tables = find_tables(
        read_sheets(path, notes, options.encoding),
        _HEADINGS,
        lambda found: "line" in found and len(found) > 1,
    )
    table = only_table(
        tables,
        path.name,
        "balances",
        "the headings Line, Booked Reserve, Unearned Premium, Loss Ratio",
    )
    rows = _rows_by_line(table, triangles.names, notes)
    every_row = list(rows.values())
    numbers = Numbers(table.some([*_AMOUNTS, "loss_ratio"]), every_row, options, notes)
    values: dict[str, dict[str, float | None]] = {name: {} for name in rows}
    for field, column in table.columns.items():
        if field in _AMOUNTS:
            stated = unit_in(column.heading) or stated_unit(table.titles, path.name)
            if stated and not unit:
                raise column.refuse(
                    table.header, "the triangles' unit is unknown, so give --triangle-unit"
                )
            zeros = ZEROS[stated] - ZEROS[unit] if stated and unit else 0
            unit_name = stated.value if stated else "the triangles' unit"
            notes.readings.append(column.read_as(f"{_AMOUNTS[field]}, in {unit_name}"))
            for name, row in rows.items():
                if (amount := numbers.amount(column, row)) and amount < 0:
                    raise column.refuse(row, "enter an amount of zero or more")
                if amount is None:
                    notes.findings.append(f"{column.place(row)} has no amount, so none is used.")
                values[name][field] = amount and shifted(amount, zeros)
        elif field == "loss_ratio":
            form = numbers.share_form(column, every_row, _LARGEST_LOSS_RATIO)
            notes.readings.append(column.read_as(f"the loss ratio, {described(form)}"))
            for name, row in rows.items():
                if (
                    not 0
                    <= ((ratio := numbers.rate(column, row, form)) or 0)
                    <= _LARGEST_LOSS_RATIO
                ):
                    raise column.refuse(row, "enter a loss ratio from 0% to 300%")
                values[name][field] = ratio
    table.note_ignored(notes)
    lines = []
    for line in triangles.lines:
        given = values.pop(word_in(line.name), None)
        if given is None:
            notes.findings.append(f"{table.sheet.label} has no balances for line {line.name}.")
            lines.append(line)
            continue
        booked, unearned, ratio = map(given.get, ("booked", "unearned", "loss_ratio"))
        row, unpaid = rows[word_in(line.name)], triangles.unpaid[line.name]
        if unearned and ratio is None:
            raise table.columns["unearned"].refuse(row, "give its Loss Ratio too")
        if booked and unpaid > 0 and not 0.01 < booked / unpaid < 100:
            raise table.columns["booked"].refuse(
                row,
                f"the triangle projects {unpaid:,.0f}, so state this column's unit in its heading, "
                "as ($), ($000) or ($ millions)",
            )
        lines.append(replace(line, booked=booked, unearned=unearned, loss_ratio=ratio))
    if values:
        names = listed([table.text("line", rows[name]) for name in values])
        notes.findings.append(f"The balances of {names} are left out, with their triangles.")
    return lines


def _rows_by_line(table: Table, names: list[str], notes: Notes) -> dict[str, Row]:
    column, known = table.columns["line"], set(map(word_in, names))
    rows: dict[str, Row] = {}
    skipped = []
    for row in table.rows:
        name = word_in(column.text(row))
        if name in rows:
            raise column.refuse(row, f"row {rows[name].number} has that line too, so remove one")
        if name in known:
            rows[name] = row
        elif is_total(row) or is_remark(row):
            skipped.append(row)
        else:
            raise column.refuse(row, f"name one of the triangles' lines: {listed(names, 40)}")
    table.note_skipped(skipped, "totals or remarks", notes.readings)
    return rows
