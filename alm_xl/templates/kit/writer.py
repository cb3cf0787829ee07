"""Pages as an .xlsx file."""

import datetime as dt
import io
import textwrap
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import xlsxwriter

from alm_xl.templates.kit import styles
from alm_xl.templates.kit.charts import draw
from alm_xl.templates.kit.page import Content, Entry, Page
from alm_xl.workbook.addresses import Area, Place, sheet_prefix
from alm_xl.workbook.model import ErrorValue, Value
from alm_xl.workbook.package import Package, zipped

_LINE_POINTS, _ROW_POINTS, _PIXELS_A_POINT, _PIXELS_A_CHARACTER = 13, 15, 4 / 3, 7
# A fixed date, so that the same template always has the same bytes.
_CREATED = dt.datetime(2026, 1, 1)
_STATUS_COLOURS = {
    "FAIL": styles.FAILING,
    "OK": styles.PASSING,
    "reproduced": styles.PASSING,
    "misprint": styles.EXPLAINED,
}
_VERDICT_COLOURS = {"clean": styles.PASSING, "qualified": styles.EXPLAINED}


class Writer:
    def __init__(
        self, title: str, names: Mapping[str, Area], values: Mapping[Place, Value]
    ) -> None:
        self._buffer = io.BytesIO()
        self._workbook = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        self._workbook.set_properties({"title": title, "author": "alm_xl", "created": _CREATED})
        self._names, self._values = names, values
        self._formats: dict[tuple[str, str], Any] = {}

    def write(self, pages: list[Page]) -> bytes:
        for page in pages:
            self._sheet(page)
        for name, area in self._names.items():
            self._workbook.define_name(name, "=" + area.absolute)
        self._workbook.close()
        return zipped(Package(self._buffer.getvalue(), "template").parts)

    def _format(self, entry: Entry) -> Any:
        key = entry.style, entry.number_format
        if key not in self._formats:
            style = {**styles.BASE, **styles.STYLES[entry.style], "num_format": entry.number_format}
            self._formats[key] = self._workbook.add_format(style)
        return self._formats[key]

    def _sheet(self, page: Page) -> None:
        sheet = self._workbook.add_worksheet(page.name)
        sheet.hide_gridlines(2)
        for column, width in enumerate(page.widths):
            sheet.set_column(column, column, width)
        for place, entry in page.entries.items():
            self._cell(sheet, page, place, entry)
        for area, formula in page.arrays.items():
            style = self._format(page.entries[area.first])
            sheet.write_array_formula(area.a1, f"{{{formula}}}", style, self._stored(area.first))
            for place in list(area.places())[1:]:
                stored = page.entries[place]._replace(content=self._stored(place))
                self._cell(sheet, page, place, stored)
        for place, formula in page.spills.items():
            style = self._format(page.entries[place])
            sheet.write_dynamic_array_formula(place.a1, formula, style, self._stored(place))
        heights = self._row_heights(page)
        for row, height in heights.items():
            sheet.set_row(row - 1, height)
        for area, rule in page.validations:
            sheet.data_validation(area.a1, dict(rule))
        coloured = [(area, _STATUS_COLOURS) for area in page.statuses]
        for area, words in coloured + [(area, _VERDICT_COLOURS) for area in page.verdicts]:
            for word, colours in words.items():
                rule = {"type": "cell", "criteria": "==", "value": f'"{word}"'}
                sheet.conditional_format(
                    area.a1, {**rule, "format": self._workbook.add_format(colours)}
                )
        for charts, area in page.charts:
            room = sum(w * _PIXELS_A_CHARACTER + 5 for w in page.widths[area.left - 1 : area.right])
            width = int(room // len(charts))
            size = min(width - 6, 760), int(area.height * _ROW_POINTS * _PIXELS_A_POINT) - 6
            for index, chart in enumerate(charts):
                drawing = draw(self._workbook, chart, self._names, size)
                options = {"x_offset": index * width, "description": chart.title}
                sheet.insert_chart(area.first.a1, drawing, options)
        if page.validations:
            sheet.set_tab_color(styles.AMBER)
        sheet.freeze_panes(*page.frozen)
        _set_up_printing(sheet, page, heights)

    def _cell(self, sheet: Any, page: Page, place: Place, entry: Entry) -> None:
        row, column, style = place.row - 1, place.column - 1, self._format(entry)
        content = entry.content
        if entry.span > 1:
            sheet.merge_range(row, column, row, column + entry.span - 1, None, style)
        if place in page.links:
            sheet.write_url(
                row, column, f"internal:{sheet_prefix(page.links[place])}A1", style, content
            )
        elif entry.is_formula:
            sheet.write_formula(row, column, content, style, self._stored(place))
        elif isinstance(content, str) and content:
            sheet.write_string(row, column, content, style)
        else:
            sheet.write(row, column, content, style)

    def _stored(self, place: Place) -> Content:
        value = self._values.get(place, 0)
        return value.code if isinstance(value, ErrorValue) else value

    def _row_heights(self, page: Page) -> dict[int, float]:
        """Excel does not grow a row to fit merged cells, so wrapped text is measured here."""
        lines: dict[int, int] = defaultdict(int)
        for place, entry in page.entries.items():
            text = self._values.get(place) if entry.is_formula else entry.content
            style = styles.STYLES[entry.style]
            if isinstance(text, str) and style.get("text_wrap"):
                room = sum(page.widths[place.column - 1 :][: entry.span])
                fits = int(room * (1.08 if style.get("bold") else 1.17)) - 2 * style.get(
                    "indent", 0
                )
                lines[place.row] = max(lines[place.row], len(textwrap.wrap(text, max(fits, 1))))
        return {1: 23} | {
            row: count * _LINE_POINTS + 2 for row, count in lines.items() if count > 1
        }


def _set_up_printing(sheet: Any, page: Page, heights: Mapping[int, float]) -> None:
    last_row = max([place.row for place in page.entries] + [area.bottom for _, area in page.charts])
    height = sum(heights.get(row, _ROW_POINTS) for row in range(1, last_row + 1)) * _PIXELS_A_POINT
    width = sum(page.widths) * _PIXELS_A_CHARACTER
    if width > (height if page.one_page else 1000):
        sheet.set_landscape()
    sheet.fit_to_pages(1, int(page.one_page))
    sheet.print_area(0, 0, last_row - 1, len(page.widths) - 1)
    if page.repeated_row:
        sheet.repeat_rows(page.repeated_row - 1)
    sheet.set_margins(0.5, 0.5, 0.6, 0.7)
    sheet.set_footer("&L&8&F, &A&R&8Page &P of &N")
