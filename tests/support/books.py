"""Making, editing and reading workbooks with libraries other than our own."""

import hashlib
import io
import pickle
import re
import zipfile
from functools import lru_cache
from pathlib import Path

import openpyxl
import xlsxwriter
from openpyxl.worksheet.cell_range import CellRange
from typer.testing import CliRunner

from alm_xl.cli import app

ROOT = Path(__file__).parents[2]
WORKBOOKS = ROOT / "workbooks"


def run(*arguments):
    return CliRunner().invoke(app, [str(a) for a in arguments], catch_exceptions=False)


def write_book(path, cells, names=None, extra=None):
    """Cells of the sheet Data. A key "C1:C3" is a legacy array, and "C1#C3" a dynamic one."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Data")
        for address, value in cells.items():
            if "#" in address:
                sheet.write_dynamic_array_formula(address.replace("#", ":"), value)
            elif ":" in address:
                sheet.write_array_formula(address, "{" + value + "}")
            elif isinstance(value, list):
                row, column = xlsxwriter.utility.xl_cell_to_rowcol(address)
                for offset, entry in enumerate(value):
                    sheet.write_row(
                        row + offset, column, entry if isinstance(entry, list) else [entry]
                    )
            else:
                sheet.write(address, value)
        for name, definition in (names or {}).items():
            book.define_name(name, definition)
        if extra:
            extra(book, sheet)
    return path


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def digests(path):
    """For comparing parts without printing them."""
    return {name: hashlib.sha256(content).hexdigest() for name, content in parts(path).items()}


def write_parts(path, content):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in content.items():
            archive.writestr(name, data)
    return path


def replace_in_part(path, old, new, part="xl/worksheets/sheet1.xml"):
    content = parts(path)
    assert old.encode() in content[part], content[part]
    content[part] = content[part].replace(old.encode(), new.encode())
    write_parts(path, content)


def stored(path, sheet="Data"):
    return openpyxl.load_workbook(path, data_only=True)[sheet]


def refreshed(path):
    """The command's result, and the sheet Data as it wrote it."""
    output = path.with_stem("out")
    result = run("refresh", path, "-o", output)
    assert result.exit_code in (0, 1), result.output
    return result, stored(output)


@lru_cache(maxsize=16)
def _pickled(content):
    return pickle.dumps(openpyxl.load_workbook(io.BytesIO(content)))


def _copy_of(path):
    """Many tests edit the same template, and unpickling it is much quicker than parsing it again."""
    return pickle.loads(_pickled(Path(path).read_bytes()))


def _named_cells(book, name):
    sheet, address = next(book.defined_names[name].destinations)
    cells = book[sheet][address.replace("$", "")]
    return cells if isinstance(cells, tuple) else ((cells,),)


def with_inputs(source, target, **inputs):
    """Paste over named inputs, clearing them first, and change no formula."""
    book = _copy_of(source)
    for name, value in inputs.items():
        cells = _named_cells(book, name)
        rows = value if isinstance(value, list) else [value]
        if not isinstance(rows[0], list):
            rows = [rows] if len(cells) == 1 else [[entry] for entry in rows]
        for cell in (cell for row in cells for cell in row):
            assert cell.data_type != "f"
            cell.value = None
        first = cells[0][0]
        for down, row in enumerate(rows):
            for right, entry in enumerate(row):
                first.offset(down, right).value = entry
    book.save(target)
    return target


def with_inputs_in_place(source, target, **inputs):
    """As Excel would: the charts and all else stay. A number, or numbers for an input's first cells."""
    book, content = _copy_of(source), parts(source)
    for name, value in inputs.items():
        cells = [cell for row in _named_cells(book, name) for cell in row]
        part = f"xl/worksheets/sheet{book.index(cells[0].parent) + 1}.xml"
        for cell, number in zip(cells, value if isinstance(value, list) else [value], strict=False):
            old = rf'(<c r="{cell.coordinate}" s="\d+")(/>|>.*?</c>)'
            content[part] = re.sub(old, rf"\1><v>{number}</v></c>", content[part].decode()).encode()
    return write_parts(target, content)


@lru_cache(maxsize=8)
def _loaded(content, read_only):
    return openpyxl.load_workbook(io.BytesIO(content), read_only, data_only=True)


@lru_cache(maxsize=64)
def _sheet_values(content, sheet):
    """A sheet at a time, as a test reads few of a study's."""
    rows = enumerate(_loaded(content, True)[sheet].values, 1)
    return {(row, column): value for row, cells in rows for column, value in enumerate(cells, 1)}


class Named:
    """A workbook's stored values by defined name: one value, or those that are not blank."""

    def __init__(self, path):
        self._content = Path(path).read_bytes()

    @property
    def book(self):
        return _loaded(self._content, False)

    def __getitem__(self, name):
        sheet, address = next(_loaded(self._content, True).defined_names[name].destinations)
        cells = _sheet_values(self._content, sheet)
        values = [cells.get(cell) for row in CellRange(address).rows for cell in row]
        return values[0] if len(values) == 1 else [v for v in values if v not in (None, "")]


def refreshed_template(name, folder, **inputs):
    path = with_inputs(WORKBOOKS / f"{name}.xlsx", folder / f"{name}.xlsx", **inputs)
    return run("refresh", path, "-o", path), Named(path)


def saved_by_excel(path, cells, names=None, extra=None):
    """A pair is a formula and the value that Excel stored for it."""

    def add(book, sheet):
        for address, (formula, value) in pairs.items():
            sheet.write_formula(address, formula, None, value)
        if extra:
            extra(book, sheet)

    pairs = {address: cell for address, cell in cells.items() if isinstance(cell, tuple)}
    write_book(path, {a: cell for a, cell in cells.items() if a not in pairs}, names, add)
    replace_in_part(
        path, 'calcId="124519" fullCalcOnLoad="1"', 'calcId="191029"', "xl/workbook.xml"
    )
    return path


def asks_excel(path):
    return b'fullCalcOnLoad="1"' in parts(path)["xl/workbook.xml"]
