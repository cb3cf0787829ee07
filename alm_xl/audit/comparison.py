"""The user's own cells in the edition, against the workbook's."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from alm_xl.audit.blocks import TOLERANCE
from alm_xl.audit.index import Use
from alm_xl.cells.errors import CellError
from alm_xl.functions.inspectors import EXPLAIN
from alm_xl.workbook.addresses import Area, Place
from alm_xl.workbook.calculation import Calculation
from alm_xl.workbook.evidence import largest
from alm_xl.workbook.model import ErrorValue, Kind, Value
from alm_xl.workbook.outcomes import change, shown
from alm_xl.workbook.syntax import Call, parse, significant
from alm_xl.workbook.trusted import CLOCK, RANDOM

_VOLATILE = RANDOM | CLOCK
_CATCH_ERRORS = frozenset({"IFERROR", "IFNA", "ISERROR", "ISERR", "ISNA", "ISNUMBER", "AGGREGATE"})
_ROUNDING = 1e-12
_LARGE_AREA = 10_000


def changed_cells(before: Calculation, after: Calculation, uses: Sequence[Use]) -> dict[Place, str]:
    """Each formula whose value the edition does not keep, and how."""
    explaining = _using(before, {EXPLAIN.name})
    skipped = {*before.uncalculated, *explaining, *_reached(before, _using(before, _VOLATILE))}
    gaps: dict[Place, list[tuple[Value, Value]]] = {}
    for place, area in before.areas.items():
        if place in after.areas and place not in skipped:
            cells = [place] if area.is_cell else list(area.places())
            cells += after.areas[place].places() if after.areas[place] != area else []
            pairs = ((before.value(cell), after.value(cell)) for cell in cells)
            if unequal := [pair for pair in pairs if not _same(*pair)]:
                gaps[place] = unequal
    noise = _rounding_noise(before, gaps, uses) if gaps else set()
    changed = {
        place: f"is {shown(pairs[0][1])} in the edition, but {shown(pairs[0][0])} in the workbook"
        for place, pairs in gaps.items()
        if place not in noise
    }
    for place in explaining:
        formula = before.book.formulas[place]
        only, *others = significant(parse(formula.text))
        alone = not others and isinstance(only, Call) and only.name == EXPLAIN.name
        for reader in before.dependents.of(formula.area) + [place] * (not alone):
            changed[reader] = f"uses the steps of {EXPLAIN.name}, which the edition does not keep"
    return {place: how for place, how in changed.items() if place in after.areas}


def stale_cells(calculation: Calculation) -> dict[Place, str]:
    """Each formula whose stored value is not what its inputs give, with both values."""
    book = calculation.book
    moving = {
        *_using(calculation, {EXPLAIN.name}),
        *_reached(calculation, _using(calculation, _VOLATILE)),
    }
    stored = (
        place
        for place in book.formulas
        if place in calculation.changed and book.has_evidence(place)
    )
    return {place: change(calculation, place) for place in stored if place not in moving}


def error_catchers(calculation: Calculation, sites: Iterable[Place]) -> list[Place]:
    """Formulas that would hide an error that comes from the workings."""
    catchers = _using(calculation, _CATCH_ERRORS)
    reached = _reached(calculation, list(sites)) if catchers else {}
    return [
        p for p in catchers if p in reached and calculation.book.formulas[p].kind is not Kind.PROBE
    ]


def _using(calculation: Calculation, functions: frozenset[str] | set[str]) -> list[Place]:
    translations = calculation.translations.items()
    return [place for place, t in translations if not functions.isdisjoint(t.functions)]


def _reached(calculation: Calculation, places: list[Place]) -> Mapping[Place, Place]:
    if not places:
        return {}
    return calculation.dependents.downstream(places, calculation.areas.__getitem__)


def _same(before: Value, after: Value) -> bool:
    if isinstance(before, float) and isinstance(after, float):
        return abs(before - after) <= TOLERANCE * abs(before) + _ROUNDING
    # The workings pad a result with empty text, where an array has nothing or #N/A.
    if after == "":
        return before in (None, "", ErrorValue("#N/A"))
    return type(before) is type(after) and (before == after or isinstance(before, ErrorValue))


def _rounding_noise(
    before: Calculation, gaps: Mapping[Place, list[tuple[Value, Value]]], uses: Sequence[Use]
) -> set[Place]:
    """Small differences of large amounts, and the numbers that plain formulas make of them."""

    @cache
    def size_of(area: Area) -> float:
        cells: Iterable[Place] = area.places()
        if area.height * area.width > _LARGE_AREA:
            filled = (*before.book.constants, *before.values)
            cells = (cell for cell in filled if area.overlaps(cell.area()))
        return largest(map(before.value, cells))

    results: dict[Place, float] = {}
    for use in uses:
        if not use.site.name and use.site.place in gaps:
            rows = [] if isinstance(use.laid.result, CellError) else use.laid.result
            results[use.site.place] = largest(
                [results.get(use.site.place), *(cell for row in rows for cell in row)]
            )
    widths: dict[Place, float] = {}
    for place, pairs in gaps.items():
        sizes = [abs(a - b) for a, b in pairs if isinstance(a, float) and isinstance(b, float)]
        if len(sizes) == len(pairs):
            widths[place] = max(sizes)
    queue = []
    for place, width in widths.items():
        inputs = largest(map(size_of, before.translations[place].precedents))
        allowed = (
            TOLERANCE * results[place] + _ROUNDING * inputs
            if place in results
            else TOLERANCE * inputs
        )
        queue += [place] * (width <= allowed)
    noise = set(queue)
    for place in queue:
        for user in before.dependents.of(before.areas[place]):
            if user in widths and user not in results and user not in noise:
                noise.add(user)
                queue.append(user)
    return noise
