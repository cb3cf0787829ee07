"""formualizer, loaded with a book and the catalogue."""

import marshal
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from itertools import chain, groupby
from typing import Any

from alm_xl.cells.errors import CellError, InheritedError
from alm_xl.cells.results import Result
from alm_xl.functions import CATALOGUE
from alm_xl.functions.declaration import Function
from alm_xl.functions.inspectors import EXPLAIN, NO_CALL, NOT_FROM_A_CALL, WHY
from alm_xl.workbook.addresses import LAST_COLUMN, LAST_ROW, Area, Place
from alm_xl.workbook.corrections import new_engine
from alm_xl.workbook.model import Book, ErrorValue, Formula, Kind, Value
from alm_xl.workbook.translation import Translation, spelled

CIRCULAR, NOT_IMPLEMENTED, UNREADABLE = "#CIRC!", "#N/IMPL!", "#ERROR!"
_CODES = {
    "Null": "#NULL!",
    "Div": "#DIV/0!",
    "Value": "#VALUE!",
    "Ref": "#REF!",
    "Name": "#NAME?",
    "Num": "#NUM!",
    "Na": "#N/A",
    "Spill": "#SPILL!",
    "Calc": "#CALC!",
    "Circ": CIRCULAR,
    "NImpl": NOT_IMPLEMENTED,
}
_KINDS = {code: kind for kind, code in _CODES.items()}
_FIT, _TILE, _CELL = "ALMXL_FIT", "ALMXL_TILE", "ALMXL_CELL"
# formualizer spills no more than this, so a larger result is laid down in tiles.
_TILE_CELLS = 10_000
# For each cell that it spills, it revisits all that depends on it. A formula to a cell avoids that.
_CELL_BY_CELL = 2_000

# Gives ALM_EXPLAIN its rows, from a function and the values of its arguments.
Explainer = Callable[[Function, list[Any]], Any]


@lru_cache(maxsize=64)
def _remembered(name: str, values: bytes) -> Result:
    """Functions are pure, and workbooks make the same call from many cells."""
    return CATALOGUE[name](*marshal.loads(values))


class Evaluator:
    """Formulas with no translation are entered as #N/A."""

    def __init__(
        self, book: Book, translations: Mapping[Place, Translation], explainer: Explainer | None
    ) -> None:
        self._book = book
        self._places = list(book.formulas)
        self.failures: dict[Place, CellError] = {}
        self._failing: dict[Place, list[CellError]] = {}
        # Rows and columns of each result, before it is fitted to its cells.
        self.shapes: dict[Place, tuple[int, int]] = {}
        self.probed: dict[Place, list[list[Value]]] = {}
        self._explainer = explainer
        self._large: dict[Place, list[list[Any]]] = {}
        self._small: dict[int, list[list[Any]]] = {}
        self._last_calls: dict[Place, tuple[Function, list[Any]]] = {}
        self._engine = new_engine(book.dates_from_1904)
        for sheet in book.sheets:
            self._engine.add_sheet(sheet)
        for function in CATALOGUE.values():
            self._engine.register_function(function.name, partial(self._call, function))
        self._engine.register_function(_FIT, self._fit)
        self._engine.register_function(_TILE, self._tile)
        self._engine.register_function(_CELL, self._cell)
        self._engine.register_function(WHY.name, self._why)
        self._engine.register_function(EXPLAIN.name, self._explain)
        self._enter_constants()
        self._texts: dict[Place, str] = {}
        for tag, (place, formula) in enumerate(book.formulas.items()):
            translation = translations.get(place)
            text = translation.text if translation else "NA()"
            watched = translation and (translation.may_be_array or translation.calls_alm)
            if watched or formula.kind is not Kind.ORDINARY:
                text = f"{_FIT}({tag},{text})"
            if "#" in text:
                self._texts[place] = text
            self._engine.set_formula(*place, "=" + text)
            if _is_small_array(formula):
                self._lay_cells(tag, formula.area)
            elif formula.kind is Kind.LEGACY_ARRAY:
                self._lay_tiles(tag, formula.area)
        self._engine.evaluate_all()
        self._lay_large_spills()

    def _lay_cells(self, tag: int, area: Area) -> None:
        anchor = spelled(area.first.area())
        for place in list(area.places())[1:]:
            offsets = f"{place.row - area.top},{place.column - area.left}"
            self._engine.set_formula(*place, f"={_CELL}({tag},{offsets},{anchor})")

    def _cell(self, tag: float, row: float, column: float, anchor: Any) -> Any:
        rows = self._small.get(int(tag))
        return rows[int(row)][int(column)] if rows else anchor

    def _lay_tiles(self, tag: int, area: Area) -> None:
        step = _tile_rows(area.width)
        for start in range(step, area.height, step):
            formula = f"={_TILE}({tag},{start},{spelled(area.first.area())})"
            self._engine.set_formula(area.sheet, area.top + start, area.left, formula)

    def _lay_large_spills(self) -> None:
        """Their sizes are known only once they have been calculated."""
        laid = {p for p in self._large if self._book.formulas[p].kind is Kind.LEGACY_ARRAY}
        while waiting := [place for place in self._large if place not in laid]:
            for place in waiting:
                area, anchor = place.area(*self.shapes[place]), spelled(place.area()) + "#"
                self._lay_tiles(self._places.index(place), area)
                for user, text in self._texts.items():
                    if anchor in text:
                        self._texts[user] = text.replace(anchor, spelled(area))
                        self._engine.set_formula(*user, "=" + self._texts[user])
            laid.update(waiting)
            self._engine.evaluate_all()

    def _tile(self, tag: float, start: float, _: Any) -> Any:
        rows = self._large.get(self._places[int(tag)], [[]])
        return rows[int(start) :][: _tile_rows(len(rows[0]))] or _error("#N/A")

    def value(self, place: Place) -> Value:
        value = _as_value(self._engine.get_value(*place))
        return 0.0 if value is None else value

    def _enter_constants(self) -> None:
        """In runs down each column, which is far quicker than a cell at a time."""
        places = sorted(self._book.constants, key=lambda p: (p.sheet, p.column, p.row))
        runs = groupby(enumerate(places), lambda e: (e[1].sheet, e[1].column, e[1].row - e[0]))
        for _, run in runs:
            cells = [place for _, place in run]
            values = [[_for_engine(self._book.constants[place])] for place in cells]
            self._engine.set_values_batch(*cells[0], values)

    def _call(self, function: Function, tag: float, *arguments: Any) -> Any:
        values = list(map(_for_catalogue, arguments))
        if self._explainer:
            self._last_calls[self._places[int(tag)]] = function, values
        try:
            return _remembered(function.name, marshal.dumps(values, 2))
        except CellError as error:
            self._failing.setdefault(self._places[int(tag)], []).append(error)
            return _error(error.code)

    def _why(self, sheet: float, row: float, column: float, value: Any) -> str:
        cell = Place(list(self._book.sheets)[int(sheet)], int(row), int(column))
        if not isinstance(value, dict):
            return ""
        for place, failure in self.failures.items():
            if self._book.formulas[place].area.overlaps(
                cell.area()
            ) and failure.code == _error_text(value):
                return failure.sentence
        return NOT_FROM_A_CALL

    def _explain(self, sheet: float, row: float, column: float, _: Any) -> Any:
        cell = Place(list(self._book.sheets)[int(sheet)], int(row), int(column))
        anchors = (p for p in self._last_calls if self._book.formulas[p].area.overlaps(cell.area()))
        place = next(anchors, None)
        if place is None or self._explainer is None:
            return NO_CALL
        return self._explainer(*self._last_calls[place])

    def _fit(self, tag: float, result: Any) -> Any:
        """A result as Excel shows it: its first value, a fixed block, or a spill."""
        place = self._places[int(tag)]
        formula = self._book.formulas[place]
        # A formula that uses a spill is calculated more than once, and the last time counts.
        self.failures.pop(place, None)
        if errors := self._failing.pop(place, None):
            causes = [error for error in errors if not isinstance(error, InheritedError)]
            self.failures[place] = (causes or errors[:1])[-1]
        if type(result) is float and formula.kind is Kind.ORDINARY:
            self.shapes[place] = 1, 1
            return result
        rows = result if isinstance(result, list) else [[result]]
        if formula.kind is Kind.PROBE:
            self.probed[place] = [[_as_value(cell) for cell in row] for row in rows]
            return 0.0
        height, width = self.shapes[place] = len(rows), len(rows[0])
        if formula.kind is Kind.DYNAMIC_ARRAY:
            if self._is_obstructed(place.area(height, width)):
                return _error("#SPILL!")
        else:
            rows = _fitted(rows, formula.area)
        rows = [[0.0 if cell is None else cell for cell in row] for row in rows]
        if _is_small_array(formula):
            self._small[int(tag)] = rows
            return rows[0][0]
        if len(rows) > _tile_rows(len(rows[0])):
            self._large[place], rows = rows, rows[: _tile_rows(len(rows[0]))]
        return rows if len(rows) > 1 or len(rows[0]) > 1 else rows[0][0]

    def _is_obstructed(self, area: Area) -> bool:
        """formualizer itself notices cells that are in the way, but not these."""
        tables = (table.area for table in self._book.tables.values())
        return not area.is_cell and (
            area.bottom > LAST_ROW
            or area.right > LAST_COLUMN
            or any(map(area.overlaps, [*self._book.sheets[area.sheet].merged, *tables]))
            or (
                area.height > _tile_rows(area.width)
                and any(map(self._is_filled, list(area.places())[1:]))
            )
        )

    def _is_filled(self, place: Place) -> bool:
        return place in self._book.constants or place in self._book.formulas


def _is_small_array(formula: Formula) -> bool:
    area = formula.area
    return formula.kind is Kind.LEGACY_ARRAY and area.height * area.width <= _CELL_BY_CELL


def _tile_rows(width: int) -> int:
    return max(1, _TILE_CELLS // max(width, 1))


def _fitted(rows: list[list[Any]], area: Area) -> list[list[Any]]:
    """A single row or column repeats to fill the area; other cells past the result are #N/A."""
    rows = rows * area.height if len(rows) == 1 else rows[: area.height]
    rows = [row * area.width if len(row) == 1 else row[: area.width] for row in rows]
    rows += [[]] * (area.height - len(rows))
    return [row + [_error("#N/A")] * (area.width - len(row)) for row in rows]


def _error(code: str) -> dict[str, str]:
    return {"type": "Error", "kind": _KINDS.get(code, "Value")}


def _as_value(value: Any) -> Value:
    if isinstance(value, dict):
        return ErrorValue(_CODES.get(value["kind"], UNREADABLE))
    return value if value is None or isinstance(value, bool | str) else float(value)


def _for_engine(value: Value) -> Any:
    return _error(value.code) if isinstance(value, ErrorValue) else value


def _for_catalogue(value: Any) -> Any:
    if type(value) is list and dict in map(type, chain.from_iterable(value)):
        return [[_error_text(c) if type(c) is dict else c for c in row] for row in value]
    return _error_text(value) if type(value) is dict else value


def _error_text(error: dict[str, str]) -> str:
    code = _CODES.get(error["kind"], "#VALUE!")
    return "#VALUE!" if code in (CIRCULAR, NOT_IMPLEMENTED) else code
