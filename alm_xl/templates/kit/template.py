"""A template as it is declared: its pages, inputs, checks and headline results."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from alm_xl.templates.kit.checks import Checks
from alm_xl.templates.kit.inputs import Section
from alm_xl.templates.kit.page import FIRST_ROW, Page
from alm_xl.workbook.addresses import Area


class Headline(NamedTuple):
    label: str
    formulas: list[str]
    number_format: str
    style: str = "value"


@dataclass
class Template:
    title: str
    purpose: str
    source: str
    steps: list[str]
    stores_results: bool = True
    front: Page | None = None
    names: dict[str, Area] = field(default_factory=dict)
    pages: list[Page] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    checks: Checks = field(default_factory=Checks)
    headlines: list[Headline] = field(default_factory=list)

    def page(self, name: str, title: str, subtitle: str, widths: Sequence[float]) -> Page:
        page = new_page(name, title, subtitle, widths, self.names)
        self.pages.append(page)
        return page

    def section(self, page: Page, title: str, span: int | None = None) -> Section:
        page.heading(title, span)
        self.sections.append(Section(page, title))
        return self.sections[-1]

    def headline(self, label: str, name: str, number_format: str, style: str = "value") -> None:
        """Show a named cell, or each cell of a named row or column, on the first sheet."""
        area = self.names[name]
        count = area.height * area.width
        formulas = [f"=INDEX({name},{i + 1})" for i in range(count)] if count > 1 else [f"={name}"]
        self.headlines.append(Headline(label, formulas, number_format, style))


def new_page(
    name: str, title: str, subtitle: str, widths: Sequence[float], names: dict[str, Area]
) -> Page:
    page = Page(name, title, widths, names)
    page.put(page.at(), title, "title")
    page.row += 1
    page.note(subtitle, "subtitle")
    page.row = FIRST_ROW
    return page
