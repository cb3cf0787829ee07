"""Formulas as Excel saves them."""

import pytest
from pytest import approx

from tests.support.books import parts, refreshed, replace_in_part, run, stored, write_book
from tests.support.calls import T

FLOWS = {"A1": [100, 100]}
MID = 190.532871


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def values(sheet, cells):
    return [cell.value for row in sheet[cells] for cell in row]


@pytest.mark.parametrize(
    "formula",
    [
        '=ALM_PV(5%,A1:A2,"mid")',
        '=alm_pv( 5% , $A:$A , "mid" )',
        '=[1]!ALM_PV(5%,Data!A1:A9,"mid")',
        "='C:\\Users\\Zoë O''Test\\alm_xl.xlam'!ALM_PV(5%,A1:A2,\"mid\")",
        '=alm_xl.xlam!ALM_PV(5%,A1:A2,"mid",)',
        '=_xll.ALM_PV(5%,A1:A2,"mid",Z99)',
        '=ALM_PV(rate,growing,"mid")',
        "=value",
        '=ALM_PV(5%,OFFSET(A1,0,0,2),IF(A1>0,"mid","end"))',
        '=_xlfn.LET(_xlpm.r,5%,ALM_PV(_xlpm.r,A1:A2,"mid"))',
        '=_xlfn.SINGLE(ALM_PV(5%,{100,100},"mid"))',
    ],
)
def test_spellings_of_one_call(path, formula):
    names = {
        "rate": "=0.05",
        "growing": "=Data!$A$1:INDEX(Data!$A:$A,COUNT(Data!$A:$A))",
        "value": '=[1]!ALM_PV(rate,growing,"mid")',
    }
    result, sheet = refreshed(write_book(path, {**FLOWS, "C1": formula}, names))
    assert result.exit_code == 0, result.output
    assert sheet["C1"].value == approx(MID)


def test_a_skipped_argument_takes_its_default_and_not_zero(path):
    charge = "=ALM_RBCCHARGE(5%,1%,1276.28,5,1000,840,1,,,0)"
    _, sheet = refreshed(write_book(path, {"A1": charge}))
    assert sheet["A1"].value == approx((1000 - 1276.28 / 1.06**5) - (840 / 1.05 - 840 / 1.06))


def test_text_that_looks_like_a_formula_is_left_alone(path):
    _, sheet = refreshed(write_book(path, {"A1": '="[1]!ALM_PV(1,,""x"") é"&"_x0041_"&CHAR(7)'}))
    assert (
        "é_x005F_x0041__x0007_".encode() in parts(path.with_stem("out"))["xl/worksheets/sheet1.xml"]
    )
    assert sheet["A1"].value.startswith('[1]!ALM_PV(1,,"x") é')


def test_shared_formulas(path):
    write_book(path, {**FLOWS, "B1": [0.0, 0.05], "C1": ["=1+1", "=2+2"]})
    master = '<f t="shared" ref="C1:C2" si="0">[1]!ALM_PV(B1,Data!A$1:$A2,"mid")</f>'
    replace_in_part(path, "<f>1+1</f>", master)
    replace_in_part(path, "<f>2+2</f>", '<f t="shared" si="0"/>')
    _, sheet = refreshed(path)
    assert values(sheet, "C1:C2") == approx([200, MID])


def test_sum_sees_a_failed_call(path):
    cells = {"A1": [100, '=ALM_PV(5,1,"mid")', 100], "B1": "=SUM(A1:A3)", "B2": '=IFERROR(A2,"no")'}
    result, sheet = refreshed(write_book(path, cells))
    assert result.exit_code == 1
    assert values(sheet, "B1:B2") == ["#NUM!", "no"]
    assert sheet["A2"].data_type == "e"
    assert "Data!A2\n      #NUM! rate is 5; did you mean 5%?" in result.output
    assert "Data!B1\n      #NUM! follows from Data!A2." in result.output


def test_a_nested_failure_keeps_its_own_sentence(path):
    cells = {"A1": [[100, 50], [200]], "D1": '=ALM_PV(5%,ALM_RESERVEFLOWS(A1:B2),"mid")'}
    result, _ = refreshed(write_book(path, cells))
    assert "give cumulative amounts" in result.output


def test_an_error_cell_in_a_triangle(path):
    cells = {"A1": T, "B2": "=NA()", "E1": "=SUM(ALM_RESERVEFLOWS(A1:C3))"}
    result, sheet = refreshed(write_book(path, cells))
    assert sheet["E1"].value == "#N/A"
    assert "triangle row 2, column 2 is #N/A" in result.output


SPILL_USERS = {"G1": "=SUM(E1:E9)", "G2": "=SUM(_xlfn.ANCHORARRAY(E1))", "G3": "=E2"}


@pytest.mark.parametrize("saved", ["E1#E1", "E1#E2", "E1#E6"])
def test_a_dynamic_array_grows_and_shrinks(path, saved):
    write_book(path, {"A1": T, saved: "=ALM_PAYOUT(A1:C3,,1.25,2)", **SPILL_USERS})
    result, sheet = refreshed(path)
    assert result.exit_code == 0, result.output
    assert values(sheet, "E4:E6") == approx([0.1, 0.1, None])
    assert values(sheet, "G1:G3") == approx([1, 1, 50 / 165 / 1.25])
    assert b'ref="E1:E5"' in parts(path.with_stem("out"))["xl/worksheets/sheet1.xml"]


def test_a_spill_of_one_cell_and_a_chain_of_spills(path):
    cells = {
        "A1": T,
        "D1#D1": '=ALM_PV(5%,ALM_RESERVEFLOWS(A1:C3,E1:E9),"mid")',
        "E1#E1": "=ALM_FACTORPATTERN(F1:F9)",
        "F1#F1": "=ALM_FACTORS(A1:C3)",
        "G1": "=SUM(_xlfn.ANCHORARRAY(D1))",
    }
    result, sheet = refreshed(write_book(path, cells))
    assert result.exit_code == 0, result.output
    assert sheet["G1"].value == approx(217.486302)


@pytest.mark.parametrize("obstacle", ["value", "merge"])
def test_a_blocked_spill_overwrites_nothing(path, obstacle):
    def block(_, sheet):
        sheet.write("E3", "keep") if obstacle == "value" else sheet.merge_range("E3:F3", None)

    result, sheet = refreshed(
        write_book(path, {"A1": T, "E1#E2": "=ALM_PAYOUT(A1:C3)"}, extra=block)
    )
    assert result.exit_code == 1
    assert "#SPILL! the result needs E1:E3" in result.output
    assert sheet["E1"].data_type == "e"
    assert values(sheet, "E2:E3") == [None, "keep" if obstacle == "value" else None]


def test_a_legacy_array_keeps_its_size(path):
    cells = {
        "A1": T,
        "E1:E3": "=ALM_RESERVEFLOWS(A1:C3)",
        "F1:F2": "=ALM_PAYOUT(A1:C3)",
        "G1:H1": "=1",
    }
    result, sheet = refreshed(write_book(path, cells))
    assert values(sheet, "E1:E3") == approx([180, 45, "#N/A"])
    assert values(sheet, "F1:F3") == approx([100 / 165, 50 / 165, None])
    assert values(sheet, "G1:H1") == [1, 1]
    assert "smaller than its array" in result.output
    assert "Data!F1:F2 shows only part of a result of 3 by 1" in result.output


def test_an_ordinary_formula_does_not_spill(path):
    result, sheet = refreshed(write_book(path, {"A1": T, "E1": "=ALM_RESERVEFLOWS(A1:C3)"}))
    assert values(sheet, "E1:E2") == approx([180, None])
    assert "shows only part" in result.output


def test_an_ordinary_formula_takes_its_own_row_of_a_range(path):
    formulas = [
        "=prices*2",
        "=ROUND(A1:A3,0)",
        "=IF(A:A>2,A1:A3,0)",
        "=SUMPRODUCT(A1:A3*2)",
        "=left_cell",
    ]
    names = {"prices": "=Data!$A$1:$A$3", "left_cell": "=Data!XFD1"}
    _, sheet = refreshed(write_book(path, {"A1": [1, 2.2, 3], "B2": [formulas]}, names))
    assert values(sheet, "B2:F2") == approx([4.4, 2, 2.2, 12.4, 12.4])


def test_tables_and_spans_of_sheets(path):
    def add(book, sheet):
        columns = [
            {"header": "Due in"},
            {"header": "Flow"},
            {"header": "PV", "formula": "=ALM_PV(5%,[@Flow],[@[Due in]])"},
        ]
        sheet.add_table(
            "A1:C3", {"name": "Plan", "columns": columns, "data": [[0.5, 100], [1.5, 100]]}
        )
        for name in ("Line 1", "Line 2"):
            book.add_worksheet(name).write("A1", 4)

    cells = {
        "E1": [
            "=ALM_PV(5%,Plan[Flow],Plan[Due in])",
            "=SUM(Plan[PV])",
            "=SUM('Line 1:Line 2'!A1)",
            "=ROWS(Plan)",
        ]
    }
    result, sheet = refreshed(write_book(path, cells, extra=add))
    assert result.exit_code == 0, result.output
    assert values(sheet, "E1:E4") == approx([MID, MID, 8, 2])


def test_formats_change_nothing(path):
    def add(book, sheet):
        sheet.write("A1", 99.123456, book.add_format({"num_format": "$0.00"}))
        sheet.write("A2", 45672.25, book.add_format({"num_format": "yyyy-mm-dd"}))

    _, sheet = refreshed(write_book(path, {"C1": '=ALM_PV(0,A1:A2,"end")'}, extra=add))
    assert sheet["C1"].value == 99.123456 + 45672.25


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ('=IFERROR(BDP("x"),1)', "the function BDP is available only in Excel"),
        ("=IFERROR([2]Rates!A1,1)", "another workbook"),
        ("=ALM_MODUR(1)", "the nearest is ALM_MODDUR"),
        ("=C2+1", "circular"),
        ("=IFERROR(SUM((A1,A2)),1)", "comma"),
        ('=ALM_PV(5%,A1:A2*2,"mid")', "array formula"),
        ("=1+", "cannot be read"),
    ],
)
@pytest.mark.parametrize(("value", "expected"), [(777, [777, 778]), (0, ["#N/A", "#N/A"])])
def test_what_cannot_be_calculated_is_never_passed_off_as_fresh(
    path, formula, reason, value, expected
):
    def add(_, sheet):
        sheet.write_formula("C1", formula, None, value)
        sheet.write_formula("C2", "=IFERROR(C1,0)+1", None, value and value + 1)

    result, sheet = refreshed(write_book(path, {**FLOWS, "C3": "=A1*2"}, extra=add))
    assert result.exit_code == 1
    assert reason in result.output
    assert values(sheet, "C1:C3") == [*expected, 200]
    assert b'fullCalcOnLoad="1"' in parts(path.with_stem("out"))["xl/workbook.xml"]


def test_a_word_without_its_quotes(path):
    result, _ = refreshed(write_book(path, {"A1": "=ALM_PV(5%,1,mid)"}))
    assert "the name mid is not defined" in result.output


def test_a_users_results_and_checks_are_printed(path):
    cells = {**FLOWS, "B1": [["Value", '=ALM_PV(0,A1:A2,"mid")'], ["Adds up", "=C1=201"]]}
    write_book(path, cells, {"alm_checks": "=Data!$B$2:$C$2"})
    result = run("refresh", path)
    assert result.exit_code == 1
    assert "Data!C1  Value  200" in result.output
    assert "FAIL  Data!C2  Adds up" in result.output
    assert stored(path)["C1"].value == 0


def test_a_failed_call_does_not_vanish_from_a_sumif(path):
    cells = {"A1": ["x", "x"], "B1": [100, '=ALM_PV(5,1,"mid")'], "C1": '=SUMIF(A1:A2,"x",B1:B2)'}
    result, sheet = refreshed(write_book(path, cells))
    assert sheet["C1"].data_type == "e"
    assert "its SUMIF covers the error in Data!B2" in result.output


def test_an_offset_is_withdrawn_only_if_it_could_reach_what_was_not_calculated(path):
    cells = {
        **FLOWS,
        "B3": "=BDP(1)",
        "D1": ["=SUM(OFFSET(A1,0,0,9,1))", "=SUM(OFFSET(B1,0,0,9,1))"],
    }
    result, sheet = refreshed(write_book(path, cells))
    assert values(sheet, "D1:D2") == [200, "#N/A"]
    assert "it depends on Data!B3" in result.output


def test_why(path):
    cells = {
        "A1": ["=ALM_PV(5,100,1)", "=1/0", 7],
        "B1": ["=ALM_WHY(A1)", "=[1]!ALM_WHY(A2)", '=ALM_WHY(A3)&"."'],
    }
    _, sheet = refreshed(write_book(path, cells))
    assert sheet["B1"].value == "rate is 5; did you mean 5%?"
    assert sheet["B2"].value.startswith("No ALM_ call in that cell failed")
    assert sheet["B3"].value == "."


@pytest.mark.parametrize("address", ["F1:N2501", "F1#F1"])
def test_a_result_of_over_ten_thousand_cells(tmp_path, address):
    holdings = [
        ["maturity", "coupon", "face", "price"],
        *[[46402, 0.05, n + 1, 100] for n in range(2500)],
    ]
    cells = {"A1": holdings, address: "=ALM_BONDS(45672,A1:D2501)", "P1": "=SUM(N2:N2501)"}
    if "#" in address:
        cells["P2#P2"] = "=ROWS(_xlfn.ANCHORARRAY(F1))"
    result, sheet = refreshed(write_book(tmp_path / "b.xlsx", cells))
    assert result.exit_code == 0, result.output
    assert [sheet["P1"].value, sheet["N2501"].value] == pytest.approx([2500 * 2501 / 2, 2500])
    assert "#" not in address or sheet["P2"].value == 2501
