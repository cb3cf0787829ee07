"""Saying, for each cell that failed, why it did."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from alm_xl.workbook.addresses import Area, Place, as_areas
from alm_xl.workbook.calculation import Calculation
from alm_xl.workbook.model import ErrorValue, Kind
from alm_xl.workbook.references import named_area

# A workbook can give this name to cells that are meant to be errors.
EXPECTED_NAME = "alm_expected_errors"


class Failure(NamedTuple):
    areas: list[Area]
    message: str
    # Whether the file held the same errors already.
    is_old: bool = False


def failures(calculation: Calculation) -> list[Failure]:
    """Cells grouped by message, causes before their consequences."""
    expected = named_area(calculation.book, EXPECTED_NAME)
    errors = {
        place: value.code
        for place, value in calculation.values.items()
        if isinstance(value, ErrorValue) and not (expected and expected.overlaps(place.area()))
    }
    if not errors:
        return []
    typed = [p for p, value in calculation.book.constants.items() if isinstance(value, ErrorValue)]
    source: dict[Place, Place] = {}
    for cell in (*typed, *errors):
        for user in calculation.dependents.of(cell.area()):
            source.setdefault(user, cell)
    groups: dict[tuple[bool, bool, str], list[Place]] = defaultdict(list)
    for place, area in calculation.areas.items():
        if failed := [cell for cell in area.places() if cell in errors]:
            follows = calculation.uncalculated.get(place, place) != place or (
                source.get(place) in errors and place not in calculation.obstacles
            )
            if is_old := _was_stored(calculation, place, failed):
                message = f"{errors[failed[0]]} {calculation.sentences.get(place, '')}".strip()
            else:
                message = _message(calculation, place, errors[failed[0]], _origin(source, place))
            groups[is_old, follows and not is_old, message] += failed
    ordered = sorted(groups.items(), key=lambda group: group[0][:2])
    return [Failure(as_areas(places), message, old) for (old, _, message), places in ordered]


def _was_stored(calculation: Calculation, place: Place, cells: list[Place]) -> bool:
    book = calculation.book
    same = all(book.stored.get(cell) == calculation.values[cell] for cell in cells)
    return same and book.has_evidence(place) and place not in calculation.uncalculated


def _origin(source: dict[Place, Place], place: Place) -> Place | None:
    """The error at the head of the chain that leads to `place`."""
    seen = [place]
    while seen[-1] in source and source[seen[-1]] not in seen[-50:]:
        seen.append(source[seen[-1]])
    for step in seen[1:-1]:
        source[step] = seen[-1]
    return seen[-1] if len(seen) > 1 else None


def _message(calculation: Calculation, place: Place, code: str, origin: Place | None) -> str:
    state = "stale" if calculation.book.has_evidence(place) else "not calculated"
    if place in calculation.obstacles:
        return f"{state}: {calculation.obstacles[place]}."
    if place in calculation.uncalculated:
        return f"{state}: it depends on {calculation.uncalculated[place]}."
    if place not in calculation.translations:
        return f"{code} as stored."
    if code == "#NAME?" and (names := calculation.translations[place].unknown_names):
        return f"{code} the name {names[0]} is not defined; define it, or put a word in quotes."
    if place in calculation.sentences:
        return f"{code} {calculation.sentences[place]}"
    formula = calculation.book.formulas[place]
    height, width = calculation.shapes.get(place, (1, 1))
    if code == "#SPILL!" and (height, width) != (1, 1):
        return (
            f"{code} the result needs {place.area(height, width).a1}; clear or unmerge those cells."
        )
    if not isinstance(calculation.values[place], ErrorValue) and (
        height < formula.area.height or width < formula.area.width
    ):
        return (
            f"{code} the result is {height} by {width}, smaller than its array; resize the array."
        )
    return f"{code} follows from {origin}." if origin else f"{code} from ={formula.text}"


def warnings(calculation: Calculation) -> Iterator[str]:
    """Results of which Excel too would silently show only a part."""
    for place, (height, width) in calculation.shapes.items():
        formula = calculation.book.formulas[place]
        cut = height > formula.area.height or width > formula.area.width
        is_new = place in calculation.changed or not calculation.book.has_evidence(place)
        is_ours = is_new or calculation.translations[place].calls_alm
        if (
            cut
            and is_ours
            and formula.kind is not Kind.DYNAMIC_ARRAY
            and place not in calculation.uncalculated
        ):
            yield (
                f"{formula.area} shows only part of a result of {height} by {width}, as it would "
                f"in Excel; enter it as an array formula over {place.area(height, width).a1}."
            )
