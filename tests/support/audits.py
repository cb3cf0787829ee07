"""Making and reading an audit edition."""

import openpyxl

from tests.support.books import run
from tests.support.calls import assert_same_cells
from tests.support.office import recalculated


def audited(path, name, *options):
    result = run("audit", path, "-o", edition := path.with_name(f"{name}.xlsx"), *options)
    assert result.exit_code == 0, result.output
    return edition


def index_rows(path):
    rows = list(openpyxl.load_workbook(path, data_only=True, read_only=True)["Audit index"].values)
    start = next(number for number, row in enumerate(rows) if row and row[0] == "Cell")
    return [dict(zip(rows[start], row, strict=False)) for row in rows[start + 1 :]]


def own_cells(path, sheets):
    book = openpyxl.load_workbook(path, data_only=True, read_only=True)
    rows = (
        (sheet, number, row) for sheet in sheets for number, row in enumerate(book[sheet].values)
    )
    return {(s, r, c): v for s, r, row in rows for c, v in enumerate(row) if v not in (None, "")}


def assert_libreoffice_reperforms(book):
    assert_same_values(recalculated(audited(book, "audit"))[0], book)


def assert_same_values(edition, original):
    sheets = [
        s for s in openpyxl.load_workbook(original, read_only=True).sheetnames if s != "Checks"
    ]
    # Only a refresh refits a sheet that its results have outgrown.
    cells = {p: v for p, v in own_cells(edition, sheets).items() if "has outgrown" not in str(v)}
    assert_same_cells(cells, own_cells(original, sheets), rel=1e-9, abs=1e-9)
