"""ALM_EXPLAIN: a call's workings as values."""

from collections.abc import Sequence
from typing import Any

from alm_xl.audit.blocks import lay_out
from alm_xl.audit.new_sheets import enter
from alm_xl.cells.errors import CellError
from alm_xl.cells.grid import Cells
from alm_xl.cells.results import Rows
from alm_xl.functions.declaration import Function
from alm_xl.workbook.addresses import Place
from alm_xl.workbook.calculation import calculate
from alm_xl.workbook.model import Book, ErrorValue, Sheet
from alm_xl.workings.kit.block import Block
from alm_xl.workings.kit.sampling import Sampling
from alm_xl.workings.kit.source import Source

_SHEET = "Steps"
# Older versions of Excel fail on longer text inside an array.
_LONGEST_TEXT = 255


def explain(function: Function, values: Sequence[Any]) -> Rows:
    try:
        function(*values)
    except CellError as error:
        return [[f"{function.name} gives {error}"[:_LONGEST_TEXT]]]
    sources = {}
    for argument, value in zip(function.arguments, values, strict=False):
        cells = Cells(argument.name, value)
        sources[argument.name] = Source.of([cells.row(row) for row in range(cells.height)] or None)
    entries = lay_out(Block(_SHEET, 1), function, sources, Sampling()).block.entries
    book = Book(sheets={_SHEET: Sheet(_SHEET)})
    enter(book, entries)
    book.constants[Place(_SHEET, 1, 1)] = function.signature
    book.constants[Place(_SHEET, 2, 1)] = " ".join(function.method.split())[:_LONGEST_TEXT]
    area = Place(_SHEET, 1, 1).area(max(p.row for p in entries), max(p.column for p in entries))
    return [
        [
            cell.code if isinstance(cell, ErrorValue) else "" if cell is None else cell
            for cell in row
        ]
        for row in calculate(book).rows(area)
    ]
