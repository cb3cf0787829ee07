"""The add-in's own logic: calls, errors and repairs."""

import datetime as dt

import pytest

from alm_xl.functions import CATALOGUE
from tests.addin.excel_model import FORMULAS, OUR_COPY, Excel


@pytest.fixture
def excel():
    excel = Excel()
    excel.do(
        "Answer = 42",
        'Range("A2").Value = 99.123456',
        'Range("A2").NumberFormat = "$0.00"',
        'Range("A3").Value = 7',
    )
    return excel


def test_every_wrapper_asks_for_its_own_function_with_every_argument(excel):
    for name, function in CATALOGUE.items():
        count = len(function.arguments)
        assert excel(f"{name}({', '.join(map(str, range(count)))})") == 42
        assert excel("Asked") == f"alm_xl.udfs.{name}"
        assert excel("Received") == list(range(count))


def test_ranges_pass_as_value2_and_omissions_as_blanks(excel):
    excel.do(
        'Range("A3").NumberFormat = "yyyy-mm-dd"',
        'x = ALM_EFFDUR(0.05, Range("A2:A3"), , Range("Z9"))',
    )
    assert excel("Received(1)") == [[99.123456], [7]]
    assert [excel(f"TypeName(Received({i}))") for i in (0, 2, 3, 6)] == [
        "Double",
        "Empty",
        "Empty",
        "Empty",
    ]
    assert excel("TypeName(Received(1)(2, 1))") == "Double"


def test_a_whole_column_is_cut_to_the_used_range_from_its_own_start(excel):
    excel.do('x = ALM_PV(Range("Z:Z"), Range("A:A"), Range("A50:B9000"))')
    assert excel("Received(1)") == [[None], [99.123456], [7]]
    assert excel("UBound(Received(0))") == 3
    assert excel("IsEmpty(Received(2))") is True


def test_error_cells_stay_errors_and_several_areas_become_one(excel):
    excel.do('Range("A3").Formula = "=NA()"', 'x = ALM_PV(Range("A2,A4"), Range("A2:A3"))')
    assert excel("CLng(Received(1)(2, 1))") == 2042
    assert excel("CLng(Received(0))") == 2015


@pytest.mark.parametrize(
    ("code", "number"),
    [("#NUM!", 2036), ("#VALUE!", 2015), ("#N/A", 2042), ("#DIV/0!", 2007), ("#ODD!", 2015)],
)
def test_failures_become_true_errors(excel, code, number):
    excel.do(f'Answer = "{code} the cause."')
    assert excel("IsError(ALM_PV(1))") is True
    assert excel("CLng(ALM_PV(1))") == number


def test_a_table_comes_back_as_it_is(excel):
    excel.do('Answer = Range("A2:A3").Value2')
    assert excel("ALM_PAYOUT(1)") == [[99.123456], [7]]


@pytest.mark.parametrize("symptom", ["FailingCalls", "FailingStarts"])
def test_a_dead_server_is_started_again_within_the_call(excel, symptom):
    excel.do(f"{symptom} = 1")
    assert excel("ALM_PV(1)") == 42
    assert (excel("Starts"), excel("Stops")) == (2, 1)


def test_a_failed_start_is_not_repeated_for_every_cell(excel):
    excel.do("FailingStarts = 2", "x = ALM_PV(1)")
    assert "no DLL" in excel('CallPython("m", "f", Array())')
    assert excel("Starts") == 2
    excel.app.freeze_clock(dt.datetime(2026, 1, 1, 0, 1))
    assert excel("ALM_PV(1)") == 42


def test_why_gives_the_innermost_sentence(excel):
    excel.do(
        'Range("B1").Formula = "=SQRT(-1)"',
        'Set Caller = Range("B1")',
        'Answer = "#NUM! rate is 5; did you mean 5%?"',
        "x = ALM_PV(5)",
        'Answer = "#NUM! flows is #NUM!; correct that cell first."',
        "x = ALM_PV(0.05, x)",
    )
    assert excel('ALM_WHY(Range("B1"))') == "rate is 5; did you mean 5%?"
    assert excel('ALM_WHY(Range("A2"))') == ""
    excel.do('Range("B1").Formula = "=SQRT(-2)"')
    assert excel('ALM_WHY(Range("B1"))').startswith("No ALM_ call in that cell failed")


def test_why_repeats_the_formula_when_nothing_is_remembered(excel):
    excel.do('Range("B1").Formula = "=SQRT(-1)"', "Repeats = True", 'Answer = "#NUM! the cause."')
    assert excel('ALM_WHY(Range("B1"))') == "the cause."


def test_explain_sends_the_outermost_call(excel):
    excel.do('Range("B1").Formula = "=42"')
    assert excel('ALM_EXPLAIN(Range("B1"))').startswith("No ALM_ call was found")
    excel.do("Repeats = True", 'x = ALM_EXPLAIN(Range("B1"))')
    assert excel("Asked") == "alm_xl.addin.commands.steps"
    assert excel("Received") == ["ALM_PV", 0.05, 42, "mid", None]


def test_only_links_to_other_copies_of_the_addin_are_changed(excel):
    theirs = [r"C:\Users\You\ALM_XL.xlam", "https://example.com/sites/alm_xl.xlam"]
    others = [OUR_COPY.upper(), r"C:\rates.xlsx", r"C:\my_alm_xl.xlam"]
    excel.do("Links = Array(" + ", ".join(f'"{link}"' for link in theirs + others) + ")")
    assert excel("RepairWorkbook(ActiveWorkbook)") == 0
    assert excel("Relinked") == "".join(f"{link}>{OUR_COPY};" for link in theirs)
    excel.do('Links = Array("C:\\protected\\alm_xl.xlam")')
    assert excel("RepairWorkbook(ActiveWorkbook)") == 1
    assert "unprotect" in excel("Application.StatusBar")


def test_formulas_written_outside_excel_are_entered_again_unchanged(excel):
    excel.do(*FORMULAS, "ActiveWorkbook.Saved = True")
    assert excel("RepairWorkbook(ActiveWorkbook)") == 0
    assert excel("Entered") == 4
    assert excel('Range("C1").Formula') == "=ALM_PV(1,2,3)"
    assert excel('Range("D2").CurrentArray.Address') == "$D$1:$D$3"
    assert excel("ActiveWorkbook.Saved") is True
    assert (excel("Application.Calculation"), excel("Application.EnableEvents")) == (-4105, True)


def test_in_a_workbook_that_excel_saved_only_name_errors_are_entered_again(excel):
    excel.do(*FORMULAS, f'Links = Array("{OUR_COPY}")', "x = RepairWorkbook(ActiveWorkbook)")
    assert excel("Entered") == 2


def test_other_workbooks_are_untouched(excel):
    excel.do(
        'Range("C1").Value = "ALM_PV(1) is a function"',
        'Range("C2").Formula = "=""see ALM_PV(1)"""',
        'Range("C3").Formula = "=PALM_OIL(1)+ALM_rate"',
        "x = RepairWorkbook(ActiveWorkbook)",
    )
    assert excel("Entered") == 0


def test_the_ribbon_explains_and_the_doctor_speaks_without_python(excel):
    excel.do("AlmExplainError Nothing", "FailingStarts = 9", "AlmDoctor Nothing")
    explained, doctor = (" ".join(map(str, dialog)) for dialog in excel.app.dialogs)
    assert "not an error" in explained
    assert "no DLL" in doctor and r'"C:\home\alm-xl.cmd" doctor' in doctor


@pytest.mark.parametrize("formula", ["=41", "=ROW()+41", "=NA()"])
def test_explain_refuses_a_formula_that_it_cannot_repeat(excel, formula):
    excel.do(f'Range("B1").Formula = "{formula}"', "Repeats = True")
    assert "another result" in excel('ALM_EXPLAIN(Range("B1"))')


def test_why_prefers_the_cells_own_failure_to_one_from_other_arguments(excel):
    excel.do(
        'Range("B1").Formula = "=SQRT(-ROW())"',
        'Remember Range("B1"), "#NUM! its own."',
        "Repeats = True",
        'Answer = "#NUM! another."',
    )
    assert excel('ALM_WHY(Range("B1"))') == "its own."


def test_why_finds_the_corner_of_an_array(excel):
    excel.do('Range("C2:D3").FormulaArray = "=SQRT(-1)"', 'Remember Range("C2"), "#NUM! why."')
    assert excel('ALM_WHY(Range("D3"))') == "why."


def test_a_command_that_crashes_runs_once_even_after_a_dead_server(excel):
    excel.do("FailingCalls = 1", 'Crashing = "start_job"', "AlmDoctor Nothing")
    assert excel("Crashes") == 1
    assert "Traceback" in str(excel.app.dialogs)


def test_a_web_address_is_refused_for_the_audit_edition(excel):
    excel.do('SaveAs = "https://x/a.xlsx"', "AlmAudit Nothing")
    assert "Choose a folder" in str(excel.app.dialogs)


def test_a_formula_in_a_text_cell_stays_a_formula(excel):
    excel.do(FORMULAS[0], 'Range("C1").NumberFormat = "@"')
    assert excel("RepairWorkbook(ActiveWorkbook)") == 0
    assert (excel('Range("C1").HasFormula'), excel('Range("C1").NumberFormat')) == (True, "@")


def test_an_array_that_excel_refuses_is_named_with_its_remedy():
    excel = Excel({"cell.CurrentArray.FormulaArray = cell.FormulaArray": "Err.Raise 1004"})
    excel.do(*FORMULAS)
    assert excel("RepairWorkbook(ActiveWorkbook)") == 1
    assert "D1:D3, press F2" in excel("Application.StatusBar")


def test_a_repair_that_stops_is_counted(excel):
    excel.do("Links = Array(Null)")
    assert excel("RepairWorkbook(ActiveWorkbook, True)") == 1
    assert "stopped" in excel("RepairAdvice()")
