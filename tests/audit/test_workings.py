"""Every function's workings against the engine, calculated by LibreOffice."""

import openpyxl
import pytest
import xlsxwriter

from alm_xl import udfs
from alm_xl.functions import CATALOGUE
from alm_xl.functions.examples import as_rows, formula
from alm_xl.workings import WORKINGS
from tests.audit.cases import CASES
from tests.support.audits import index_rows
from tests.support.books import run
from tests.support.calls import assert_rows_close
from tests.support.office import recalculated

SPARE, RESULT_COLUMN, RESULT_ROWS = 3, 0, 70
EXAMPLES = [(function, example) for function in CATALOGUE.values() for example in function.examples]


def test_every_function_has_workings_and_a_case_of_changed_inputs():
    assert set(WORKINGS) == set(CATALOGUE) == {case.name for case in CASES}


def test_every_example_with_its_arguments_in_the_formula(tmp_path):
    book, output = tmp_path / "examples.xlsx", tmp_path / "audit.xlsx"
    with xlsxwriter.Workbook(book) as workbook:
        sheet = workbook.add_worksheet()
        for row, (function, example) in enumerate(EXAMPLES):
            sheet.write_formula(row, 0, formula(function, example))
    result = run("audit", book, "-o", output)
    assert result.exit_code == 0, result.output
    assert [row["Mark"] for row in index_rows(recalculated(output)[0])] == ["pass"] * len(EXAMPLES)


def blocks(case):
    """Each argument's top left cell and size, with spare rows below a range."""
    row = 0
    for before, after in zip(case.before, case.after, strict=True):
        height = max(len(as_rows(before)), len(as_rows(after))) + SPARE * isinstance(before, list)
        yield row, 20, height, max(len(as_rows(before)[0]), len(as_rows(after)[0]))
        row += height + 1


@pytest.fixture(scope="module")
def editions(tmp_path_factory):
    """As audited, and with the inputs then changed in the audit edition itself."""
    folder = tmp_path_factory.mktemp("cases")
    book, output, changed = (folder / f"{name}.xlsx" for name in ("cases", "audit", "changed"))
    with xlsxwriter.Workbook(book) as workbook:
        for number, case in enumerate(CASES):
            sheet, ranges = workbook.add_worksheet(f"Case {number}"), []
            for (row, column, height, width), value in zip(blocks(case), case.before, strict=True):
                for offset, cells in enumerate(as_rows(value)):
                    sheet.write_row(row + offset, column, cells)
                ranges.append(
                    xlsxwriter.utility.xl_range(row, column, row + height - 1, column + width - 1)
                )
            call = f"{case.name}({','.join(ranges)})"
            sheet.write_formula("A1", f"=ROWS({call})")
            sheet.write_array_formula(1, 0, RESULT_ROWS, 17, f"{{={call}}}")
    result = run("audit", book, "-o", output)
    assert result.exit_code == 0, result.output
    edited = openpyxl.load_workbook(output)
    for number, case in enumerate(CASES):
        for (row, column, height, width), value in zip(blocks(case), case.after, strict=True):
            rows = as_rows(value)
            for r in range(height):
                for c in range(width):
                    new = rows[r][c] if r < len(rows) and c < len(rows[r]) else None
                    edited[f"Case {number}"].cell(row + r + 1, column + c + 1).value = new
    edited.save(changed)
    return [openpyxl.load_workbook(path, data_only=True) for path in recalculated(output, changed)]


@pytest.mark.parametrize("stage", ["before", "after"])
@pytest.mark.parametrize("number", range(len(CASES)), ids=[case.name for case in CASES])
@pytest.mark.conformance
def test_libreoffice_gives_the_engines_values(editions, number, stage):
    case, sheet = CASES[number], editions[stage == "after"][f"Case {number}"]
    expected = getattr(udfs, case.name)(*getattr(case, stage))
    if isinstance(expected, str) or (stage == "after" and case.stale):
        assert stage == "after" and case.stale, expected
        assert sheet["A2"].data_type == "e" or sheet["A3"].data_type == "e"
        return
    expected = as_rows(expected)
    assert sheet["A1"].value == len(expected)
    cells = sheet.iter_rows(
        2, min(len(expected), RESULT_ROWS) + 1, 1, len(expected[0]), values_only=True
    )
    actual = [["" if value is None else value for value in row] for row in cells]
    assert_rows_close(actual, expected[:RESULT_ROWS], rel=1e-9, abs=1e-11)
