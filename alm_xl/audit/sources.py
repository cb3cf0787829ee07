"""A call's arguments as sources for its workings."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from alm_xl.audit.blocks import TOLERANCE
from alm_xl.audit.calls import AlmCall, alm_call, area_in, has_calls, has_only_a_call, references_in
from alm_xl.functions import CATALOGUE
from alm_xl.functions.examples import literal
from alm_xl.functions.inspectors import WHY
from alm_xl.workbook.addresses import Area, Place
from alm_xl.workbook.calculation import Calculation, Progress, calculate
from alm_xl.workbook.model import Book, Formula, Kind, Sheet, Value
from alm_xl.workbook.syntax import Call, Expression, Token, Unsupported, calls_in, spelled
from alm_xl.workings.kit.source import Source, is_blank

# A range this short gets a row of workings for each cell; a longer one, for its data and a margin.
_SHORT_RANGE, _MARGIN = 100, 20
_PROBES = "ALMXL probes"
_SEE_INDEX = "See the audit index."
# Excel allows 255 characters between a formula's quotes.
_LONGEST_TEXT = 250


def nested_calls(call: AlmCall) -> Iterator[AlmCall]:
    """Those within its arguments, innermost first."""
    for argument in call.arguments:
        yield from (
            alm_call(inner, obstacle=call.obstacle)
            for inner in calls_in(argument)
            if inner.name in CATALOGUE
        )


def _may_grow(argument: Expression) -> bool:
    """Whether it is a range whose size a formula sets."""
    match argument:
        case (Call("", (inner,)),):
            return _may_grow(inner)
        case (Call() as call,):
            return call.name in ("OFFSET", "INDIRECT")
    return {i.text for i in argument if isinstance(i, Token) and i.kind == "operator"} == {":"}


class Sources:
    """Calculates the `live` formulas, and with them every argument that is a formula of its own."""

    def __init__(
        self, book: Book, calls: Iterable[AlmCall | Call], live: set[Place], progress: Progress
    ) -> None:
        self._book = book
        self._read: dict[Area, Source | None] = {}
        arguments: dict[Expression, None] = {}
        for call in calls:
            inner = (c for a in call.arguments for c in calls_in(a))
            for each in (*inner, call):
                if each.name in CATALOGUE:
                    arguments.update(dict.fromkeys(each.arguments))
                elif isinstance(each, Call) and each.name == WHY.name:
                    arguments[each,] = None
        wanted = [a for a in arguments if a and area_in(book, a) is None and not has_only_a_call(a)]
        self._probes = {
            argument: Place(_PROBES, row, 1) for row, argument in enumerate(wanted, start=1)
        }
        probes = {
            place: Formula(spelled(a), Kind.PROBE, place.area())
            for a, place in self._probes.items()
        }
        sheets = {**book.sheets, _PROBES: Sheet(_PROBES)}
        self.calculation: Calculation = calculate(
            replace(book, sheets=sheets, formulas=book.formulas | probes),
            only=live | set(probes),
            tolerance=TOLERANCE,
            progress=progress,
        )

    def source(
        self,
        argument: Expression,
        text: str,
        of_call: Callable[[AlmCall], Source],
        spell: Callable[[Expression], str],
    ) -> Source:
        """`of_call` gives a nested call's result, and `spell` a formula without such calls."""
        if not argument:
            return Source()
        if has_only_a_call(argument):
            assert isinstance(argument[0], Call)
            return replace(of_call(alm_call(argument[0])), text=text)
        if whole := area_in(self._book, argument):
            if whole not in self._read:
                self._read[whole] = self._cells(whole)
            if not (cells := self._read[whole]):
                raise Unsupported(f"{text} holds a cell that was not calculated")
            return replace(cells, text=text)
        place = self._probes[argument]
        if place in self.calculation.uncalculated:
            origin = self.calculation.uncalculated[place]
            raise Unsupported(self.calculation.obstacles[origin])
        rows = self.calculation.probed[place]
        if all(isinstance(item, Token) and item.kind != "reference" for item in argument):
            return Source(rows, text=text)
        formula = spell(argument)
        if len(rows) * len(rows[0]) == 1 and _may_grow(argument):
            # Once grown, it would be read as whichever cell is level with the workings.
            formula = f"IF(ROWS({formula})*COLUMNS({formula})=1,INDEX({formula},1,1),NA())"
        return Source(rows, expression=formula, text=text)

    def _cells(self, whole: Area) -> Source | None:
        area = self._with_margin(whole)
        if self._uncalculated and not self._uncalculated.isdisjoint(area.places()):
            return None
        return Source(self.calculation.rows(area), area, None if area == whole else whole)

    def inspection(self, call: Call) -> str:
        """A formula in place of ALM_WHY or ALM_EXPLAIN."""
        if call.name != WHY.name:
            return literal(_SEE_INDEX)
        if len(call.arguments) > 1 or not call.arguments[0] or has_calls(call.arguments[0]):
            return "#VALUE!"
        area = area_in(self._book, call.arguments[0])
        cell = area.first.area().absolute if area else f"INDEX({spelled(call.arguments[0])},1,1)"
        today = self.calculation.probed.get(self._probes[call,], [[""]])[0][0]
        sentence = today if today and isinstance(today, str) else _SEE_INDEX
        starts = range(0, len(sentence), _LONGEST_TEXT)
        text = "&".join(literal(sentence[start : start + _LONGEST_TEXT]) for start in starts)
        return f'IF(ISERROR({cell}),{text},"")'

    def inputs(self, arguments: Iterable[Expression]) -> dict[Area, list[list[Value]]]:
        """The cells that the arguments refer to, with today's values."""
        found = (area_in(self._book, (token,)) for a in arguments for token in references_in(a))
        areas = [self._with_margin(area) for area in found if area]
        return {area: self.calculation.rows(area) for area in areas}

    def _with_margin(self, area: Area) -> Area:
        if max(area.height, area.width) <= _SHORT_RANGE:
            return area
        bottom, right = self._extents.get(area.sheet, (1, 1))
        used = area._replace(bottom=min(area.bottom, bottom), right=min(area.right, right))
        filled = [
            p
            for p in used.places()
            if not is_blank(self.calculation.value(p)) or p in self._book.formulas
        ]
        height = max((p.row for p in filled), default=area.top) - area.top + 1
        width = max((p.column for p in filled), default=area.left) - area.left + 1
        return area.first.area(
            min(area.height, height + _MARGIN) if area.height > _SHORT_RANGE else area.height,
            min(area.width, width + _MARGIN) if area.width > _SHORT_RANGE else area.width,
        )

    @cached_property
    def _extents(self) -> dict[str, tuple[int, int]]:
        extents: dict[str, tuple[int, int]] = {}
        for sheet, row, column in (*self._book.constants, *self.calculation.values):
            bottom, right = extents.get(sheet, (1, 1))
            extents[sheet] = max(bottom, row), max(right, column)
        return extents

    @cached_property
    def _uncalculated(self) -> set[Place]:
        calculation = self.calculation
        return {
            cell for place in calculation.uncalculated for cell in calculation.areas[place].places()
        }
