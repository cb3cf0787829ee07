"""A declared template as a finished file, with its values calculated."""

from collections.abc import Mapping

from alm_xl.templates.kit.about_page import about_page
from alm_xl.templates.kit.checks_page import checks_page
from alm_xl.templates.kit.page import Page
from alm_xl.templates.kit.paper_page import paper_page, unchanged_name
from alm_xl.templates.kit.template import Template
from alm_xl.templates.kit.writer import Writer
from alm_xl.workbook.addresses import Area, Place
from alm_xl.workbook.calculation import Calculation, calculate
from alm_xl.workbook.model import NOT_RUN
from alm_xl.workbook.package import Package
from alm_xl.workbook.reading import read_book
from alm_xl.workbook.writing import with_values


def render(template: Template) -> bytes:
    return render_calculated(template, template.title)[0]


def render_calculated(template: Template, name: str) -> tuple[bytes, Calculation]:
    """The file, and the calculation whose values it stores. Messages call it `name`."""
    conditions = _conditions(template) if template.checks.published else {}
    pages, names, _ = _pages(template, conditions)
    calculation = _calculated(template, pages, names, name)
    values = calculation.values
    if not template.stores_results:
        spilled = (calculation.areas[place] for page in pages for place in page.spills)
        beyond = {cell for area in spilled for cell in list(area.places())[1:]}
        values = dict.fromkeys(values.keys() - beyond, NOT_RUN)
    # Written again with its values, so that the charts store them too.
    content = Writer(template.title, names, values).write(pages)
    book = read_book(Package(content, template.title))
    areas = {place: place.area() for place in book.formulas}
    areas |= {area.first: area for page in pages for area in page.arrays}
    return with_values(Calculation(book, values=values, areas=areas)), calculation


def _pages(
    template: Template, conditions: Mapping[int, list[str]]
) -> tuple[list[Page], dict[str, Area], list[Place]]:
    names = dict(template.names)
    checks, figures = checks_page(template, names, conditions)
    pages = [*template.pages, checks]
    if template.checks.published:
        pages.append(paper_page(template.sections, names))
    front = [template.front] if template.front else []
    return [*front, about_page(template, [*front, *pages], names), *pages], names, figures


def _calculated(
    template: Template, pages: list[Page], names: dict[str, Area], name: str
) -> Calculation:
    content = Writer(template.title, names, {}).write(pages)
    return calculate(read_book(Package(content, name)))


def _conditions(template: Template) -> dict[int, list[str]]:
    """Trace which sections of the inputs each published figure rests on."""
    pages, names, figures = _pages(template, {})
    dependents = _calculated(template, pages, names, template.title).dependents
    conditions: dict[int, list[str]] = {}
    for number, section in enumerate(template.sections):
        users = [user for entry in section.inputs for user in dependents.of(entry.area)]
        reached = dependents.downstream(users, Place.area)
        for index, place in enumerate(figures):
            if place in reached:
                conditions.setdefault(index, []).append(unchanged_name(number))
    return conditions
