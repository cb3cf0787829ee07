"""A book's file with calculated values in place of the stored ones."""

from lxml import etree

from alm_xl.workbook.calculation import Calculation
from alm_xl.workbook.model import Kind, Sheet
from alm_xl.workbook.outgrown import refit
from alm_xl.workbook.package import Element, namespace_of, serialised, zipped
from alm_xl.workbook.sheet_xml import SheetEditor

# The children of <workbook> that the schema puts before <calcPr>, last first.
_BEFORE_CALCULATION = ("definedNames", "externalReferences", "functionGroups", "sheets")


def with_values(calculation: Calculation) -> bytes:
    """Parts that hold no changed value keep their bytes."""
    book = calculation.book
    parts = book.package.parts | refit(calculation)
    parts |= {sheet.part: serialised(sheet.root) for sheet in store_values(calculation)}
    if calculation.needs_excel:
        root = etree.fromstring(parts[book.part])
        recalculate_on_open(root)
        parts[book.part] = serialised(root)
    return zipped(parts)


def store_values(calculation: Calculation) -> list[Sheet]:
    """In the XML of the sheets that were read from a file. Gives those that changed."""
    book = calculation.book
    editors = {name: SheetEditor(sheet) for name, sheet in book.sheets.items() if sheet.part}
    for place, formula in book.formulas.items():
        if formula.kind is Kind.DYNAMIC_ARRAY:
            editors[place.sheet].set_array_area(calculation.areas[place])
            for cell in formula.area.places():
                if cell not in calculation.values:
                    editors[place.sheet].set_value(cell, None)
    for place, value in calculation.values.items():
        stored = book.stored.get(place)
        if place.sheet in editors and (type(value) is not type(stored) or value != stored):
            editors[place.sheet].set_value(place, value)
    return [book.sheets[name] for name, editor in editors.items() if editor.changed]


def recalculate_on_open(root: Element) -> None:
    settings = root.find("{*}calcPr")
    if settings is None:
        settings = etree.Element(namespace_of(root) + "calcPr")
        earlier = (element for tag in _BEFORE_CALCULATION for element in root.iterfind("{*}" + tag))
        next(earlier).addnext(settings)
    settings.set("fullCalcOnLoad", "1")
