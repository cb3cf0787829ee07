"""Making an audit edition."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePath

from alm_xl.audit import index
from alm_xl.audit.assembly import Assembly
from alm_xl.audit.blocks import TOLERANCE
from alm_xl.audit.calls import OUR_CALL, AlmCall, Rewriter, Site
from alm_xl.audit.comparison import changed_cells, error_catchers, stale_cells
from alm_xl.audit.freezing import frozen, unshared
from alm_xl.audit.index import Use
from alm_xl.audit.ledger import Ledger, Scope, unused_name
from alm_xl.audit.new_sheets import ALARMS, NO_RESULT, STALE, NewSheet, enter
from alm_xl.audit.slicing import Slices
from alm_xl.audit.sources import Sources, nested_calls
from alm_xl.collecting import seldom_collecting
from alm_xl.files import UnusableFile, read_file, require_suffix, write_file
from alm_xl.readers.options import listed
from alm_xl.workbook.addresses import Area, Place, as_areas, sheet_prefix
from alm_xl.workbook.calculation import AS_DISPLAYED, Calculation, Progress, calculate
from alm_xl.workbook.dependents import Dependents
from alm_xl.workbook.model import Book, ErrorValue, Sheet
from alm_xl.workbook.package import Package
from alm_xl.workbook.reading import read_book
from alm_xl.workbook.references import areas_read
from alm_xl.workbook.syntax import Call, Unsupported
from alm_xl.workbook.translator import Translator
from alm_xl.workings.kit.sampling import LARGEST, OF_EACH_KIND, Sampling

_MOST_LISTED, _MOST_SLICINGS = 20, 6
_SAMPLE = Scope()
_FAULTS = (*ALARMS, index.UNCHECKED)


@dataclass
class Edition:
    """`changed` are the user's cells whose value here is not the one that the workbook stores."""

    content: bytes
    calculation: Calculation
    marks: Counter[str]
    findings: list[str]
    notes: list[str]
    changed: dict[Place, str]

    @property
    def agrees(self) -> bool:
        return not (self.changed or any(self.marks[mark] for mark in _FAULTS))

    def report(self, *, whole: bool = False) -> list[str]:
        counts = ", ".join(f"{count:,} {mark}" for mark, count in self.marks.most_common())
        reasons = self.calculation.obstacles | self.calculation.kept
        left = [f"{place} is left for Excel to calculate: {why}." for place, why in reasons.items()]
        lines = [f"{self.marks.total():,} calls" + f": {counts}" * bool(counts), *self.notes]
        for found in (left, [f"  {finding}" for finding in self.findings]):
            lines += found if whole else found[:_MOST_LISTED]
            if not whole and found[_MOST_LISTED:]:
                lines.append(f"  ... and {len(found) - _MOST_LISTED:,} more; --all lists them.")
        return lines


def write_audit_edition(
    book: Path,
    output: Path,
    shown_as: str | None = None,
    progress: Progress = lambda step: None,
    scope: Scope = _SAMPLE,
) -> Edition:
    require_suffix(output, ".xlsx")
    if output.exists() and book.exists() and output.samefile(book):
        raise UnusableFile(
            f"{output} is the workbook itself, which an audit never changes; choose another name."
        )
    edition = audit_edition(Package(read_file(book), shown_as or str(book)), progress, scope)
    write_file(output, edition.content)
    return edition


@seldom_collecting()
def audit_edition(
    package: Package, progress: Progress = lambda step: None, scope: Scope = _SAMPLE
) -> Edition:
    digest = hashlib.sha256(package.content).hexdigest()
    slices = Slices.of(package)
    for _ in range(_MOST_SLICINGS if slices else 0):
        assert slices
        audit = _Audit(slices.package(), progress)
        if not slices.include(audit.cells_needed()):
            edition = audit.edition(digest, scope)
            if not slices.include(_cells_used(edition.calculation)):
                return replace(edition, content=slices.made_whole(edition.content))
    return _Audit(package, progress).edition(digest, scope)


def _cells_used(calculation: Calculation) -> Iterator[Area]:
    for place, translation in calculation.translations.items():
        yield from (*translation.precedents, *translation.reach)
        yield place.area(*calculation.shapes.get(place, (1, 1)))


def _downstream(
    book: Book, sources: Iterable[Place], known: Mapping[Place, list[Area]]
) -> set[Place]:
    """With every formula that has no stored value, as those have to be calculated too."""
    reached = Dependents(known).downstream(sources, lambda place: book.formulas[place].area)
    return {*reached, *(place for place in book.formulas if not book.has_evidence(place))}


class _Audit:
    """Only what depends on an ALM_ call is calculated. All else is taken as the workbook stores it."""

    def __init__(self, package: Package, progress: Progress) -> None:
        self._name, self._progress = package.name, progress
        book = read_book(package, progress)
        if book.rounds_as_displayed:
            raise UnusableFile(
                f"{package.name} cannot be audited: {AS_DISPLAYED}; turn it off in a copy."
            )
        self._book, self._notes = frozen(book, _listed)
        self._sites = _sites(self._book)
        self._found = {
            site: _calls_at(self._book, site, text) for site, text in self._sites.items()
        }
        places = self._book.formulas if self._book.has_any_evidence else ()
        translator = Translator(self._book)
        self._reads = {place: translator.areas_read(place) for place in places}
        callers = [site.place for site, calls in self._found.items() if calls and not site.name]
        self._live = _downstream(self._book, callers, self._reads)

    def cells_needed(self) -> Iterator[Area]:
        for place in self._live:
            yield from self._reads.get(place) or areas_read(self._book, place)

    def edition(self, digest: str, scope: Scope) -> Edition:
        book, notes = self._book, self._notes
        calls = (call for calls in self._found.values() for call in calls)
        sources = Sources(book, calls, self._live, self._progress)
        before, tabs = sources.calculation, Assembly(book).tab_names()
        index_name = unused_name("Audit index", tabs)
        ledger = Ledger(sources, index_name, [*tabs, index_name], scope)
        uses, formulas, names = self._lay_out(ledger, sources)
        if unknown := [name for name in scope.holdings if not ledger.sampling.found.get(name)]:
            raise UnusableFile(
                f'{self._name} has no holding called "{unknown[0]}"; give its name or id as its row '
                'has it, or its row on the sheet, as in "row 17".'
            )
        workings, covered = ledger.closed(), _coverage(uses, ledger.sampling)
        stale, resting = stale_cells(before), _resting_on_samples(before, uses)
        uses = [
            use
            if use.site.name
            else use._replace(
                stale=stale.get(use.site.place, ""), rests_on_sample=use.site.place in resting
            )
            for use in uses
        ]
        notes += _notes(book, before, uses, stale)

        def calculated() -> tuple[NewSheet, Calculation]:
            listing = index.index_sheet(
                index_name, PurePath(self._name).name, digest, uses, notes, covered
            )
            edition = _with_workings(book, formulas, names, [listing, *workings])
            live = self._live | (edition.formulas.keys() - book.formulas.keys())
            return listing, calculate(
                edition, only=live, tolerance=TOLERANCE, progress=self._progress
            )

        listing, after = calculated()
        if changed := changed_cells(before, after, uses):
            notes.insert(
                0, f"Cells that do not keep the workbook's values: {_listed(list(changed))}."
            )
            uses = [
                u._replace(cell_differs=not u.site.name and u.site.place in changed) for u in uses
            ]
            listing, after = calculated()
        column = Place(index_name, index.HEADER_ROW + 1, index.MARK_COLUMN).area(len(uses))
        words = [
            mark if isinstance(mark := after.value(p), str) else index.UNCHECKED
            for p in column.places()
        ]
        findings = [
            f"{use.site.name or use.site.place}  {use.function}  {word}  {getattr(use.laid.result, 'sentence', '')}".strip()
            for use, word in zip(uses, words, strict=True)
            if word not in (index.PASS, index.SAMPLED, index.IDLE, STALE)
        ]
        findings += [f"{place}  {how}." for place, how in changed.items()]
        findings += [f"{place}  {STALE}  {how}." for place, how in stale.items()]
        self._progress(f"Writing {len(after.book.sheets)} sheets")
        assembly = Assembly(book)
        assembly.set_formulas(formulas)
        assembly.set_names(names)
        assembly.drop_table_calls()
        assembly.set_values(after)
        assembly.add_sheets([listing, *workings], after)
        notes = [f"Re-performed: {covered}"] * bool(covered) + notes
        return Edition(assembly.content(), after, Counter(words), findings, notes, stale | changed)

    def _lay_out(
        self, ledger: Ledger, sources: Sources
    ) -> tuple[list[Use], dict[Place, str | None], dict[tuple[str, str], str]]:
        """The calls, and the formulas and names that refer to their workings instead."""
        uses: list[Use] = []
        formulas: dict[Place, str | None] = {}
        names: dict[tuple[str, str], str] = {}
        for number, (site, text) in enumerate(self._sites.items()):
            self._progress(f"Laying out workings: {number:,} of {len(self._sites):,}")
            shows = site.name is not None or isinstance(
                sources.calculation.values[site.place], ErrorValue
            )
            outermost = (call for call in self._found[site] if isinstance(call, AlmCall))
            inner_first = (each for outer in outermost for each in (*nested_calls(outer), outer))
            for call in dict.fromkeys(inner_first):
                uses.append(ledger.use(call, site, text, shows, index.HEADER_ROW + 1 + len(uses)))
            rewritten = _rewritten(self._book, site, text, ledger, sources)
            if site.name is None and rewritten != text:
                formulas[site.place] = rewritten
            elif site.name:
                names[_name_key(self._book, site)] = rewritten
        return uses, unshared(self._book, formulas), names


def _with_workings(
    book: Book,
    formulas: Mapping[Place, str | None],
    names: Mapping[tuple[str, str], str],
    sheets: Sequence[NewSheet],
) -> Book:
    edition = replace(
        book,
        sheets=book.sheets | {sheet.name: Sheet(sheet.name) for sheet in sheets},
        constants=dict(book.constants),
        formulas=book.formulas
        | {p: book.formulas[p]._replace(text=t) for p, t in formulas.items() if t},
        names={**book.names, **names},
    )
    for sheet in sheets:
        enter(edition, sheet.entries)
    return edition


def _resting_on_samples(before: Calculation, uses: Sequence[Use]) -> set[Place]:
    sampled = {use.site.place for use in uses if use.laid.coverage and not use.site.name}
    if not sampled:
        return set()
    return set(before.dependents.downstream(sampled, before.areas.__getitem__))


def _coverage(uses: Sequence[Use], sampling: Sampling) -> str:
    tables = {c.holdings: c for use in reversed(uses) if (c := use.laid.coverage)}
    if not tables:
        return ""
    shares = "; ".join(f"{c}" + f", in {name}" * (len(tables) > 1) for name, c in tables.items())
    rows = sorted({row for found in sampling.found.values() for row in found})
    named = (
        f", and those named, in row{'s' * (len(rows) > 1)} {listed(list(map(str, rows)))}"
        * bool(rows)
    )
    return (
        f"{shares}: the {LARGEST} largest, {OF_EACH_KIND} of each kind drawn with seed {sampling.seed}{named}. "
        "The rest are the add-in's values, reconciled but not re-performed, and so is their part in "
        "any later result."
    )


def _notes(
    book: Book, before: Calculation, uses: list[Use], stale: Mapping[Place, str]
) -> Iterator[str]:
    if stale:
        yield f"The workbook's stored values are stale, so refresh it and audit again: {_listed(list(stale))}."
    yield from (f"{rule} still calls an ALM_ function." for rule in _rules_with_calls(book))
    if kept := list(before.disputed):
        yield f"These keep their stored values, which we do not reproduce: {_listed(kept)}."
    if unchecked := [place for place in before.unchecked if place in book.formulas]:
        yield (
            "These have new values from functions that are not tested against Excel, so save the "
            f"workbook from Excel and audit again: {_listed(unchecked)}."
        )
    callers = {use.site.place for use in uses if not use.site.name}
    if catchers := error_catchers(before, callers):
        yield (
            f"Formulas that catch errors can hide the #N/A of a failed check: {_listed(catchers)}. "
            f"After changing an input, look for {NO_RESULT} in the index."
        )


def _listed(places: Sequence[Place]) -> str:
    areas = as_areas(places) if len(places) > _MOST_LISTED else places
    return listed(list(map(str, areas)), _MOST_LISTED)


def _rules_with_calls(book: Book) -> Iterator[str]:
    kinds = {"conditionalFormatting": "format rule", "dataValidation": "validation"}
    for sheet in book.sheets.values():
        sections = [e for e in sheet.root if not str(e.tag).endswith("}sheetData")]
        for tag, kind in kinds.items():
            for rule in (rule for section in sections for rule in section.iter("{*}" + tag)):
                if any(OUR_CALL.search(inner.text or "") for inner in rule.iter()):
                    cells = rule.get("sqref") or rule.findtext("{*}sqref")
                    yield f"The {kind} on {sheet_prefix(sheet.name)}{cells}"


def _sites(book: Book) -> dict[Site, str]:
    """Formulas that call ALM_ functions, themselves or through names."""
    first = next(iter(book.sheets), "")
    names: dict[tuple[str, str], str] = {}
    pattern = OUR_CALL
    while more := {
        k: text for k, text in book.names.items() if k not in names and pattern.search(text)
    }:
        names |= more
        pattern = re.compile(
            "|".join([OUR_CALL.pattern, *(re.escape(name) for _, name in names)]), re.IGNORECASE
        )
    sites = {Site(place): f.text for place, f in book.formulas.items() if pattern.search(f.text)}
    return sites | {
        Site(Place(scope or first, 1, 1), name): text for (scope, name), text in names.items()
    }


def _name_key(book: Book, site: Site) -> tuple[str, str]:
    local = site.place.sheet, site.name or ""
    return local if local in book.names else ("", local[1])


def _calls_at(book: Book, site: Site, text: str) -> list[AlmCall | Call]:
    calls: list[AlmCall | Call] = []

    def collect(call: AlmCall | Call, _: bool) -> str:
        calls.append(call)
        return ""

    try:
        Rewriter(book, site, collect).rewrite(text)
    except Unsupported as obstacle:
        raise UnusableFile(f"{site.name or site.place} cannot be audited: {obstacle}.") from None
    return calls


def _rewritten(book: Book, site: Site, text: str, ledger: Ledger, sources: Sources) -> str:
    def replace(call: AlmCall | Call, first_only: bool) -> str:
        if isinstance(call, AlmCall):
            return ledger.reference(call, first_only)
        return sources.inspection(call)

    return Rewriter(book, site, replace).rewrite(text)
