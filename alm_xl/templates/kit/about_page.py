"""The first sheet: the answer, the overall check, and how to use the workbook."""

from alm_xl import __version__
from alm_xl.templates.kit.checks_page import OVERALL_STATUS
from alm_xl.templates.kit.page import Page, Text
from alm_xl.templates.kit.template import Template, new_page
from alm_xl.workbook.addresses import Area
from alm_xl.workbook.summary import RESULTS_NAME

_VALUE_COLUMNS = 5
_KEY = (
    ("input", "An input: type or paste over it. Pale rows below the data are spare."),
    ("value", "A formula. ALM_ formulas need the add-in, or the command alm-xl refresh."),
    ("answer", "A result."),
    ("printed", "A figure as the paper prints it, for comparison only."),
)


def about_page(template: Template, others: list[Page], names: dict[str, Area]) -> Page:
    widths = [58.0] + [12.0] * _VALUE_COLUMNS
    page = new_page("About", template.title, f"Made with alm_xl {__version__}", widths, names)
    page.note(template.purpose, "text")
    page.heading("Results")
    first = page.at()
    for label, formulas, number_format, style in template.headlines:
        page.put(page.at(), label, "label" if style == "value" else f"{style} label")
        for offset, formula in enumerate(formulas, start=1):
            page.put(page.at(offset), formula, style, number_format)
        page.row += 1
    if template.headlines:
        page.define(RESULTS_NAME, first.area(len(template.headlines), _VALUE_COLUMNS + 1))
    page.row += 1
    overall = page.line("Overall check", OVERALL_STATUS, style="answer")
    page.put(overall._replace(column=3), "=checks_summary", "aside", span=_VALUE_COLUMNS - 1)
    page.statuses.append(overall.area())

    page.heading("How to use it")
    for number, step in enumerate(template.steps, start=1):
        page.note(f"{number}. {step}", "text")
    page.heading("Sheets")
    for other in others:
        page.links[page.at()] = other.name
        page.put(page.at(), other.name, "link")
        page.put(page.at(1), Text(other.title), "note", span=_VALUE_COLUMNS)
        page.row += 1
    page.heading("Colour key")
    for style, meaning in _KEY[: 3 + bool(template.checks.published)]:
        page.put(page.at(), meaning, "text")
        page.put(page.at(1), 1234, style, "#,##0")
        page.row += 1
    page.heading("Source")
    page.note(template.source, "text")
    return page
