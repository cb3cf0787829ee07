"""Formulas of one form share a translation, which has to be the one that each would get alone."""

import pytest

from alm_xl.workbook.addresses import Area, Place
from alm_xl.workbook.model import Book, Formula, Kind, Sheet, Table
from alm_xl.workbook.package import Package
from alm_xl.workbook.reading import read_book
from alm_xl.workbook.syntax import Unsupported
from alm_xl.workbook.translation import Translation
from alm_xl.workbook.translator import Translator
from tests.support.books import WORKBOOKS

FORMS = """
A@*2+$B$1
SUM(A$1:A@)&"A@"&" (B@) "
A@:A9*2
IF(A@>'It''s {0}'!B@,'A1+B2'!C@,Other!A@)
SUM(A@:INDEX(B:B,C@))
SUM($A$1:INDEX($B$1:$B$9,C@))
SUM(Other:Last!A@)
ALM_PV(A@,{1;2},"end")+ALM_PV(A@,B1:B@,"mid")
above+A@
fixed*A@
Bonds[@Face]+A@
this_row+A@
OFFSET(A@,1,0)
INDIRECT("B"&A@)
LOG10(A@)+1E@
Gone!A@+XFD104817@
SUM(A@ B@)
ALM_WHY(A@)
SUBTOTAL(9,A1:A@)
LET(x,A@,x+B@)
""".strip().splitlines()


def outcome(translate, *arguments):
    try:
        t = translate(*arguments)
    except Unsupported as obstacle:
        return str(obstacle)
    text = t.text.replace("$", "")
    return text, t.precedents, t.reach, t.functions, t.doubtful, t.may_be_array, t.is_one_call


def assert_as_alone(book):
    shared = Translator(book)
    for tag, place in enumerate(book.formulas):
        assert outcome(shared, place, tag) == outcome(Translation, book, place, tag), place


@pytest.mark.parametrize("form", FORMS)
def test_awkward_forms(form):
    book = Book(sheets={n: Sheet(n) for n in ("S", "It's {0}", "A1+B2", "Other", "Last")})
    names = {"above": "S!A1048576", "fixed": "S!$A$3", "this_row": "Bonds[[#This Row],[Face]]"}
    book.names = {("", name): text for name, text in names.items()}
    book.tables = {"bonds": Table(Area("S", 1, 5, 9, 5), ["face"], 1, 0)}
    for sheet in ("S", "It's {0}"):
        for row in range(1, 7):
            text = form.replace("@", str(row)).replace(f"[{row}", "[@")
            place = Place(sheet, row, 8)
            book.formulas[place] = Formula(text, Kind.ORDINARY, place.area())
    assert_as_alone(book)


def test_a_shipped_audit_edition():
    assert_as_alone(read_book(Package.open(WORKBOOKS / "audit" / "duration_gap.xlsx")))
