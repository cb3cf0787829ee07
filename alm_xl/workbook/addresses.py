"""Places in a workbook, and their A1 spellings. Rows and columns count from 1."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache, partial
from itertools import product
from typing import NamedTuple

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
_FEW_ROWS = 50_000
_NEAR_CELL = re.compile(r"\$?([A-Z]{1,2})\$?([1-9]\d{0,5})")
_CORNER = re.compile(r"(\$?)([A-Za-z]{1,3})?(\$?)([1-9]\d{0,6})?")


@cache
def column_letters(column: int) -> str:
    rest, letter = divmod(column - 1, 26)
    return (column_letters(rest) if rest else "") + chr(65 + letter)


@cache
def column_number(letters: str) -> int:
    return (column_number(letters[:-1]) * 26 if letters[1:] else 0) + ord(letters[-1].upper()) - 64


@cache
def quoted_prefix(sheet: str) -> str:
    return "'" + sheet.replace("'", "''") + "'!"


@cache
def sheet_prefix(sheet: str) -> str:
    plain = re.fullmatch(r"[A-Za-z]{4,}", sheet) and sheet.upper() not in ("TRUE", "FALSE")
    return f"{sheet}!" if plain else quoted_prefix(sheet)


class Place(NamedTuple):
    sheet: str
    row: int
    column: int

    @property
    def a1(self) -> str:
        return f"{column_letters(self.column)}{self.row}"

    def area(self, height: int = 1, width: int = 1) -> "Area":
        sheet, row, column = self
        return tuple.__new__(Area, (sheet, row, column, row + height - 1, column + width - 1))

    def __str__(self) -> str:
        return sheet_prefix(self.sheet) + self.a1


# Several times quicker than the class's own constructor.
new_place = partial(tuple.__new__, Place)


class Area(NamedTuple):
    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def is_cell(self) -> bool:
        return self.top == self.bottom and self.left == self.right

    @property
    def first(self) -> Place:
        return Place(self.sheet, self.top, self.left)

    @property
    def a1(self) -> str:
        return self._spelled("")

    @property
    def fixed(self) -> str:
        """With dollar signs, and without the sheet."""
        return self._spelled("$")

    def _spelled(self, sign: str) -> str:
        _, top, left, bottom, right = self
        first = f"{sign}{column_letters(left)}{sign}{top}"
        if top == bottom and left == right:
            return first
        return f"{first}:{sign}{column_letters(right)}{sign}{bottom}"

    @property
    def absolute(self) -> str:
        return sheet_prefix(self.sheet) + self.fixed

    def rows(self) -> Iterator[list[Place]]:
        for row in range(self.top, self.bottom + 1):
            yield [Place(self.sheet, row, column) for column in range(self.left, self.right + 1)]

    def places(self) -> Iterator[Place]:
        rows, columns = range(self.top, self.bottom + 1), range(self.left, self.right + 1)
        if len(rows) > _FEW_ROWS:  # product() would list them all first
            return (Place(self.sheet, row, column) for row in rows for column in columns)
        return map(new_place, product([self.sheet], rows, columns))

    def overlaps(self, other: "Area") -> bool:
        return (
            self.sheet == other.sheet
            and max(self.top, other.top) <= min(self.bottom, other.bottom)
            and max(self.left, other.left) <= min(self.right, other.right)
        )

    def __str__(self) -> str:
        return sheet_prefix(self.sheet) + self.a1


class Corner(NamedTuple):
    """One end of a reference. A whole column has row 0, and a whole row has column 0."""

    row: int
    column: int
    fixed_row: bool
    fixed_column: bool


@lru_cache(maxsize=4096)
def corners(text: str) -> list[Corner]:
    """The ends of A1, A1:B2, A:B or 1:2; none for any other text."""
    found = []
    for part in text.split(":"):
        match = _CORNER.fullmatch(part)
        if match is None:
            return []
        dollar, letters, row_dollar, digits = match.groups()
        row, column = int(digits or 0), column_number(letters) if letters else 0
        if not (row or column) or row > LAST_ROW or column > LAST_COLUMN:
            return []
        found.append(Corner(row, column, bool(row_dollar if letters else dollar), bool(dollar)))
    kinds = {(bool(corner.row), bool(corner.column)) for corner in found}
    return found if len(kinds) == 1 and (len(found) > 1 or kinds == {(True, True)}) else []


def area_of(sheet: str, text: str) -> Area | None:
    if cell := _NEAR_CELL.fullmatch(text):
        row, column = int(cell[2]), column_number(cell[1])
        return tuple.__new__(Area, (sheet, row, column, row, column))
    ends = corners(text)
    if not ends:
        return None
    rows, columns = [end.row for end in ends], [end.column for end in ends]
    return Area(
        sheet, min(rows) or 1, min(columns) or 1, max(rows) or LAST_ROW, max(columns) or LAST_COLUMN
    )


def moved(text: str, rows: int, columns: int) -> str:
    """A reference as it reads when copied, wrapping at the sheet's edges as Excel does."""
    parts = []
    for end in corners(text):
        part = ""
        if end.column:
            column = (
                end.column if end.fixed_column else (end.column + columns - 1) % LAST_COLUMN + 1
            )
            part += "$" * end.fixed_column + column_letters(column)
        if end.row:
            row = end.row if end.fixed_row else (end.row + rows - 1) % LAST_ROW + 1
            part += "$" * end.fixed_row + str(row)
        parts.append(part)
    return ":".join(parts) or text


def as_areas(places: Iterable[Place]) -> list[Area]:
    """The same cells as a few rectangles, for showing to a person."""
    runs: list[Area] = []
    for place in sorted(places, key=lambda place: (place.sheet, place.column, place.row)):
        if runs and (runs[-1].sheet, runs[-1].bottom + 1, runs[-1].left) == place:
            runs[-1] = runs[-1]._replace(bottom=place.row)
        else:
            runs.append(place.area())
    blocks: list[Area] = []
    for run in sorted(runs, key=lambda run: (run.sheet, run.top, run.bottom, run.left)):
        if blocks and blocks[-1]._replace(left=run.left, right=blocks[-1].right + 1) == run:
            blocks[-1] = blocks[-1]._replace(right=run.right)
        else:
            blocks.append(run)
    return blocks
