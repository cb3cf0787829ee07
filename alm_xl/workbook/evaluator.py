"""formualizer, loaded with a book and the catalogue."""

import hashlib
import marshal
import math
from collections.abc import Callable, Mapping
from functools import partial
from itertools import chain, groupby, islice
from operator import attrgetter
from typing import Any

import formualizer

from alm_xl.cells.errors import CellError, InheritedError
from alm_xl.cells.results import Result
from alm_xl.functions import CATALOGUE
from alm_xl.functions.declaration import Function
from alm_xl.functions.inspectors import EXPLAIN, NO_CALL, NOT_FROM_A_CALL, WHY
from alm_xl.workbook.addresses import LAST_COLUMN, LAST_ROW, Area, Place
from alm_xl.workbook.corrections import new_engine
from alm_xl.workbook.evidence import Referee, alike
from alm_xl.workbook.model import NOT_CALCULATED, Book, ErrorValue, Formula, Kind, Value
from alm_xl.workbook.supplied import engine_error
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
_LIMITS = {
    NOT_IMPLEMENTED: "it uses a feature that is available only in Excel",
    UNREADABLE: "it cannot be read as a formula",
}
_NO_NUMBER = "the calculation engine gives no number for it"
_NO_RESULT = "the calculation engine gives an error for it"
_KINDS = {code: kind for kind, code in _CODES.items()}
_FIT, _TILE, _CELL, _STORED = "ALMXL_FIT", "ALMXL_TILE", "ALMXL_CELL", "ALMXL_STORED"
_ALONE = "ALMXL_"
_REPORTING_STEP, _REPORTS, _RECENT_TABLES = 2_000, 200, 32
# formualizer spills no more than this, so a larger result is laid down in tiles.
_TILE_CELLS = 10_000

# Gives ALM_EXPLAIN its rows, from a function and the values of its arguments.
Explainer = Callable[[Function, list[Any]], Any]


class EngineFailure(Exception):
    """formualizer gave up on the whole book."""


class Evaluator:
    """Formulas with no translation hold their stored values, or #N/A if they have none."""

    def __init__(
        self,
        book: Book,
        translations: Mapping[Place, Translation],
        explainer: Explainer | None,
        referee: Referee | None = None,
        progress: Callable[[str], object] = lambda step: None,
    ) -> None:
        self._book, self._referee, self._progress = book, referee, progress
        self._places, self._steps = list(book.formulas), 0
        self.failures: dict[Place, CellError] = {}
        self._failing: dict[Place, list[CellError]] = {}
        # Rows and columns of each result before it is fitted to its cells, and of each spill.
        self.shapes: dict[Place, tuple[int, int]] = {}
        self.spills: dict[Place, tuple[int, int]] = {}
        self.probed: dict[Place, list[list[Value]]] = {}
        # Why a formula's result is none of Excel's.
        self.limits: dict[Place, str] = {}
        self.as_stored = {place for place in book.formulas if place not in translations}
        self._explainer = explainer
        self._large: dict[Place, list[list[Any]]] = {}
        self._fixed: dict[int, list[list[Any]]] = {}
        self._last_calls: dict[Place, tuple[Function, list[Any]]] = {}
        self._tables: dict[str, dict[bytes, Result]] = {name: {} for name in CATALOGUE}
        self._texts: dict[Place, str] = {}
        self._engine = new_engine(book.dates_from_1904)
        callbacks: dict[str, Callable[..., Any]] = {
            **{name: partial(self._call, function) for name, function in CATALOGUE.items()},
            **{
                _ALONE + name: partial(self._call_alone, function)
                for name, function in CATALOGUE.items()
            },
            _FIT: self._fit,
            _TILE: self._tile,
            _CELL: self._cell,
            _STORED: lambda tag: self._stored(self._places[int(tag)]),
            WHY.name: self._why,
            EXPLAIN.name: self._explain,
        }
        for name, callback in callbacks.items():
            self._engine.register_function(name, callback)
        try:
            self._evaluate(translations)
        except (KeyboardInterrupt, SystemExit, MemoryError):
            raise
        except BaseException as error:  # a panic in Rust is no Exception
            raise EngineFailure(" ".join(str(error).split())[:100]) from error
        finally:
            # The garbage collector cannot see these references, and would never free the engine.
            for name in callbacks:
                self._engine.unregister_function(name)

    def _evaluate(self, translations: Mapping[Place, Translation]) -> None:
        for sheet in self._book.sheets:
            self._engine.add_sheet(sheet)
        self._enter_constants()
        for tag, (place, formula) in enumerate(self._book.formulas.items()):
            if not tag % _REPORTING_STEP:
                self._progress(f"Entering formulas: {tag:,} of {len(self._places):,}")
            if translation := translations.get(place):
                self._enter(tag, place, formula, translation)
            elif self._spills_as_stored(place):
                self._engine.set_formula(*place, f"={_STORED}({tag})")
        self._engine.evaluate_all()
        self._lay_large_spills()
        for place in translations.keys() - self.shapes.keys():
            value = self._engine.get_value(*place)
            if not self._note_limits(place, [[value]]) and self._is_unjudged_error(place, value):
                self.limits[place] = _NO_RESULT

    def _is_unjudged_error(self, place: Place, value: Any) -> bool:
        """Some of formualizer's errors pass by our callback, and would replace Excel's value unseen."""
        return (
            self._referee is not None
            and type(value) is dict
            and value["kind"] != "Circ"
            and self._book.has_evidence(place)
            and not alike(_as_value(value), self._book.stored.get(place))
        )

    def _enter(self, tag: int, place: Place, formula: Formula, translation: Translation) -> None:
        text, is_watched = translation.text, translation.may_be_array or translation.calls_alm
        is_watched |= formula.kind is not Kind.ORDINARY or not tag % _REPORTING_STEP
        if is_watched or (self._referee and self._referee.has_to_see(place)):
            text = _ALONE + text if translation.is_one_call else f"{_FIT}({tag},{text})"
            self._steps += 1
        if "#" in text:
            self._texts[place] = text
        try:
            self._engine.set_formula(*place, "=" + text)
        except (formualizer.ExcelEvaluationError, formualizer.ParserError, RuntimeError):
            self.limits[place] = _LIMITS[UNREADABLE]
            return
        if formula.kind is Kind.LEGACY_ARRAY:
            self._lay_cells(tag, formula.area)

    def _spills_as_stored(self, place: Place) -> bool:
        """Rather than being entered as constants, so that A1# still means all of it."""
        formula = self._book.formulas[place]
        size = formula.area.height * formula.area.width
        return formula.kind is Kind.DYNAMIC_ARRAY and 1 < size <= _TILE_CELLS

    def _stored(self, place: Place) -> list[list[Any]]:
        return [[_for_engine(value) for value in row] for row in self._book.stored_rows(place)]

    def _note_limits(self, place: Place, rows: list[list[Any]]) -> bool:
        for cell in chain.from_iterable(rows):
            if type(cell) is float and math.isnan(cell):
                self.limits[place] = _NO_NUMBER
            elif type(cell) is dict and (code := _CODES.get(cell["kind"], UNREADABLE)) in _LIMITS:
                self.limits[place] = _LIMITS[code]
        return place in self.limits

    def _lay_cells(self, tag: int, area: Area) -> None:
        """For each cell that formualizer spills, it revisits all that depends on it. This is quicker."""
        formula = f"={_CELL}({tag},ROW(),COLUMN(),{area.first.area().fixed})"
        for place in islice(area.places(), 1, None):
            self._engine.set_formula(*place, formula)

    def _cell(self, tag: float, row: float, column: float, anchor: Any) -> Any:
        rows = self._fixed.get(int(tag))
        _, top, left = self._places[int(tag)]
        return rows[int(row) - top][int(column) - left] if rows else anchor

    def _lay_tiles(self, tag: int, area: Area) -> None:
        step = _tile_rows(area.width)
        for start in range(step, area.height, step):
            formula = f"={_TILE}({tag},{start},{spelled(area.first.area())})"
            self._engine.set_formula(area.sheet, area.top + start, area.left, formula)

    def _lay_large_spills(self) -> None:
        """Their sizes are known only once they have been calculated."""
        laid: set[Place] = set()
        while waiting := [place for place in self._large if place not in laid]:
            for place in waiting:
                area, anchor = place.area(*self.spills[place]), spelled(place.area()) + "#"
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
        book, given = self._book, dict(self._book.constants)
        for place in self.as_stored:
            if not self._spills_as_stored(place):
                area, is_known = book.formulas[place].area, book.has_evidence(place)
                given.update(
                    (c, book.stored.get(c) if is_known else NOT_CALCULATED) for c in area.places()
                )
        places = sorted(given, key=attrgetter("sheet", "column", "row"))
        runs = groupby(enumerate(places), lambda e: (e[1].sheet, e[1].column, e[1].row - e[0]))
        for _, run in runs:
            cells = [place for _, place in run]
            values = [[_for_engine(given[place])] for place in cells]
            self._engine.set_values_batch(*cells[0], values)

    def _call(self, function: Function, tag: float, *arguments: Any) -> Any:
        values = [a if type(a) is float else _for_catalogue(a) for a in arguments]
        if self._explainer:
            self._last_calls[self._places[int(tag)]] = function, values
        try:
            return self._result(function, values)
        except CellError as error:
            self._failing.setdefault(self._places[int(tag)], []).append(error)
            return _error(error.code)

    def _call_alone(self, function: Function, tag: float, *arguments: Any) -> Any:
        """A formula that is nothing but a call needs only one callback."""
        return self._fit(tag, self._call(function, tag, *arguments))

    def _result(self, function: Function, values: list[Any]) -> Result:
        """Functions are pure, and a workbook often asks for a table's size and then for the table."""
        known = self._tables[function.name]
        key = _digest(values) if known else b""
        if key in known:
            return known[key]
        result = function(*values)
        if isinstance(result, list):
            known[key or _digest(values)] = result
            if len(known) > _RECENT_TABLES:
                del known[next(iter(known))]
        return result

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
        self.limits.pop(place, None)
        if place not in self.shapes and not len(self.shapes) % (self._steps // _REPORTS + 1):
            self._progress(f"Calculating: step {len(self.shapes) + 1:,} of {self._steps:,}")
        if type(result) is float and formula.kind is Kind.ORDINARY and math.isfinite(result):
            self.shapes[place] = 1, 1
            return (
                _for_engine(self._referee.judge(place, [[result]])[0][0])
                if self._referee
                else result
            )
        rows = result if isinstance(result, list) else [[result]]
        if formula.kind is Kind.PROBE:
            self._note_limits(place, rows)
            self.probed[place] = [[_as_value(cell) for cell in row] for row in rows]
            return 0.0
        height, width = self.shapes[place] = len(rows), len(rows[0])
        if formula.kind is Kind.DYNAMIC_ARRAY:
            if self._is_obstructed(place.area(height, width)):
                rows = [[_error("#SPILL!")]]
        else:
            rows = _fitted(rows, formula.area)
        rows = [[0.0 if cell is None else cell for cell in row] for row in rows]
        rows = self._judged(place, rows)
        self.spills[place] = len(rows), len(rows[0])
        if formula.kind is Kind.LEGACY_ARRAY:
            self._fixed[int(tag)] = rows
            return rows[0][0]
        if len(rows) > _tile_rows(len(rows[0])):
            self._large[place], rows = rows, rows[: _tile_rows(len(rows[0]))]
        return rows if len(rows) > 1 or len(rows[0]) > 1 else rows[0][0]

    def _judged(self, place: Place, rows: list[list[Any]]) -> list[list[Any]]:
        if self._note_limits(place, rows) and self._book.has_evidence(place):
            # Its dependents are spared the error, and so are not taken for its cause.
            return self._stored(place)
        if not self._referee or (type(rows[0][0]) is dict and rows[0][0]["kind"] == "Circ"):
            return rows
        ours = [[_as_value(cell) for cell in row] for row in rows]
        return [[_for_engine(value) for value in row] for row in self._referee.judge(place, ours)]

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


def _digest(values: list[Any]) -> bytes:
    return hashlib.sha256(marshal.dumps(values, 2)).digest()


def _tile_rows(width: int) -> int:
    return max(1, _TILE_CELLS // max(width, 1))


def _fitted(rows: list[list[Any]], area: Area) -> list[list[Any]]:
    """A single row or column repeats to fill the area; other cells past the result are #N/A."""
    rows = rows * area.height if len(rows) == 1 else rows[: area.height]
    rows = [row * area.width if len(row) == 1 else row[: area.width] for row in rows]
    rows += [[]] * (area.height - len(rows))
    return [row + [_error("#N/A")] * (area.width - len(row)) for row in rows]


def _error(code: str) -> dict[str, str]:
    return engine_error(_KINDS.get(code, "Value"))


def _as_value(value: Any) -> Value:
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, dict):
        return ErrorValue(_CODES.get(value["kind"], UNREADABLE))
    if value is None or isinstance(value, bool | str):
        return value
    return float(value) if math.isfinite(value) else ErrorValue("#NUM!")


def _for_engine(value: Value) -> Any:
    return _error(value.code) if isinstance(value, ErrorValue) else value


def _for_catalogue(value: Any) -> Any:
    if type(value) is list and dict in map(type, chain.from_iterable(value)):
        return [[_error_text(c) if type(c) is dict else c for c in row] for row in value]
    return _error_text(value) if type(value) is dict else value


def _error_text(error: dict[str, str]) -> str:
    code = _CODES.get(error["kind"], "#VALUE!")
    return "#VALUE!" if code in (CIRCULAR, NOT_IMPLEMENTED) else code
