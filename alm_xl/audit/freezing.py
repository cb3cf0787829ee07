"""Cells that need another workbook, a macro or another add-in become the values stored for them."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from alm_xl.audit.assembly import Assembly
from alm_xl.audit.calls import OUR_CALL
from alm_xl.files import UnusableFile
from alm_xl.workbook.addresses import Place
from alm_xl.workbook.built_ins import is_excels_own
from alm_xl.workbook.model import Book
from alm_xl.workbook.package import Package
from alm_xl.workbook.reading import read_book
from alm_xl.workbook.syntax import Call, Unsupported, calls_in, parse

# A reference to another workbook. A call such as [1]!ALM_PV( is not one.
_EXTERNAL = re.compile(r"\[[1-9]\d*\](?!!ALM_)[^\[\]!()]*!", re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
CALLED = re.compile(r"(?<![\w.])([^\W\d][\w.]*)\(")


def frozen(book: Book, listed: Callable[[Sequence[Place]], str]) -> tuple[Book, list[str]]:
    """The book without such formulas, and notes that name them."""
    package = book.package
    kinds = {link.kind for link in package.relationships(book.part).values()}
    if kinds & {"xlMacrosheet", "xlIntlMacrosheet"}:
        raise UnusableFile(f"{package.name} has Excel 4 macro sheets; audit a copy without them.")
    linked_names, linked = _users(book, _reads_another_book)
    for place in linked:
        if "ALM_" in book.formulas[place].text.upper():
            raise UnusableFile(
                f"{place} gives an ALM_ function cells of another workbook; copy those into this one."
            )
    _, calling = _users(book, lambda text: _calls_a_macro(book, text))
    mixed = [place for place in calling if OUR_CALL.search(book.formulas[place].text)]
    calling = [place for place in calling if place not in mixed and book.has_evidence(place)]
    notes = ["Macros were removed."] * ("vbaProject" in kinds)
    if linked or linked_names:
        notes.append(
            f"Links to other workbooks were broken; {len(linked):,} cells keep their stored values: {listed(linked)}."
        )
    if calling:
        notes.append(
            f"Functions of VBA or of other add-ins were removed; {len(calling):,} cells keep their "
            f"stored values: {listed(calling)}."
        )
    if mixed:
        notes.append(f"These still call such a function, beside an ALM_ one: {listed(mixed)}.")
    if not (linked or linked_names or calling):
        return book, notes
    assembly = Assembly(book)
    assembly.set_formulas(unshared(book, dict.fromkeys([*linked, *calling])))
    assembly.set_names(dict.fromkeys(linked_names, "#REF!"))
    return read_book(Package(assembly.content(), package.name)), notes


def _users(book: Book, test: Callable[[str], bool]) -> tuple[list[tuple[str, str]], list[Place]]:
    """The names and the formulas that pass the test, themselves or through one of those names."""
    names = [key for key, text in book.names.items() if test(text)]
    words = "|".join(re.escape(name) for _, name in names)
    by_name = re.compile(rf"(?<![\w.])({words})(?![\w.(])", re.IGNORECASE) if words else None
    return names, [
        place
        for place, formula in book.formulas.items()
        if test(formula.text) or (by_name and by_name.search(_QUOTED.sub("", formula.text)))
    ]


def _reads_another_book(formula: str) -> bool:
    return "[" in formula and _EXTERNAL.search(_QUOTED.sub("", formula)) is not None


def is_foreign(book: Book, spelling: str) -> bool:
    """Whether a function is neither Excel's, nor ours, nor a LAMBDA of the workbook."""
    name = Call(spelling, ()).name
    is_newer = spelling.casefold().startswith(("_xlfn.", "_xlpm."))
    if not name or name.startswith("ALM_") or is_newer or is_excels_own(name):
        return False
    return all(spelling.casefold() != key for _, key in book.names)


def _calls_a_macro(book: Book, formula: str) -> bool:
    with suppress(Unsupported):
        # Parsing is slow, and needed only to see past quotes and the names of sheets.
        if any(is_foreign(book, spelling) for spelling in set(CALLED.findall(formula))):
            spellings = (call.spelling.rpartition(":")[2] for call in calls_in(parse(formula)))
            return any(is_foreign(book, spelling) for spelling in spellings)
    return False


def unshared(book: Book, formulas: dict[Place, str | None]) -> dict[Place, str | None]:
    """Cells that share a changed formula each get their own."""

    def group(place: Place) -> tuple[str, str | None]:
        element = next(book.sheets[place.sheet].elements[place].iterfind("{*}f"))
        return place.sheet, element.get("si")

    groups = {group(place) for place in formulas} - {(sheet, None) for sheet in book.sheets}
    return {p: f.text for p, f in book.formulas.items() if groups and group(p) in groups} | formulas
