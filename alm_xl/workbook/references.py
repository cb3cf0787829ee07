"""What a reference in a formula stands for: cells, or the formula behind a name."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from alm_xl.workbook.addresses import LAST_COLUMN, LAST_ROW, Area, Place, area_of
from alm_xl.workbook.model import Book, Kind, Table
from alm_xl.workbook.syntax import (
    Call,
    Expression,
    Token,
    Unsupported,
    copied,
    parse,
    significant,
    spelled,
    split_reference,
)

_RANGE_OPERATOR = Token("operator", ":")
_FIXED_BLOCK = re.compile(r"('[^']+'|\w+)!\$[A-Z]+\$\d+(:\$[A-Z]+\$\d+)?")
_TABLE_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]")


def resolve(book: Book, place: Place, text: str) -> list[Area] | Expression | str:
    """Areas (several for a span of sheets), a name's formula, or an error value."""
    sheet, body = split_reference(text)
    if sheet == "[0]":
        return _named(book, "", place, body)
    if sheet and "[" in sheet:
        raise Unsupported("it refers to another workbook")
    if "[" in body or body.casefold() in book.tables:
        return _in_table(book, place, body)
    first, _, last = (sheet or place.sheet).partition(":")
    start, end = book.sheet_called(first), book.sheet_called(last or first)
    if start is None or end is None:
        if re.search(r"\.xl\w+$", first, re.IGNORECASE):
            raise Unsupported("it refers to another workbook")
        return "#REF!"
    if body.upper() == "#REF!":
        return "#REF!"
    area = area_of(start, body)
    if area is None:
        if ":" in body:
            raise Unsupported(f"the reference {text} is of a kind that only Excel reads")
        return _named(book, start, place, body)
    if start == end:
        return [area]
    tabs = list(book.sheets)
    low, high = sorted((tabs.index(start), tabs.index(end)))
    return [area._replace(sheet=tab) for tab in tabs[low : high + 1]]


def areas_read(book: Book, place: Place) -> list[Area]:
    """All the cells that a formula may use, even one that cannot be calculated here."""
    formula = book.formulas[place]
    if formula.kind is Kind.DATA_TABLE:
        area = formula.area
        above, beside = max(area.top - 1, 1), max(area.left - 1, 1)
        edges = [
            area._replace(top=above, bottom=above, left=beside),
            area._replace(left=beside, right=beside),
        ]
        return [edge for edge in edges if not edge.overlaps(area)]
    with suppress(Unsupported, RecursionError):
        return list(_areas_in(book, place, parse(formula.text), set()))
    return []


def _areas_in(book: Book, place: Place, expression: Expression, names: set[str]) -> Iterator[Area]:
    starts: list[Area] = []
    for before, item in pairwise((None, *significant(expression))):
        assert item
        if item != _RANGE_OPERATOR:
            areas = list(_areas_of(book, place, item, names))
            starts = starts * (before == _RANGE_OPERATOR) + areas[:1]
            yield from (*areas, *spanned(starts))


def _areas_of(book: Book, place: Place, item: Token | Call, names: set[str]) -> Iterator[Area]:
    """`names` have been followed already, and may be circular."""
    if isinstance(item, Call):
        inner = [area for part in item.arguments for area in _areas_in(book, place, part, names)]
        yield from inner
        if item.name in ("OFFSET", "INDIRECT"):
            yield from reach(book, item.name, [spelled(a).strip() for a in item.arguments], inner)
        text = item.spelling * (("", item.spelling.casefold()) in book.names)
    else:
        text = item.text * (item.kind == "reference")
    with suppress(Unsupported):
        target = resolve(book, place, text) if text and text not in names else ""
        if isinstance(target, tuple):
            names.add(text)
            yield from _areas_in(book, place, target, names)
        elif isinstance(target, list):
            yield from target


def spanned(ends: list[Area]) -> list[Area]:
    """The block that a colon makes of two references, such as A1:INDEX(C:C,5)."""
    if len(ends) < 2 or ends[0].sheet != ends[-1].sheet:
        return []
    _, top, left, bottom, right = zip(*ends, strict=True)
    return [Area(ends[0].sheet, min(top), min(left), max(bottom), max(right))]


def reach(book: Book, function: str, arguments: list[str], used: list[Area]) -> list[Area]:
    """The cells that OFFSET or INDIRECT may use, given those that its arguments name."""
    if function == "INDIRECT" or not used:
        return [Area(sheet, 1, 1, LAST_ROW, LAST_COLUMN) for sheet in book.sheets]
    _, down, right, height, width, *_ = arguments + [""] * 4
    area = used[0]
    if not (down in ("", "0") and height in ("", "1")):
        area = area._replace(top=1, bottom=LAST_ROW)
    if not (right in ("", "0") and width in ("", "1")):
        area = area._replace(left=1, right=LAST_COLUMN)
    return [area]


def indirect_target(book: Book, place: Place, call: Call) -> str | None:
    """The text of INDIRECT("..."), if it is a block of cells or a name for one."""
    if call.name != "INDIRECT" or len(call.arguments) > 1:
        return None
    match significant(call.arguments[0]):
        case (Token("literal", quoted),) if re.fullmatch(r'"[^"]+"', quoted):
            target = resolve(book, place, quoted[1:-1])
        case _:
            return None
    match target:
        case [Area()] | [Token("reference", _)]:
            return quoted[1:-1]
    return None


def named_area(book: Book, name: str) -> Area | None:
    """The cells of a workbook-wide name that is a plain reference."""
    sheet, body = split_reference(book.names.get(("", name.casefold()), ""))
    tab = book.sheet_called(sheet) if sheet else None
    return area_of(tab, body) if tab else None


def _named(book: Book, scope: str, place: Place, name: str) -> Expression | str:
    definition = book.names.get((scope, name.casefold())) or book.names.get(("", name.casefold()))
    if not definition:
        return "#NAME?"
    # A name's relative references are stored as seen from A1.
    if not _FIXED_BLOCK.fullmatch(definition):
        definition = copied(definition, place.row - 1, place.column - 1)
    return parse(definition)


def _in_table(book: Book, place: Place, text: str) -> list[Area] | str:
    name, bracket, selector = text.partition("[")
    table = book.tables.get(name.casefold()) if name else _table_around(book, place)
    if table is None:
        return "#NAME?"
    selector = re.sub(r"^\[@(.*)\]$", _this_row, bracket + selector)
    selector = re.sub(r"(?<=\],)([^\[\]]+)(?=\]$)", r"[\1]", selector)
    items = [item.strip().casefold() for item in _TABLE_ITEM.findall(selector)]
    columns = [re.sub("'(.)", r"\1", item) for item in items if item and not item.startswith("#")]
    known = [column.strip() for column in table.columns]
    if any(column not in known for column in columns):
        return "#REF!"
    offsets = [known.index(column) for column in columns] or [0, len(known) - 1]
    area = table.area
    top, bottom = area.top + table.header_rows, area.bottom - table.total_rows
    if "#this row" in items and not top <= place.row <= bottom:
        return "#VALUE!"
    spans = {
        "#all": (area.top, area.bottom),
        "#data": (top, bottom),
        "#headers": (area.top, top - 1),
        "#totals": (bottom + 1, area.bottom),
        "#this row": (place.row, place.row),
    }
    chosen = [spans[item] for item in items if item in spans] or [spans["#data"]]
    top, bottom = min(span[0] for span in chosen), max(span[1] for span in chosen)
    if top > bottom:
        return "#REF!"
    return [Area(area.sheet, top, area.left + min(offsets), bottom, area.left + max(offsets))]


def _this_row(match: re.Match[str]) -> str:
    columns = match[1] if match[1].startswith("[") else f"[{match[1]}]"
    return f"[[#This Row],{columns}]"


def _table_around(book: Book, place: Place) -> Table | None:
    return next((t for t in book.tables.values() if t.area.overlaps(place.area())), None)
