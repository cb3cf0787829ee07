"""A function's whole result in one array formula, so that Excel calls it once."""

from collections.abc import Sequence

from alm_xl.templates.kit.page import Page
from alm_xl.templates.kit.styles import WHOLE
from alm_xl.templates.kit.tables import Field, table
from alm_xl.templates.kit.template import Template
from alm_xl.workbook.addresses import Area


def result_table(
    template: Template,
    page: Page,
    call: str,
    fields: Sequence[Field],
    size: int,
    label: str,
    rows: str | None = None,
    *,
    headed: bool = False,
) -> Area:
    """`rows` counts the result's rows, headings aside; those beyond it show nothing, not #N/A.

    A `headed` result brings its own headings. Returns the cells below them.
    """
    count = page.line(label, "=" + (rows or f"ROWS({call})" + "-1" * headed), WHOLE)
    numbers, *columns = table(
        page, [Field("No.", "={n}", WHOLE), *fields], size, f"{{n}}<={count.area().fixed}"
    )
    body = columns[0]._replace(right=columns[-1].right)
    filled, counted = (area._replace(top=area.top - headed) for area in (body, numbers))
    in_use = f'({counted.fixed}<>"")*({count.area().fixed}>0)'
    page.array(filled, f'=IF({in_use},{call},"")')
    template.checks.tie_out(
        f"{page.name}: results that do not fit at {body.first.a1}",
        f"MAX(0,{count.area().absolute}-ROWS({body.absolute}))",
        "0",
        "The inputs outgrow this workbook's rows.",
    )
    return body


def whole_result(page: Page, call: str, fields: Sequence[Field], rows: int) -> Area:
    """For a table of known size that brings its own headings. Returns the cells below them."""
    columns = table(page, fields, rows)
    body = columns[0]._replace(right=columns[-1].right)
    page.array(body._replace(top=body.top - 1), f"={call}")
    return body
