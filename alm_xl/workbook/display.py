"""Values as text, roughly as their cells show them."""

import re

from alm_xl.workbook.addresses import Place
from alm_xl.workbook.model import Book, ErrorValue, Value

_BUILT_IN = {1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%"} | {
    37: "#,##0",
    38: "#,##0",
    39: "#,##0.00",
    40: "#,##0.00",
}


class Display:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._formats: list[str] = []
        for part in book.package.related(book.part, "styles"):
            styles = book.package.xml(part)
            codes = {str(number): code for number, code in _BUILT_IN.items()}
            for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
                codes[custom.get("numFmtId", "")] = custom.get("formatCode", "")
            self._formats = [
                codes.get(style.get("numFmtId", ""), "")
                for style in styles.iterfind("{*}cellXfs/{*}xf")
            ]

    def number_format(self, place: Place) -> str:
        sheet = self._book.sheets[place.sheet]
        if sheet.number_format:
            return sheet.number_format(place)
        cell = sheet.elements.get(place)
        style = "" if cell is None else cell.get("s", "0")
        known = style.isdecimal() and int(style) < len(self._formats)
        return self._formats[int(style)] if known else ""

    def text(self, place: Place, value: Value) -> str:
        if value is None:
            return ""
        if isinstance(value, ErrorValue):
            return value.code
        if isinstance(value, bool):
            return str(value).upper()
        if isinstance(value, str):
            return " ".join(value.split())
        code = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", self.number_format(place)).split(";")[0]
        match = re.fullmatch(r"[$(+ ]*([#,]*0)(?:\.(0+))?(%?)[) ]*", code)
        if match is None:
            return f"{value:,.10g}"
        return f"{value:{',' * (',' in match[1])}.{len(match[2] or '')}{match[3] or 'f'}}"
