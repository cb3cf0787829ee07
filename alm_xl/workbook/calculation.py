"""Recalculating a book: every formula's value, and what went wrong where."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

from alm_xl.files import UnusableFile
from alm_xl.functions.inspectors import EXPLAIN
from alm_xl.workbook.addresses import Area, Place
from alm_xl.workbook.built_ins import CONDITIONAL_TOTALS, RETURN_ARRAYS
from alm_xl.workbook.dependents import Dependents
from alm_xl.workbook.evaluator import CIRCULAR, EngineFailure, Evaluator, Explainer
from alm_xl.workbook.evidence import EXACT, Referee
from alm_xl.workbook.model import NOT_CALCULATED, Book, ErrorValue, Kind, Value
from alm_xl.workbook.references import areas_read
from alm_xl.workbook.syntax import Unsupported
from alm_xl.workbook.translation import Translation
from alm_xl.workbook.translator import Translator
from alm_xl.workbook.trusted import untested

Progress = Callable[[str], object]
AS_DISPLAYED = 'the workbook has "Set precision as displayed" on, which only Excel can follow'
_REPORTING_STEP, _CIRCULAR = 2_000, ErrorValue(CIRCULAR)


@dataclass
class Calculation:
    book: Book
    translations: dict[Place, Translation] = field(default_factory=dict)
    # Of formulas, and of the cells that arrays fill.
    values: dict[Place, Value] = field(default_factory=dict)
    areas: dict[Place, Area] = field(default_factory=dict)
    shapes: dict[Place, tuple[int, int]] = field(default_factory=dict)
    probed: dict[Place, list[list[Value]]] = field(default_factory=dict)
    sentences: dict[Place, str] = field(default_factory=dict)
    # Why a formula has no trustworthy value, and the formula where that began.
    obstacles: dict[Place, str] = field(default_factory=dict)
    uncalculated: dict[Place, Place] = field(default_factory=dict)
    # Why a formula that keeps its stored value could not be calculated.
    kept: dict[Place, str] = field(default_factory=dict)
    # For a formula that keeps its stored value against ours, a cell that differs and our value there.
    disputed: dict[Place, tuple[Place, Value]] = field(default_factory=dict)
    # Formulas whose value is not the stored one, if the book has any stored.
    changed: set[Place] = field(default_factory=set)

    def value(self, place: Place) -> Value:
        return self.values.get(place, self.book.constants.get(place))

    def rows(self, area: Area) -> list[list[Value]]:
        values, constant, width = self.values, self.book.constants.get, area.width
        cells = [values[p] if p in values else constant(p) for p in area.places()]
        return [cells[start : start + width] for start in range(0, len(cells), width)]

    @cached_property
    def unchecked(self) -> list[Place]:
        """Formulas that have a new value from a function that is not on the tested list."""
        new = self.changed if self.book.has_any_evidence else self.translations.keys()
        return [
            p
            for p, t in self.translations.items()
            if p in new and p not in self.uncalculated and untested(t)
        ]

    @property
    def needs_excel(self) -> bool:
        return bool(self.uncalculated or self.kept or self.disputed or self.unchecked)

    @cached_property
    def dependents(self) -> Dependents:
        return Dependents({place: t.precedents for place, t in self.translations.items()})


def calculate(
    book: Book,
    explainer: Explainer | None = None,
    *,
    only: Collection[Place] | None = None,
    tolerance: float = EXACT,
    progress: Progress = lambda step: None,
) -> Calculation:
    """Formulas outside `only` are taken as stored. A value within `tolerance` of that stays so."""
    if book.rounds_as_displayed and not book.has_any_evidence:
        raise UnusableFile(
            f"{book.package.name} cannot be calculated: {AS_DISPLAYED}; turn it off in a copy."
        )
    translations, obstacles = _translated(book, book.formulas if only is None else only, progress)
    explained = any(EXPLAIN.name in t.functions for t in translations.values())
    run = _Run(book, translations, obstacles, explainer if explained else None, tolerance, progress)
    while True:
        run.hold_back_users_of_blanks()
        result = run.evaluated()
        found = run.faults(result)
        obstacles |= found
        # Dependents have used our value of each, and have to use the stored one instead.
        if not (found and book.has_any_evidence):
            break
    run.settle(result)
    return result


def _translated(
    book: Book, places: Collection[Place], progress: Progress
) -> tuple[dict[Place, Translation], dict[Place, str]]:
    translations, obstacles, translate = {}, {}, Translator(book)
    for tag, place in enumerate(book.formulas):
        if not tag % _REPORTING_STEP:
            progress(f"Reading formulas: {tag:,} of {len(book.formulas):,}")
        if place not in places:
            continue
        try:
            if book.rounds_as_displayed:
                raise Unsupported(AS_DISPLAYED)
            translations[place] = translate(place, tag)
        except Unsupported as obstacle:
            obstacles[place] = str(obstacle)
        except RecursionError:
            obstacles[place] = "it is nested too deeply"
    return translations, obstacles


@dataclass
class _Run:
    book: Book
    translations: dict[Place, Translation]
    obstacles: dict[Place, str]
    explainer: Explainer | None
    tolerance: float
    progress: Progress

    @cached_property
    def _users(self) -> Dependents:
        reads = {place: t.precedents + t.reach for place, t in self.translations.items()}
        others = (place for place in self.obstacles if place not in reads)
        return Dependents(reads | {place: areas_read(self.book, place) for place in others})

    def _blanks(self) -> list[Place]:
        return [place for place in self.obstacles if not self.book.has_evidence(place)]

    def hold_back_users_of_blanks(self) -> None:
        """A stored value outlasts a precedent that has none and cannot be calculated."""
        origins = {place: place for place in self._blanks()} if self.book.has_any_evidence else {}
        queue = list(origins)
        for place in queue:
            for user in self._users.of(self.book.formulas[place].area):
                if self.book.has_evidence(user):
                    self.obstacles.setdefault(
                        user, f"it depends on {origins[place]}, which has no value"
                    )
                elif user not in origins:
                    origins[user] = origins[place]
                    queue.append(user)

    def _evaluator(self, live: Mapping[Place, Translation], referee: Referee | None) -> Evaluator:
        return Evaluator(self.book, live, self.explainer, referee, self.progress)

    def evaluated(self) -> Calculation:
        book = self.book
        while True:
            live = {p: t for p, t in self.translations.items() if p not in self.obstacles}
            self._referee = Referee(book, live, self.tolerance)
            try:
                evaluator = self._evaluator(live, self._referee if book.has_any_evidence else None)
                break
            except EngineFailure as failure:
                reason = f"it stops the calculation engine ({failure})"
                self.obstacles |= dict.fromkeys(self._culprits(list(live)), reason)
        result = Calculation(
            book, self.translations, shapes=evaluator.shapes, probed=evaluator.probed
        )
        self._limits = evaluator.limits
        for place in book.formulas:
            _collect(result, evaluator, place)
        return result

    def _culprits(self, places: list[Place]) -> list[Place]:
        """Those of a failing set that fail by themselves, or all if they fail only together."""
        found = []
        for half in (places[: len(places) // 2], places[len(places) // 2 :]) if places[1:] else ():
            try:
                self._evaluator({place: self.translations[place] for place in half}, None)
            except EngineFailure:
                found += self._culprits(half)
        return found or places

    def faults(self, result: Calculation) -> dict[Place, str]:
        """The formulas that turn out to be beyond the engine."""
        circular = [p for p in self.translations if result.values[p] == _CIRCULAR]
        found = dict.fromkeys(_in_cycles(result, circular), "it is part of a circular reference")
        found = found or dict(self._limits)
        for place, reason in chain(_several_values(result), _totals_over_errors(result)):
            is_confirmed = self.book.has_evidence(place) and place not in self._referee.changed
            if not is_confirmed:
                found.setdefault(place, reason)
        return {place: reason for place, reason in found.items() if place not in self.obstacles}

    def settle(self, result: Calculation) -> None:
        """Whatever rests on a formula that has no trustworthy value is unknown too, IFERROR or not."""
        result.changed, result.disputed = set(self._referee.changed), self._referee.disputed
        if not self.obstacles:
            return
        book = self.book
        stale: dict[Place, Place] = {}
        blanks = self._spread(self._blanks(), result, lambda user: not book.has_evidence(user))
        for place, area in self._referee.changed.items():
            for user in () if place in blanks else self._users.of(area):
                if user in self.obstacles:
                    stale.setdefault(user, place)
        result.uncalculated = self._spread(stale, result, lambda user: True) | blanks
        for place, reason in self.obstacles.items():
            if place not in result.uncalculated:
                result.kept[place] = reason
            elif place in stale and book.has_evidence(place):
                result.obstacles[place] = f"{reason}, and {stale[place]} has changed"
            elif result.uncalculated[place] == place:
                result.obstacles[place] = reason
        for place in result.uncalculated:
            result.disputed.pop(place, None)
            result.changed.discard(place)
            for cell in result.areas[place].places():
                result.values.pop(cell, None)
            result.areas[place] = area = book.formulas[place].area
            result.values.update(dict.fromkeys(area.places(), NOT_CALCULATED))

    def _spread(
        self, sources: Iterable[Place], result: Calculation, reaches: Callable[[Place], bool]
    ) -> dict[Place, Place]:
        return self._users.downstream(sources, lambda place: _widest(result, place), reaches)


def _collect(result: Calculation, evaluator: Evaluator, place: Place) -> None:
    formula, value = result.book.formulas[place], evaluator.value(place)
    area = formula.area
    if place in evaluator.as_stored:
        result.areas[place] = area
        result.values.update((cell, result.book.stored.get(cell)) for cell in area.places())
        return
    if formula.kind is Kind.DYNAMIC_ARRAY:
        spilled = evaluator.spills.get(place, (1, 1))
        area = place.area() if value == ErrorValue("#SPILL!") else place.area(*spilled)
    result.areas[place], result.values[place] = area, value
    if not area.is_cell:
        result.values.update((cell, evaluator.value(cell)) for cell in area.places())
    if isinstance(value, ErrorValue) and place in evaluator.failures:
        result.sentences[place] = evaluator.failures[place].sentence


def _in_cycles(result: Calculation, places: list[Place]) -> list[Place]:
    """Not those that only inherit the error."""
    if not places:
        return []
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    index = {place: number for number, place in enumerate(places)}
    users = Dependents({p: (t := result.translations[p]).precedents + t.reach for p in places})
    edges = [(index[p], index[user]) for p in places for user in users.of(result.areas[p])]
    if not edges:
        return places
    graph = coo_array(([1] * len(edges), tuple(zip(*edges, strict=True))), (len(places),) * 2)
    groups = connected_components(graph, connection="strong")[1]
    return [places[a] for a in sorted({a for a, b in edges if groups[a] == groups[b]})] or places


def _several_values(result: Calculation) -> Iterable[tuple[Place, str]]:
    for place, shape in result.shapes.items():
        if shape == (1, 1) or result.book.formulas[place].kind is not Kind.ORDINARY:
            continue
        translation = result.translations[place]
        if not (translation.calls_alm or translation.functions & RETURN_ARRAYS):
            yield (
                place,
                "it gives several values without being an array formula; enter it again in Excel",
            )


def _totals_over_errors(result: Calculation) -> Iterable[tuple[Place, str]]:
    """formualizer's SUMIF passes over an error that Excel's would return."""
    totals = {p: t for p, t in result.translations.items() if t.functions & CONDITIONAL_TOTALS}
    users = Dependents({place: translation.precedents for place, translation in totals.items()})
    for cell, value in (
        chain(result.values.items(), result.book.constants.items()) if totals else ()
    ):
        for user in users.of(cell.area()) if isinstance(value, ErrorValue) else ():
            if not isinstance(result.values[user], ErrorValue):
                name = min(totals[user].functions & CONDITIONAL_TOTALS)
                yield user, f"its {name} covers the error in {cell}"


def _widest(result: Calculation, place: Place) -> Area:
    """An array of unknown size may still fill all that it filled before."""
    old, new = result.book.formulas[place].area, result.areas[place]
    return place.area(max(old.height, new.height), max(old.width, new.width))
