"""Translating a whole book. Formulas that differ only in the cells they name share the work."""

import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

from alm_xl.cells.limits import MOST_CELLS
from alm_xl.workbook.addresses import LAST_COLUMN, LAST_ROW, Area, Place, area_of
from alm_xl.workbook.model import Book, Kind
from alm_xl.workbook.references import areas_read, resolve
from alm_xl.workbook.syntax import Unsupported, parse
from alm_xl.workbook.translation import Translation, spelled

_CELL, _FIXED = r"\$?[A-Z]{1,3}\$?\d+", r"\$[A-Z]+\$\d+"
_SHEET = r"(?:'[^':\"]+'!|[A-Za-z_][\w.]*!)?"
# Quoted text is matched so as to be passed over. A fixed block is seldom what differs, so it stays.
_REFERENCE = re.compile(
    rf"""(?<![^(,=<>+\-*/^&])({_SHEET}(?!{_FIXED}:{_FIXED}){_CELL}(?::{_CELL})?)(?![^),=<>+\-*/^&])"""
    r"""|("[^"]*"|'[^']*')"""
)
# Stand-ins for the references, in the sheet's last corner, and for the formula's tag.
_MOST_REFERENCES = 400
_FIRST_ROW, _TAG = LAST_ROW - _MOST_REFERENCES, 987_654_321_987


@dataclass(frozen=True)
class _Form:
    """`text` has {0} for the tag and {1} on for the references; a precedent may be such a number."""

    translation: Translation
    text: str
    precedents: list[Area | int]


class Translator:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._sheet = ""
        self._cells: dict[str, tuple[Area, str] | None] = {}
        self._forms: dict[tuple[object, ...], _Form | None] = {}
        self._seen: set[int] = set()

    def __call__(self, place: Place, tag: int) -> Translation:
        formula = self._book.formulas[place]
        if formula.kind is Kind.ORDINARY and "[" not in formula.text and "#" not in formula.text:
            parts = _REFERENCE.split(formula.text)
            if place.sheet != self._sheet:
                self._sheet, self._cells, self._forms, self._seen = place.sheet, {}, {}, set()
            known = self._cells.get
            cells = [known(text) or self._cell(place, text) for text in parts[1::3] if text]
            found = [cell for cell in cells if cell]
            if len(found) == len(cells) <= _MOST_REFERENCES:
                shapes = [":" not in text for _, text in found]
                if form := self._form((*parts[::3], *parts[2::3], *shapes), place, parts, shapes):
                    return form.translation.copied(
                        form.text.format(tag, *[text for _, text in found]),
                        [found[p - 1][0] if isinstance(p, int) else p for p in form.precedents],
                    )
        return Translation(self._book, place, tag)

    def areas_read(self, place: Place) -> list[Area]:
        """All the cells that a formula may use, even one that cannot be calculated here."""
        with suppress(Unsupported, RecursionError):
            if not (translation := self(place, 0)).is_bound:
                return translation.precedents
        return areas_read(self._book, place)

    def _cell(self, place: Place, text: str) -> tuple[Area, str] | None:
        """None unless it is plainly cells: XYZ1 can be a name, and so can a table."""
        if text.rpartition("!")[2].casefold() in self._book.tables:
            return None
        area = area_of(place.sheet, text)
        match [area] if area else resolve(self._book, place, text):
            case [Area() as area] if area.height * area.width <= MOST_CELLS:
                self._cells[text] = area, spelled(area, text.count("$") == 2 and ":" not in text)
        return self._cells.get(text)

    def _form(
        self, key: tuple[object, ...], place: Place, parts: list[str], shapes: list[bool]
    ) -> _Form | None:
        """Made when it is met a second time, as most forms in a small book never are."""
        if key in self._forms:
            return self._forms[key]
        if hash(key) not in self._seen:
            self._seen.add(hash(key))
            return None
        self._forms[key] = self._new_form(place, parts, shapes)
        return self._forms[key]

    def _new_form(self, place: Place, parts: list[str], shapes: list[bool]) -> _Form | None:
        stand_ins = [
            Area(place.sheet, row, LAST_COLUMN - (not is_cell), row, LAST_COLUMN)
            for row, is_cell in enumerate(shapes, _FIRST_ROW)
        ]
        waiting, parts = iter(stand_ins), list(parts)
        parts[1::3] = [text and next(waiting).a1 for text in parts[1::3]]
        fixed_parts = "".join(filter(None, parts[::3] + parts[2::3]))
        if re.search(rf"XF[CD]\$?104|{_TAG}", fixed_parts, re.IGNORECASE):
            return None
        try:
            translation = Translation(
                self._book, place, _TAG, parse("".join(filter(None, parts))), fixed=True
            )
        except Unsupported:
            return None
        numbers = {area: number for number, area in enumerate(stand_ins, 1)}
        others = [area for area in translation.precedents if area not in numbers]
        if translation.is_bound or any(
            a.bottom >= _FIRST_ROW and a.right == LAST_COLUMN for a in others
        ):
            return None
        text = _unbraced(translation.text).replace(str(_TAG), "{0}")
        for (area, number), fixed in product(numbers.items(), (True, False)):
            text = text.replace(_unbraced(spelled(area, fixed)), f"{{{number}}}")
        return _Form(
            translation, text, [numbers.get(area, area) for area in translation.precedents]
        )


def _unbraced(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")
