"""From a package's XML to a Book."""

import datetime as dt
import math
import re
from collections.abc import Callable

from alm_xl.cells.dates import DAYS_1900_TO_1904
from alm_xl.cells.grid import DAY_ZERO
from alm_xl.cells.limits import MOST_CELLS
from alm_xl.files import UnusableFile
from alm_xl.workbook.addresses import Area, Place, area_of, column_letters, column_number, new_place
from alm_xl.workbook.model import (
    NOT_CALCULATED,
    NOT_RUN,
    Book,
    ErrorValue,
    Formula,
    Kind,
    Sheet,
    Table,
    Value,
)
from alm_xl.workbook.package import Element, Package, namespace_of, unescaped
from alm_xl.workbook.syntax import copied

_TRUE = ("1", "true")
_ADDRESS = re.compile(r"([A-Za-z]{1,3})([1-9]\d{0,6})")
_COLUMNS = {column_letters(column): column for column in range(1, 703)}
# The mark of XlsxWriter, which stores 0 for a formula that it has not calculated.
_XLSXWRITER = "124519"


def read_book(package: Package, progress: Callable[[str], object] = lambda step: None) -> Book:
    parts = package.related("", "officeDocument")
    if parts and parts[0].endswith(".bin"):
        raise UnusableFile(f"{package.name} is a binary .xlsb workbook; save it as .xlsx or .xlsm.")
    if not parts or not str((root := package.xml(parts[0])).tag).endswith("}workbook"):
        raise UnusableFile(f"{package.name} is not an Excel workbook; save it as .xlsx or .xlsm.")
    book = Book(package, parts[0])
    try:
        _read_workbook(book, root, progress)
    except (ValueError, LookupError) as error:
        raise package.damaged(" ".join(str(error).split())[:120]) from None
    return book


def _read_workbook(book: Book, root: Element, progress: Callable[[str], object]) -> None:
    package = book.package
    book.dates_from_1904 = any(e.get("date1904") in _TRUE for e in root.iterfind("{*}workbookPr"))
    book.rounds_as_displayed = any(
        e.get("fullPrecision", "1") not in _TRUE for e in root.iterfind("{*}calcPr")
    )
    for settings in root.iterfind("{*}calcPr"):
        if settings.get("fullCalcOnLoad") in _TRUE:
            unset: list[Value] = [0.0, NOT_RUN] * (settings.get("calcId") == _XLSXWRITER)
            book.placeholders = (None, NOT_CALCULATED, *unset)
    strings = [
        _text(item)
        for part in package.related(book.part, "sharedStrings")
        for item in package.xml(part).iterfind("{*}si")
    ]
    links = package.relationships(book.part)
    tabs = []
    for entry in root.iterfind("{*}sheets/{*}sheet"):
        tabs.append(name := unescaped(entry.attrib["name"]))
        link = links.get(next((v for k, v in entry.items() if k.endswith("}id")), ""))
        if link is None and entry.get("state") != "veryHidden":
            raise ValueError(f"the sheet {name} is missing")
        if link and link.kind == "worksheet":
            progress(f"Reading sheet {len(tabs)}")
            book.sheets[name] = sheet = Sheet(name, link.target, package.xml(link.target))
            _read_cells(book, sheet, strings)
            _read_layout(book, sheet)
    for entry in root.iterfind("{*}definedNames/{*}definedName"):
        scope = entry.get("localSheetId")
        key = (tabs[int(scope)] if scope else "", entry.attrib["name"].casefold())
        book.names[key] = (entry.text or "").removeprefix("=")


def _text(item: Element) -> str:
    """Plain or rich text, without phonetic guides."""
    if len(item) == 1 and str(item[0].tag).endswith("}t"):
        return unescaped(item[0].text or "")
    runs = [*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")]
    return unescaped("".join(run.text or "" for run in runs))


def _area(sheet: Sheet, text: str) -> Area:
    area = area_of(sheet.name, text)
    if area is None:
        raise ValueError(f"{text!r} on {sheet.name} is no address")
    return area


def _read_cells(book: Book, sheet: Sheet, strings: list[str]) -> None:
    namespace = namespace_of(sheet.root)
    formula_tag, value_tag = namespace + "f", namespace + "v"
    written: dict[Place, Element] = {}
    name, elements, row = sheet.name, sheet.elements, 0
    for row_element in sheet.root.iterfind("{*}sheetData/{*}row"):
        row, column = int(row_element.get("r") or row + 1), 0
        digits = str(row)
        sheet.has_hidden_rows |= row_element.get("hidden") in _TRUE
        for cell in row_element.iterchildren(namespace + "c"):
            text = cell.get("r", "")
            if (
                column_given := _COLUMNS.get(text.removesuffix(digits))
                if text[-1:].isdigit()
                else 0
            ):
                place = new_place((name, row, column := column_given))
            elif address := _ADDRESS.fullmatch(text):
                place = Place(name, int(address[2]), column := column_number(address[1]))
            else:
                place = Place(name, row, column := column + 1)
            elements[place] = cell
            stored = formula = None
            for child in cell:
                if (tag := child.tag) == value_tag:
                    stored = child.text
                elif tag == formula_tag and (child.text or child.get("t")):
                    formula = written[place] = child
            if (value := _value(book, cell, stored, strings)) is not None:
                (book.constants if formula is None else book.stored)[place] = value
    _read_formulas(book, sheet, written)


def _value(book: Book, cell: Element, stored: str | None, strings: list[str]) -> Value:
    kind = cell.get("t")
    if kind is None and stored and math.isfinite(number := float(stored)):
        return number
    if kind == "inlineStr":
        return next((_text(item) for item in cell.iterfind("{*}is")), None)
    if kind == "str":
        return unescaped(stored or "")
    if not stored:
        return None
    if kind == "s":
        return strings[int(stored)]
    if kind == "b":
        return stored in _TRUE
    if kind == "e":
        return ErrorValue(stored)
    if kind == "d":
        moment = dt.datetime.fromisoformat(
            ("" if "-" in stored else "1899-12-30T") + stored.strip("TZ")
        )
        days = (moment.replace(tzinfo=None) - DAY_ZERO) / dt.timedelta(days=1)
        return days - DAYS_1900_TO_1904 * (book.dates_from_1904 and days >= 1)
    number = float(stored)
    return number if math.isfinite(number) else ErrorValue("#NUM!")


def _read_formulas(book: Book, sheet: Sheet, written: dict[Place, Element]) -> None:
    masters = {
        element.get("si"): (place, element.text)
        for place, element in written.items()
        if element.get("t") == "shared" and element.text
    }
    for place, element in written.items():
        text, form = element.text or "", element.get("t")
        kind, area = Kind.ORDINARY, place.area()
        if form == "shared" and not text:
            if element.get("si") not in masters:
                raise ValueError(f"the formula that {place} shares is missing")
            origin, master = masters[element.get("si")]
            text = copied(master, place.row - origin.row, place.column - origin.column)
        elif form in ("array", "dataTable"):
            area = _area(sheet, element.get("ref") or place.a1)
            if area.first != place or area.height * area.width > MOST_CELLS:
                raise ValueError(f"the array at {place} claims {area.a1}")
            dynamic = sheet.elements[place].get("cm", "0") != "0"
            kind = Kind.DYNAMIC_ARRAY if dynamic else Kind.LEGACY_ARRAY
            kind = Kind.DATA_TABLE if form == "dataTable" else kind
            # What is stored under an array is its old result, not input.
            for covered in area.places():
                if covered in book.constants:
                    book.stored[covered] = book.constants.pop(covered)
        book.formulas[place] = Formula(text.removeprefix("="), kind, area)


def _read_layout(book: Book, sheet: Sheet) -> None:
    for merge in sheet.root.iterfind("{*}mergeCells/{*}mergeCell"):
        sheet.merged.append(_area(sheet, merge.attrib["ref"]))
    for part in book.package.related(sheet.part, "table"):
        table = book.package.xml(part)
        columns = table.iterfind("{*}tableColumns/{*}tableColumn")
        book.tables[table.attrib["displayName"].casefold()] = Table(
            _area(sheet, table.attrib["ref"]),
            [unescaped(column.attrib["name"]).casefold() for column in columns],
            int(table.get("headerRowCount", "1")),
            int(table.get("totalsRowCount", "0")),
        )
