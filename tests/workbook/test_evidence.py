"""A value that Excel stored is evidence, and refresh is a guest in the file."""

import re
import shutil

import pytest
from pytest import approx

from alm_xl.templates import WORKBOOKS as NAMES
from alm_xl.workbook import evaluator
from alm_xl.workbook.calculation import calculate
from alm_xl.workbook.package import Package
from alm_xl.workbook.reading import read_book
from tests.support.books import (
    WORKBOOKS,
    Named,
    asks_excel,
    parts,
    refreshed,
    replace_in_part,
    run,
    saved_by_excel,
    stored,
    with_inputs,
)
from tests.support.office import recalculated

SHEET = "xl/worksheets/sheet1.xml"
FLOWS = {"A1": [-100, 60, None, None, 60]}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def assert_untouched(path):
    assert parts(path.with_stem("out"))[SHEET] == parts(path)[SHEET]


@pytest.mark.parametrize(
    ("formula", "value", "is_reproduced"),
    [
        ("=IRR(A1:A5)", 0.1306623862918, False),
        ("=PRICE(DATE(2019,12,31),DATE(2022,6,30),0.05,0.06,100,2,3)", 97.710146, True),
        (
            '=IFERROR(VLOOKUP("US",{"Aruba",1;"Andorra",2;"Chile",3;"US",4;"Zambia",5},2),0)',
            4,
            False,
        ),
        ("=CEILING(-2.5,-2)", -4, True),
        ("=_xlfn.BINOM.DIST(0,10,0,FALSE)", 1, False),
        ('="1,000"+1', 1001, False),
        ("=Premium(A1)", 7, False),
        ('=DATEVALUE("29-Feb-1900")', 60, False),
        ("=COUNTIF(A1:A5,NA())", 0, False),
    ],
)
def test_excels_value_stands_and_its_dependents_use_it(path, formula, value, is_reproduced):
    saved_by_excel(path, {**FLOWS, "B1": (formula, value), "B2": ("=B1*2", 2 * value)})
    result, _ = refreshed(path)
    assert_untouched(path)
    assert result.exit_code == (not is_reproduced), result.output
    assert ("Data!B1" in result.output) == asks_excel(path.with_stem("out")) == (not is_reproduced)


def test_a_formula_with_no_stored_value_uses_the_kept_ones(path):
    saved_by_excel(path, {**FLOWS, "B1": ("=IRR(A1:A5)", 0.25), "B2": ("=ALM_PV(B1,100,1)", 9)})
    replace_in_part(path, "<v>9</v>", "")
    assert refreshed(path)[1]["B2"].value == approx(80)


def test_nan_is_never_written(path):
    saved_by_excel(path, {"A1": ("=_xlfn.BINOM.DIST(0,10,0,FALSE)", 9), "A2": ("=1", 1)})
    replace_in_part(path, "<v>9</v>", "")
    result, sheet = refreshed(path)
    assert sheet["A1"].value == "#N/A" and "no number" in result.output


MODEL = {
    "A1": 5,
    "B1": ("=A1*2", 10),
    "C1": ("=Premium(B1)", 33),
    "D1": ("=IFERROR(C1,0)+1", 34),
    "E1": ("=Premium(A2)", 44),
    "F1": ("=SUM(E1,B1)", 54),
    "G1": ("=_xlfn.STDEV.P(B1,0)", 5),
}


def test_only_a_change_upstream_makes_a_kept_value_stale(path):
    replace_in_part(saved_by_excel(path, MODEL), '<v>5</v></c><c r="B1"', '<v>6</v></c><c r="B1"')
    result, sheet = refreshed(path)
    assert [cell.value for cell in sheet[1]] == [6, 12, "#N/A", "#N/A", 44, 56, 6]
    assert (
        "stale: the function PREMIUM is available only in Excel, and Data!B1 has changed"
        in result.output
    )
    assert "B1 stored 10, but its inputs give 12" in result.output
    assert re.search(r"not tested against Excel: 1\n  Data!G1", result.output)
    again = path.with_stem("out")
    assert run("refresh", again, "-o", again).exit_code == 1
    assert [cell.value for cell in stored(again)[1]] == [6, 12, "#N/A", "#N/A", 44, 56, 6]


def test_a_second_refresh_harms_no_more_than_the_first(path):
    saved_by_excel(path, {"A1": ("=Rate(1)", "#N/A"), "A2": ('=IFERROR(A1,"none")', "none")})
    replace_in_part(path, "Rate(", "Quote(")
    for _ in range(2):
        assert run("refresh", path, "-o", path).exit_code == 1
        assert stored(path)["A2"].value == "none"


@pytest.mark.parametrize(("rate", "expected"), [(2, [20, 30, 50]), (3, ["#N/A"] * 3)])
def test_a_data_table(path, rate, expected):
    cells = {"A1": rate, "C1": ("=A1*10", 20), "B2": [2, 3], "C2": ("=0", 20), "C3": 30}
    saved_by_excel(path, cells | {"D1": ("=SUM(C2:C3)", 50)})
    replace_in_part(path, "<f>0</f>", '<f t="dataTable" ref="C2:C3" dt2D="0" dtr="0" r1="A1"/>')
    _, sheet = refreshed(path)
    assert [sheet[cell].value for cell in ("C2", "C3", "D1")] == expected


def test_iteration_keeps_its_values_and_feeds_what_follows(path):
    cells = {
        "A1": 100,
        "A2": ("=A1+A3", 125),
        "A3": ("=0.2*A2", 25),
        "B1": 3,
        "B2": ("=A2*B1", 250),
    }
    result, sheet = refreshed(saved_by_excel(path, cells))
    assert [sheet[cell].value for cell in ("A2", "A3", "B2")] == [125, 25, 375]
    assert "Data!A2:A3\n      it is part of a circular reference" in result.output


def test_a_kept_spill_is_still_a_spill(path):
    def add(_, sheet):
        sheet.write_dynamic_array_formula("A1:A3", "=Curve(1)", None, 1)
        sheet.write_column("A2", [2, 3])

    saved_by_excel(path, {"B1": ("=SUM(_xlfn.ANCHORARRAY(A1))*C1", 6), "C1": 2}, extra=add)
    assert refreshed(path)[1]["B1"].value == 12


def test_rounding_and_chance_change_nothing(path):
    cells = {
        "A1": 0.1,
        "A2": ("=A1*3-0.3", 0),
        "A3": ("=RAND()", 0.5),
        "A4": ("=A3+1/3", 0.833333333333333),
    }
    assert refreshed(saved_by_excel(path, cells))[0].exit_code == 0
    assert_untouched(path)


@pytest.mark.parametrize(
    ("formula", "stale", "value"),
    [("=A2/A1", 1, 1.02), ("=VLOOKUP(A1,A1:B2,2,FALSE)", 0.07, 0.08)],
)
def test_large_operands_hide_no_change_in_a_small_result(path, formula, stale, value):
    saved_by_excel(path, {"A1": [5e12, 5.1e12], "B1": 0.08, "C1": (formula, stale)})
    assert refreshed(path)[1]["C1"].value == approx(value)


@pytest.mark.parametrize("criterion", ["6%", ">1/1/2020"])
def test_a_criterion_that_only_excel_reads_keeps_its_value(path, criterion):
    saved_by_excel(path, {"A1": [0.06, 45000], "B1": (f'=COUNTIF(A1:A2,"{criterion}")', 1)})
    assert refreshed(path)[1]["B1"].value == 1


def test_a_small_change_to_a_large_total_is_carried(path):
    saved_by_excel(path, {"A1": [2e10, 1], "A3": ("=SUM(A1:A2)", 2e10)})
    result, sheet = refreshed(path)
    assert (result.exit_code, sheet["A3"].value) == (0, 2e10 + 1)
    assert not asks_excel(path.with_stem("out"))


def test_excels_errors_are_listed_apart_from_ours(path):
    result, _ = refreshed(
        saved_by_excel(path, {"A1": ("=1/0", "#DIV/0!"), "A2": ("=ALM_PV(5,1,1)", 1)})
    )
    assert result.exit_code == 1
    assert "Errors that the file had already: 1\n  Data!A1" in result.output
    assert "Failing cells: 1\n  Data!A2" in result.output


def test_one_formula_that_stops_the_engine(path, monkeypatch):
    enter = evaluator.Evaluator._enter

    def failing(self, tag, place, *rest):
        if place.a1 == "C1":
            raise RuntimeError("out of range")
        enter(self, tag, place, *rest)

    monkeypatch.setattr(evaluator.Evaluator, "_enter", failing)
    cells = {"A1": 4, "B1": ("=A1", 3), "C1": ("=1+1", 9), "D1": ("=B1+C1", 12)}
    result, sheet = refreshed(saved_by_excel(path, cells))
    assert [cell.value for cell in sheet[1]] == [4, 4, 9, 13] and "out of range" in result.output


def test_precision_as_displayed_keeps_every_value(path):
    saved_by_excel(path, {"A1": ("=1/3", 0.33)})
    replace_in_part(path, "<calcPr", '<calcPr fullPrecision="0"', "xl/workbook.xml")
    assert "precision as displayed" in refreshed(path)[0].output
    assert_untouched(path)


def test_a_long_report_is_cut_unless_all_is_asked_for(path):
    saved_by_excel(path, {f"A{2 * n}": (f"=Macro{n % 12}x(1)", n) for n in range(1, 121)})
    short, whole = run("refresh", path).output, run("refresh", path, "--all").output
    assert "calculated here: 120" in short and "--all" in short and short.count("Data!") == 8 * 4
    assert whole.count("Data!") == 120


@pytest.mark.parametrize("name", NAMES)
def test_a_template_has_only_trusted_functions_and_is_fresh(name):
    calculation = calculate(read_book(Package.open(WORKBOOKS / f"{name}.xlsx")))
    assert not calculation.needs_excel
    assert not any(translation.doubtful for translation in calculation.translations.values())


def by_xml(source, target):
    shutil.copy(source, target)
    book = read_book(Package.open(target))
    sheet, cell = book.names["", "market_rate"].replace("$", "").split("!")
    part = book.sheets[sheet].part
    old = re.search(rf'<c r="{cell}"[^>]*><v>[^<]*', parts(target)[part].decode())[0]
    replace_in_part(target, old, old.rpartition(">")[0] + ">0.07", part)
    return target


def by_libreoffice(source, target):
    return recalculated(by_xml(source, target))[0]


@pytest.mark.parametrize(
    "edit", [by_xml, pytest.param(by_libreoffice, marks=pytest.mark.conformance)]
)
def test_an_input_flows_through_a_template_however_it_was_changed(edit, tmp_path):
    template = WORKBOOKS / "hodes_feldblum.xlsx"
    books = [
        with_inputs(template, tmp_path / "fresh.xlsx", market_rate=0.07),
        edit(template, tmp_path / "edited.xlsx"),
    ]
    for book in books:
        result = run("refresh", book, "-o", book)
        assert result.exit_code == 0, result.output
    fresh, edited, shipped = (Named(book)["alm_results"] for book in (*books, template))
    assert edited == approx(fresh) and edited != approx(shipped)
