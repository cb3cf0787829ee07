"""A book's file with calculated values in place of the stored ones."""

from lxml import etree

from alm_xl.workbook.calculation import Calculation
from alm_xl.workbook.model import Book, Kind
from alm_xl.workbook.package import namespace_of, serialised, zipped
from alm_xl.workbook.sheet_xml import SheetEditor

# The children of <workbook> that the schema puts before <calcPr>, last first.
_BEFORE_CALCULATION = ("definedNames", "externalReferences", "functionGroups", "sheets")


def with_values(calculation: Calculation) -> bytes:
    """Parts that hold no changed value keep their bytes."""
    book = calculation.book
    editors = {name: SheetEditor(sheet) for name, sheet in book.sheets.items()}
    for place, formula in book.formulas.items():
        if formula.kind is Kind.DYNAMIC_ARRAY:
            editors[place.sheet].set_array_area(calculation.areas[place])
            for cell in formula.area.places():
                if cell not in calculation.values:
                    editors[place.sheet].set_value(cell, None)
    for place, value in calculation.values.items():
        stored = book.stored.get(place)
        if type(value) is not type(stored) or value != stored:
            editors[place.sheet].set_value(place, value)
    parts = dict(book.package.parts)
    for name, editor in editors.items():
        if editor.changed:
            parts[book.sheets[name].part] = serialised(book.sheets[name].root)
    if calculation.needs_excel:
        parts[book.part] = _recalculating_on_open(book)
    return zipped(parts)


def _recalculating_on_open(book: Book) -> bytes:
    root = book.package.xml(book.part)
    settings = root.find("{*}calcPr")
    if settings is None:
        settings = etree.Element(namespace_of(root) + "calcPr")
        earlier = (element for tag in _BEFORE_CALCULATION for element in root.iterfind("{*}" + tag))
        next(earlier).addnext(settings)
    settings.set("fullCalcOnLoad", "1")
    return serialised(root)
