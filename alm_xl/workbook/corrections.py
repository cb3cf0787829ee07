"""Where formualizer's answer differs from Excel's: rewritten calls, and the callbacks they use."""

import bisect
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import formualizer

from alm_xl.cells.text import number_in
from alm_xl.workbook.addresses import Place
from alm_xl.workbook.built_ins import CONDITIONAL_TOTALS, takes_one_value
from alm_xl.workbook.supplied import PREFIX, SUPPLIED, engine_error, supplied_callbacks

Rows = list[list[Any]]
DIGITS, AS_TEXT, EACH = "ALMXL_DIGITS", "ALMXL_TEXT", "ALMXL_EACH"
VALUES, CHOOSE_EACH = "ALMXL_VALUES", "ALMXL_IF"
_CRITERION = "ALMXL_CRITERION"
_TAKE_CRITERIA = CONDITIONAL_TOTALS | {"COUNTIF", "COUNTIFS"}
# A constant, or a sign joined to a value, with nothing in it that could dress a number.
_BARE_CRITERION = re.compile(r'[\d.]+|"[^"%$,]*"|\(*"[<>=]+"&[^"]*')
# How many of their first arguments are text.
_TAKE_TEXT = dict.fromkeys("LEN LEFT RIGHT MID TRIM UPPER LOWER".split(), 1)
_TAKE_TEXT |= {"FIND": 2, "SUBSTITUTE": 3}
_GIVES_TEXT = re.compile(r'"|(LEFT|RIGHT|MID|TRIM|UPPER|LOWER|SUBSTITUTE)\(')
_MOST_CHARACTERS = 20
_NOT_FOUND, _WRONG_VALUE = engine_error("Na"), engine_error("Value")


def new_engine(dates_from_1904: bool) -> formualizer.Workbook:
    settings = formualizer.EvaluationConfig()
    settings.enable_parallel = False
    settings.cycle_detection = "runtime"
    settings.date_system = "1904" if dates_from_1904 else "1900"
    config = formualizer.WorkbookConfig(eval_config=settings, enable_changelog=False)
    engine = formualizer.Workbook(config=config)
    engine.set_temporal_egress("serial")
    callbacks: dict[str, Callable[..., Any]] = {
        DIGITS: _cell_by_cell(lambda x: float(f"{x:.15g}") if type(x) is float else x),
        AS_TEXT: _cell_by_cell(_number_as_text),
        _CRITERION: _cell_by_cell(_plain_criterion),
        VALUES: lambda cells: cells,
        CHOOSE_EACH: _choose_each,
        "ALMXL_NUMBER": _cell_by_cell(_text_as_number),
        "ALMXL_TERMS": _cell_by_cell(lambda x: 0.0 if isinstance(x, str | bool) else x),
        "ALMXL_SORTED": _position_in_sorted,
        "ALMXL_LOOKUP": _lookup,
        EACH: lambda *arguments: _call_for_each(dates_from_1904, *arguments),
    }
    for name, callback in (callbacks | supplied_callbacks(dates_from_1904)).items():
        engine.register_function(name, callback)
    return engine


def corrected_call(name: str, spelling: str, arguments: list[str]) -> str:
    count = len(arguments)
    if name == "MATCH" and (count == 2 or (count == 3 and arguments[2] in ("1", "TRUE"))):
        return f"ALMXL_SORTED({arguments[0]},{arguments[1]})"
    if name == "LOOKUP" or name in SUPPLIED:
        spelling = PREFIX + name
    wrapped = (
        f"{wrapper}({text})" if text and (wrapper := _wrapper(name, position, text)) else text
        for position, text in enumerate(arguments)
    )
    return f"{spelling}({','.join(wrapped)})"


def _wrapper(name: str, position: int, argument: str) -> str | None:
    if name in _TAKE_CRITERIA and takes_one_value(name, position):
        return None if _BARE_CRITERION.fullmatch(argument) else _CRITERION
    if position < _TAKE_TEXT.get(name, 0):
        return None if _GIVES_TEXT.match(argument) else AS_TEXT
    return {"CONCATENATE": AS_TEXT, "VALUE": "ALMXL_NUMBER", "SUMPRODUCT": "ALMXL_TERMS"}.get(name)


def _number_as_text(cell: Any) -> Any:
    """To 15 digits, and a small one without an exponent where there is room."""
    if type(cell) is not float:
        return cell
    text = f"{cell + 0.0:.15G}"
    spelled_out = f"{Decimal(text):f}" if "E-" in text else text
    return spelled_out if len(spelled_out.lstrip("-")) <= _MOST_CHARACTERS else text


def _plain_criterion(cell: Any) -> Any:
    """formualizer compares with 0.05, but takes 5% for text."""
    match = re.fullmatch(r"([<>]=?)([^>]*[%$,].*)", cell) if isinstance(cell, str) else None
    number = number_in(match[2]) if match else None
    return f"{match[1]}{number!r}" if match and number is not None else cell


def _rows(value: Any) -> Rows:
    return value if type(value) is list else [[value]]


def _cell_by_cell(change: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda v: [[change(cell) for cell in row] for row in v] if type(v) is list else change(v)


def _choose_each(*arguments: Any) -> Rows:
    """IF over arrays of unlike sizes: one row or column repeats, and others are #N/A past their end."""
    blocks = [_rows(argument) for argument in (*arguments, False)[:3]]

    def cell(block: Rows, row: int, column: int) -> Any:
        row, column = row * (len(block) > 1), column * (len(block[0]) > 1)
        return block[row][column] if row < len(block) and column < len(block[0]) else _NOT_FOUND

    def chosen(row: int, column: int) -> Any:
        test = cell(blocks[0], row, column)
        if isinstance(test, str):
            test = {"TRUE": True, "FALSE": False}.get(test.upper(), _WRONG_VALUE)
        return test if isinstance(test, dict) else cell(blocks[1 if test else 2], row, column)

    height, width = max(map(len, blocks)), max(len(block[0]) for block in blocks)
    return [[chosen(row, column) for column in range(width)] for row in range(height)]


def _text_as_number(cell: Any) -> Any:
    number = number_in(cell) if isinstance(cell, str) else None
    return cell if number is None else number


def _position_in_sorted(wanted: Any, cells: Any) -> Any:
    """Excel's binary search, which passes over blanks, errors and values of another type."""
    if isinstance(wanted, dict):
        return wanted

    def key(cell: Any) -> Any:
        return (
            cell.casefold() if isinstance(cell, str) else float(cell) if type(cell) is int else cell
        )

    wanted, keys = key(wanted), [key(cell) for row in _rows(cells) for cell in row]
    usable = [index for index, cell in enumerate(keys) if type(cell) is type(wanted)]
    low, high = 0, 0 if wanted is None else len(usable)
    while low < high:
        middle = (low + high - 1) // 2
        low, high = (middle + 1, high) if keys[usable[middle]] <= wanted else (low, middle)
    return float(usable[low - 1] + 1) if low else _NOT_FOUND


def _lookup(wanted: Any, cells: Any, results: Any = None) -> Any:
    rows = _rows(cells)
    lines = rows if len(rows[0]) > len(rows) else [list(line) for line in zip(*rows, strict=True)]
    position = _position_in_sorted(wanted, [lines[0]])
    if isinstance(position, dict):
        return position
    found = lines[-1] if results is None else [cell for row in _rows(results) for cell in row]
    return found[int(position) - 1] if position <= len(found) else None


def _look_up_each(wanted: Any, cells: Any, results: Any = None) -> Any:
    """Sorted numbers, as in a table of rates, are searched all at once."""
    keys, found = ([cell for row in _rows(block) for cell in row] for block in (cells, results))
    if len(keys) != len(found) or {*map(type, keys)} != {float} or keys != sorted(keys):
        return _cell_by_cell(lambda one: _lookup(one, cells, results))(wanted)

    def look_up(one: Any) -> Any:
        position = bisect.bisect_right(keys, one) if type(one) is float else 0
        return found[position - 1] if position else _lookup(one, cells, results)

    return _cell_by_cell(look_up)(wanted)


def _call_for_each(dates_from_1904: bool, name: str, roles: str, *arguments: Any) -> Any:
    """One call for each cell of the arguments whose role is "1"; "n" is whole and "-" skipped."""
    if name == "LOOKUP" and roles[0] == "1":
        return _look_up_each(*arguments)
    engine = new_engine(dates_from_1904)
    engine.add_sheet("Result")
    blocks = [_rows(argument) for argument in arguments]
    for index, block in enumerate(blocks):
        engine.add_sheet(f"Argument{index}")
        engine.set_values_batch(f"Argument{index}", 1, 1, block)
    spread = [block for block, role in zip(blocks, roles, strict=True) if role == "1"]
    result = Place("Result", 1, 1).area(max(map(len, spread)), max(len(b[0]) for b in spread))

    def reference(index: int, place: Place) -> str:
        whole = Place(f"Argument{index}", 1, 1).area(len(blocks[index]), len(blocks[index][0]))
        if roles[index] != "1":
            return str(whole) if roles[index] == "n" else ""
        cell = Place(
            whole.sheet,
            place.row if whole.height > 1 else 1,
            place.column if whole.width > 1 else 1,
        )
        return str(cell) if whole.overlaps(cell.area()) else "NA()"

    for place in result.places():
        call = corrected_call(name, name, [reference(index, place) for index in range(len(blocks))])
        engine.set_formula(*place, "=" + call)
    engine.evaluate_all()
    rows = [[engine.get_value(*place) for place in row] for row in result.rows()]
    return rows[0][0] if result.is_cell else rows
