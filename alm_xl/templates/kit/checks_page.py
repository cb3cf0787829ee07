"""The Checks sheet."""

from collections.abc import Mapping
from itertools import groupby

from alm_xl.templates.kit.checks import NOT_PRINTED, Published, TieOut, format_of
from alm_xl.templates.kit.guards import input_guard
from alm_xl.templates.kit.inputs import printed_number
from alm_xl.templates.kit.page import Page
from alm_xl.templates.kit.template import Template, new_page
from alm_xl.workbook.addresses import Area, Place
from alm_xl.workbook.summary import CHECKS_NAME, PASSING, RESULTS_NAME

CALCULATED_COLUMN, _STATUS_COLUMN = 3, 8
OVERALL_STATUS = '=IF(failed_checks=0,"OK","FAIL")'
_TIE_OUT_FORMAT = "#,##0.0000"


def checks_page(
    template: Template, names: dict[str, Area], conditions: Mapping[int, list[str]]
) -> tuple[Page, list[Place]]:
    """`conditions` names, for each published figure, the flags of the inputs that it rests on.

    Also returns the cell in which each published figure is calculated.
    """
    page = new_page(
        "Checks",
        "Checks",
        "Tie-outs hold for any inputs. A published figure applies only while its inputs are the paper's.",
        [44, 14, 14, 10, 10, 9, 7, 15, 44],
        names,
    )
    failed = page.line("Checks that fail", None, "0", "failed_checks", style="answer")
    summary = page.at()
    page.row += 1
    first = page.at()
    page.heading("Tie-outs")
    # Published figures have other headings.
    page.repeated_row = None if template.checks.published else page.row
    _header(page, "Should be", "", "Difference", "Relative tolerance", "", "Status", "If it fails")
    for tie_out in template.checks.tie_outs:
        _tie_out(page, tie_out)
    if template.headlines:
        _tie_out(
            page,
            TieOut(
                "Errors among the results on About",
                f"SUMPRODUCT(--ISERROR({RESULTS_NAME}))",
                "0",
                "",
            ),
        )
    places = []
    numbered = enumerate(template.checks.published)
    for source, figures in groupby(numbered, lambda pair: pair[1].source):
        page.heading(source)
        _header(
            page, "Printed", "Right value", "Difference", "Tolerance", "Applies", "Status", "Why"
        )
        explained = ""
        for index, figure in figures:
            places.append(page.at(CALCULATED_COLUMN - 1))
            why = "As above." if figure.why and figure.why == explained else figure.why
            _published(page, figure, conditions.get(index, []), why)
            explained = figure.why
    if guards := [guard for s in template.sections for e in s.inputs if (guard := input_guard(e))]:
        page.heading("Faulty inputs: pasting gets past Excel's validation, but not past these")
        _header(page, "Should be", "", "Difference", "", "", "Status", "If it fails")
        for guard in guards:
            _tie_out(page, guard)
    listed = first.area(page.row - first.row, _STATUS_COLUMN)
    page.define(CHECKS_NAME, listed)
    statuses = listed._replace(left=_STATUS_COLUMN)
    page.statuses.append(statuses)
    page.define("check_statuses", statuses)
    page.define("checks_summary", summary.area())
    page.put(failed, '=COUNTIF(check_statuses,"FAIL")', "answer", "0")
    shown = PASSING[:5] if template.checks.published else PASSING[:1]
    counts = '&", "&'.join(f'COUNTIF(check_statuses,"{word}")&" {word}"' for word in shown)
    page.put(summary, "=" + counts, "note", span=page.room)
    return page, places


def _header(page: Page, expected: str, *rest: str) -> None:
    for offset, text in enumerate(("Item", expected, "Calculated", *rest)):
        style = {0: "header label", 6: "header status", 7: "header status", 8: "header label"}
        page.put(page.at(offset), text, style.get(offset, "header"))
    page.row += 1


def _tie_out(page: Page, tie_out: TieOut) -> None:
    row = page.row
    number_format = "0" if tie_out.should_be == "0" else _TIE_OUT_FORMAT
    page.put(page.at(), tie_out.item, "text")
    page.put(page.at(1), f"={tie_out.should_be}", "value", number_format)
    page.put(page.at(2), f"={tie_out.formula}", "value", number_format)
    page.put(page.at(4), f"=C{row}-B{row}", "value", number_format)
    page.put(page.at(5), tie_out.within, "value", "0E+00")
    status = f'=IFERROR(IF(ABS(E{row})<=F{row}*MAX(1,ABS(B{row})),"OK","FAIL"),"FAIL")'
    page.put(page.at(7), status, "status")
    page.put(page.at(8), tie_out.remedy, "note")
    page.row += 1


def _published(page: Page, figure: Published, conditions: list[str], why: str) -> None:
    row, finer = page.row, format_of(figure.right or figure.printed, 2)
    page.put(page.at(), figure.item, "text")
    page.put(page.at(1), printed_number(figure.printed), "printed", format_of(figure.printed))
    page.put(page.at(8), why, "note")
    if figure.formula is None:
        page.put(page.at(7), f'="{NOT_PRINTED}"', "status")
    else:
        page.put(page.at(2), f'=IF(G{row}="yes",{figure.formula},"")', "value", finer)
        if figure.right:
            page.put(page.at(3), figure.expected, "value", format_of(figure.right))
        page.put(page.at(4), f'=IF(G{row}="yes",C{row}-B{row},"")', "value", finer)
        page.put(page.at(5), figure.tolerance, "value", finer)
        unchanged = ",".join(f'{name}="yes"' for name in conditions) or "TRUE"
        page.put(page.at(6), f'=IF(AND({unchanged}),"yes","no")', "status")
        # Rounded, so that a difference of exactly the tolerance is not lost to binary fractions.
        agrees = f"ROUND(ABS(C{row}-{'D' if figure.right else 'B'}{row}),12)<=F{row}"
        verdict = f'IFERROR(IF({agrees},"{figure.verdict}","FAIL"),"FAIL")'
        page.put(page.at(7), f'=IF(G{row}="yes",{verdict},"not applicable")', "status")
    page.row += 1
