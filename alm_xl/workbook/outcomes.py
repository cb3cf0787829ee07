"""What a refresh did to the stored values, by cause."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from alm_xl.workbook.addresses import Area, Place, as_areas
from alm_xl.workbook.calculation import Calculation
from alm_xl.workbook.failures import Failure
from alm_xl.workbook.model import ErrorValue, Value
from alm_xl.workbook.trusted import CLOCK, RANDOM, untested

Cause = tuple[list[Area], str]


class Section(NamedTuple):
    title: str
    causes: list[Cause]

    @property
    def cells(self) -> int:
        return sum(area.height * area.width for areas, _ in self.causes for area in areas)


def sections(calculation: Calculation, failures: list[Failure]) -> list[Section]:
    """The gravest first, and none that is empty."""

    def grouped(reasons: Iterable[tuple[Place, str]]) -> list[Cause]:
        groups: dict[str, list[Place]] = defaultdict(list)
        for place, reason in reasons:
            groups[reason] += calculation.areas[place].places()
        return [(as_areas(cells), reason) for reason, cells in groups.items()]

    unchecked = (
        (place, f"they use {', '.join(untested(calculation.translations[place]))}.")
        for place in calculation.unchecked
    )
    found = [
        Section("Failing cells", [(f.areas, f.message) for f in failures if not f.is_old]),
        Section("Stored values that were stale, and are updated", grouped(_updates(calculation))),
        Section("Stored values that are kept, though ours differ", grouped(_disputes(calculation))),
        Section(
            "Stored values that are kept, as they cannot be calculated here",
            grouped((place, f"{reason}.") for place, reason in calculation.kept.items()),
        ),
        Section("New values from functions that are not tested against Excel", grouped(unchecked)),
        Section(
            "Errors that the file had already", [(f.areas, f.message) for f in failures if f.is_old]
        ),
    ]
    return [section for section in found if section.causes]


def _updates(calculation: Calculation) -> Iterator[tuple[Place, str]]:
    """Each cell at which a change starts has its values shown. The rest follow from those."""
    book, changed = calculation.book, calculation.changed
    places = [place for place in book.formulas if place in changed and book.has_evidence(place)]
    areas = (calculation.areas[place] for place in (changed if places else ()))
    following = {user for area in areas for user in calculation.dependents.of(area)}
    volatile = {p for p in places if calculation.translations[p].functions & (CLOCK | RANDOM)}
    yield from ((p, "they follow from other changes.") for p in places if p in following)
    yield from ((p, "they are volatile.") for p in places if p in volatile and p not in following)
    yield from (
        (p, change(calculation, p) + ".")
        for p in places
        if p not in following and p not in volatile
    )


def _disputes(calculation: Calculation) -> Iterator[tuple[Place, str]]:
    examples: dict[str, str] = {}
    for place, (cell, ours) in calculation.disputed.items():
        functions = ", ".join(untested(calculation.translations[place]))
        why = (
            f"{functions}: not tested against Excel"
            if functions
            else "Errors are involved, which the engines treat differently"
        )
        values = (
            f"{cell} stores {shown(calculation.book.stored.get(cell))}, and we get {shown(ours)}"
        )
        yield (
            place,
            examples.setdefault(why, f"{why}. {values}. If its inputs have changed, it is stale."),
        )


def change(calculation: Calculation, place: Place) -> str:
    stored = calculation.book.stored
    cells = [*calculation.areas[place].places(), *calculation.book.formulas[place].area.places()]
    cell = next((cell for cell in cells if stored.get(cell) != calculation.values.get(cell)), place)
    return f"{cell.a1} stored {shown(stored.get(cell))}, but its inputs give {shown(calculation.values.get(cell))}"


def shown(value: Value) -> str:
    if isinstance(value, ErrorValue):
        return value.code
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, str):
        return f'"{value[:40]}"'
    return "blank" if value is None else str(value).upper()
