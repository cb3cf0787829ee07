"""Edits to an edition that its workings cannot follow never leave a number under a pass."""

import openpyxl
import pytest
import xlsxwriter

from tests.support.audits import index_rows
from tests.support.books import run

HEADINGS, BOND = ["maturity", "coupon", "face", "price"], [46700, 0.05, 100, 99]
VALUE = "=ALM_BONDVALUE(45747,A1:E2,0.04,0.01,F1)"
SHOCKS = [["years", "relative", "absolute"], [1, 0.5, 0.01]]
CASES = {
    "0 for a default": (VALUE, [[*HEADINGS, "call date"], [*BOND, 46000]], {"F1": 0}),
    "a new column": (VALUE, [HEADINGS, BOND], {"E1": "call date", "E2": 46000}),
    "a column renamed": (VALUE, [[*HEADINGS, "notes"], [*BOND, 46000]], {"E1": "call date"}),
    "a term over a space": (VALUE, [[*HEADINGS, "call date"], [*BOND, " "]], {"E2": 46000}),
    "an amount over a space": (
        "=SUM(ALM_TRIANGLE(A1:C3))",
        [["year", 12, 24], [2023, 5, 9], [2024, 6, " "]],
        {"C3": 8},
    ),
    "a pattern over a space": ('=SUM(ALM_RESERVEFLOWS({5,9;6,""},A1:A2))', [[" "]], {"A1": 1}),
    "shocks swapped": (
        "=SUM(ALM_SHOCKCURVE({1,0.04;2,0.05},A1:C2))",
        SHOCKS,
        {"B1": "absolute", "C1": "relative"},
    ),
    "a third column of rates": (
        "=ALM_PV(A1:C3,100,2)",
        [[1, 0.04], [2, 0.05], [3, 0.05]],
        {"C1": 0.06},
    ),
    "a second timing": ("=ALM_PV(0.05,{1;2},A1:A2)", [["end"]], {"A2": 2}),
}


@pytest.mark.parametrize(("formula", "rows", "edits"), CASES.values(), ids=CASES)
def test_it_gives_no_result(tmp_path, formula, rows, edits):
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as workbook:
        sheet = workbook.add_worksheet("S")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        sheet.write("H1", formula)
    result = run("audit", path, "-o", edition := tmp_path / "edition.xlsx")
    assert result.exit_code == 0 and "1 pass" in result.output, result.output
    changed = openpyxl.load_workbook(edition)
    for cell, value in edits.items():
        changed["S"][cell] = value
    changed.save(edition)
    run("refresh", edition, "-o", edition)
    assert [row["Mark"] for row in index_rows(edition)] == ["NO RESULT"]
