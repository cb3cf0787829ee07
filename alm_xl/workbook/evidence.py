"""Whether a formula keeps its stored value or takes ours. A value that Excel stored is evidence."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

from alm_xl.workbook.addresses import Area, Place
from alm_xl.workbook.model import Book, ErrorValue, Kind, Value
from alm_xl.workbook.translation import Translation
from alm_xl.workbook.trusted import RANDOM, is_trusted

Rows = list[list[Value]]
# Relative differences that are rounding. Excel's own solvers stop at about the last.
EXACT, _OF_OPERANDS, _OF_OUR_CALLS, _UNTESTED = 1e-12, 1e-14, 1e-10, 1e-7
_SPECK, _FEW_CELLS = 1e-9, 2_000


class Referee:
    """Judges each result as it is calculated, so that dependents use the value that stands."""

    def __init__(
        self, book: Book, translations: Mapping[Place, Translation], tolerance: float = EXACT
    ) -> None:
        self._book, self._translations, self._tolerance = book, translations, tolerance
        self._changed_cells: dict[str, set[Place]] = defaultdict(set)
        self.changed: dict[Place, Area] = {}
        # Our first differing value, of a formula that keeps Excel's.
        self.disputed: dict[Place, tuple[Place, Value]] = {}

    def has_to_see(self, place: Place) -> bool:
        """A cell that stores nothing takes whatever is calculated, which is a change."""
        formula = self._book.formulas[place]
        if place in self._book.stored or formula.kind is not Kind.ORDINARY:
            return True
        self.changed[place] = formula.area
        self._changed_cells[place.sheet].add(place)
        return False

    def judge(self, place: Place, ours: Rows) -> Rows:
        book, translation = self._book, self._translations[place]
        stored, area = book.stored_rows(place), place.area(len(ours), len(ours[0]))
        self._forget(place)
        if ours == stored and all(
            type(a[0]) is type(b[0]) for a, b in zip(ours, stored, strict=True)
        ):
            return ours
        if not book.has_evidence(place):
            return self._accept(place, area, ours)
        is_touched, trusted = self.touches(translation.precedents), is_trusted(translation)
        if not is_touched and translation.functions & RANDOM:
            return stored
        loose = (
            0 if is_touched else _UNTESTED if not trusted else _OF_OUR_CALLS * translation.calls_alm
        )
        difference = self._difference(area, ours, stored, max(self._tolerance, loose), translation)
        if difference is None:
            return stored
        cell, mine = difference
        if is_touched or (
            trusted and not self._is_a_corner(mine, book.stored.get(cell), translation)
        ):
            return self._accept(place, area, ours)
        self.disputed[place] = difference
        return stored

    def touches(self, areas: Iterable[Area]) -> bool:
        """Whether any of their cells has changed in this run."""
        for area in areas:
            changed = self._changed_cells.get(area.sheet, ())
            if area.height * area.width <= len(changed):
                if any(cell in changed for cell in area.places()):
                    return True
            elif any(
                area.top <= r <= area.bottom and area.left <= c <= area.right for _, r, c in changed
            ):
                return True
        return False

    def _forget(self, place: Place) -> None:
        """A formula that uses a spill is calculated more than once, and the last time counts."""
        self.disputed.pop(place, None)
        if area := self.changed.pop(place, None):
            self._changed_cells[place.sheet].difference_update(area.places())

    def _accept(self, place: Place, area: Area, ours: Rows) -> Rows:
        saved = self._book.formulas[place].area
        area = place.area(max(area.height, saved.height), max(area.width, saved.width))
        self.changed[place] = area
        self._changed_cells[place.sheet].update([place] if area.is_cell else area.places())
        return ours

    def _difference(
        self, area: Area, ours: Rows, stored: Rows, tolerance: float, translation: Translation
    ) -> tuple[Place, Value] | None:
        if (len(ours), len(ours[0])) != (len(stored), len(stored[0])):
            return area.first, ours[0][0]
        pairs = [
            pair for rows in zip(ours, stored, strict=True) for pair in zip(*rows, strict=True)
        ]
        noise, of_array = None, 0.0
        for cell, (mine, theirs) in zip(area.places(), pairs, strict=True):
            if type(mine) is float and type(theirs) is float:
                if abs(mine - theirs) <= tolerance * abs(theirs):
                    continue
                if noise is None:
                    noise = _OF_OPERANDS * largest(self._operands(translation))
                    of_array = tolerance * largest(x for _, x in pairs) * (len(pairs) > 1)
                if abs(mine - theirs) <= max(
                    _left_by_rounding(noise, theirs, translation), of_array
                ):
                    continue
            elif alike(mine, theirs):
                continue
            return cell, mine
        return None

    def _operands(self, translation: Translation) -> Iterator[Value]:
        for area in translation.precedents:
            for cell in islice(area.places(), _FEW_CELLS):
                yield self._book.stored.get(cell, self._book.constants.get(cell))

    def _is_a_corner(self, ours: Value, stored: Value, translation: Translation) -> bool:
        """Where formualizer and Excel part, it is mostly over errors; but a zero is a zero."""
        if translation.calls_alm or "NA" in translation.functions:
            return False
        return (
            (isinstance(stored, ErrorValue) and stored.code in ("#NUM!", "#VALUE!", "#REF!"))
            or (isinstance(ours, ErrorValue) and ours.code != "#DIV/0!")
            or any(isinstance(operand, ErrorValue) for operand in self._operands(translation))
        )


def _left_by_rounding(noise: float, stored: float, translation: Translation) -> float:
    """A difference of large amounts keeps their `noise`; a ratio of them, or a look-up by them, does not."""
    only_adds = translation.functions <= {"SUM", "ABS"} and not {"/", "^"} & set(translation.text)
    if only_adds or (stored == 0 and "-" in translation.text):
        return noise
    return min(noise, max(_SPECK, _UNTESTED * abs(stored)))


def largest(values: Iterable[Value]) -> float:
    return max((abs(value) for value in values if type(value) is float), default=0.0)


def alike(mine: Value, theirs: Value) -> bool:
    if isinstance(mine, ErrorValue) and isinstance(theirs, ErrorValue):
        return mine.as_stored == theirs.as_stored
    return (type(mine) is type(theirs) and mine == theirs) or (mine == "" and theirs is None)
