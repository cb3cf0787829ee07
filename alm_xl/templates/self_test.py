"""A workbook that describes every function, and tests each one in the Excel that opens it."""

from collections.abc import Sequence

from alm_xl.functions import CATALOGUE, TOPICS
from alm_xl.functions.declaration import Example, Function
from alm_xl.functions.examples import as_rows
from alm_xl.functions.inspectors import INSPECTORS
from alm_xl.templates.kit.page import Page
from alm_xl.templates.kit.template import Template
from alm_xl.workbook.failures import EXPECTED_NAME

_EXAMPLE_COLUMNS = 12
_SENTENCE = "rate is 5; did you mean 5%?"


def build() -> Template:
    template = Template(
        "Does the add-in work here?",
        "Every function's examples, calculated by this Excel and compared with answers that are "
        "known independently. No result is stored: the workbook says 'not run' until it calculates.",
        "Each example names the paper or the arithmetic that gives its answer.",
        [
            "Choose Enable Editing. If it still says 'not run', or any cell shows #NAME?, choose "
            "Refresh on the ALM tab first.",
            "OK above means that every function and every way of passing cells works. If not, "
            "Checks shows which; choose Doctor on the ALM tab.",
        ],
        stores_results=False,
    )
    _functions(template)
    _behaviour(template)
    page = template.page(
        "Examples",
        "Examples",
        "Arguments, then the expected and the calculated result.",
        [22] + [12] * _EXAMPLE_COLUMNS,
    )
    for function in CATALOGUE.values():
        for number, example in enumerate(function.examples, start=1):
            _example(template, page, function, example, number)
    return template


def _functions(template: Template) -> None:
    page = template.page(
        "Functions", "Functions", "Arguments in square brackets are optional.", [24, 104]
    )
    for functions in TOPICS.values():
        for function in functions:
            _described(page, function.signature, function.summary, function.method)
            for argument in function.arguments:
                page.line(argument.name, argument.help, style="text")
    for inspector in INSPECTORS.values():
        _described(page, inspector.signature, inspector.summary, inspector.method)
        page.line("cell", inspector.cell_help, style="text")


def _described(page: Page, signature: str, summary: str, method: str) -> None:
    page.heading(signature.partition("(")[0])
    page.note(signature, "text")
    page.note(summary, "text")
    page.note(" ".join(method.split()))


def _example(
    template: Template, page: Page, function: Function, example: Example, number: int
) -> None:
    title = f"{function.name}, example {number}"
    page.heading(title)
    references = []
    for argument, value in zip(function.arguments, example.arguments, strict=False):
        rows = as_rows(value)
        references.append(_block(page, argument.name, rows, "input"))
    call = f"{function.name}({','.join(references)})"
    expected = as_rows(example.expected)
    wanted = _block(page, "Expected", expected, "value")
    page.note(f"Basis: {example.basis}.")
    single = len(expected) == len(expected[0]) == 1
    formulas = [
        [
            f"={call}" if single else f"=INDEX({call},{row + 1},{column + 1})"
            for column in range(len(cells))
        ]
        for row, cells in enumerate(expected)
    ]
    got = _block(page, "Calculated", formulas, "answer")
    wanted, got = (f"Examples!{block}" for block in (wanted, got))
    distance = f"SQRT(SUMXMY2({wanted},{got})/COUNT({wanted}))+COUNT({wanted})-COUNT({got})"
    template.checks.tie_out(title, distance, "0", within=0.5 * 10**-example.places)


def _block(page: Page, label: str, rows: Sequence[Sequence[float | str]], style: str) -> str:
    """A column of inputs lies along a row if it fits, as either will do."""
    if style == "input" and len(rows[0]) == 1 and len(rows) <= _EXAMPLE_COLUMNS:
        rows = [[row[0] for row in rows]]
    area = page.at(1).area(len(rows), len(rows[0]))
    page.put(page.at(), label, "label")
    for places, cells in zip(area.rows(), rows, strict=True):
        for place, cell in zip(places, cells, strict=True):
            page.put(place, cell, style)
    page.row += len(rows)
    return area.fixed


def _behaviour(template: Template) -> None:
    page = template.page(
        "Cells", "Passing cells", "The cells behind the first rows of Checks.", [44, 34, 3, 14]
    )
    page.line("An amount formatted as currency", 99.123456, "$0.00", "currency_cell", style="input")
    page.line("An amount formatted as a date", 45672, "yyyy-mm-dd", "date_cell", style="input")
    page.line("A rate stored as text", "25%", "@", "text_cell", style="input")
    page.line("A blank cell", None, name="blank_cell", style="input")
    _results(page)
    page.put(page.at(3)._replace(row=1), 60, "input")
    page.put(page.at(3)._replace(row=2), 40, "input")
    for item, formula, should_be in (
        ("A currency cell keeps every digit", "ALM_PV(0,currency_cell,1)", "currency_cell"),
        ("A date format changes nothing", "ALM_PV(0,date_cell,1)", "date_cell"),
        ("A number stored as text is read", "ALM_PV(text_cell,125,1)", "100"),
        ("A blank cell takes the default", "ALM_PV(25%,125,1,blank_cell)", "100"),
        (
            "A skipped argument takes the default",
            "ALM_EFFDUR(5%,1,1,1,,,1)",
            "ALM_EFFDUR(5%,1,1,1,0,1%,1)",
        ),
        ("A whole column is read", 'ALM_PV(0,Cells!$D:$D,"mid")', "100"),
        ("An array constant is read", 'ALM_PV(0,{60,40},"mid")', "100"),
        ("A failure is the true error #NUM!", "ERROR.TYPE(ALM_PV(5,100,1))", "6"),
        ("An error in an input is passed on", "ERROR.TYPE(ALM_PV(5%,NA(),1))", "7"),
        ("ALM_WHY is silent on a sound cell", "LEN(ALM_WHY(blank_cell))", "0"),
        ("ALM_WHY gives a real error's sentence", f'IF(why_cell="{_SENTENCE}",1,0)', "1"),
        ("ALM_EXPLAIN gives a call's steps", 'IF(LEFT(explain_cell,7)="ALM_PV(",1,0)', "1"),
        ("A padded array formula has its values", "SUM(padded_cells)", "140"),
        ("Its spare cells are blank", 'COUNTIF(padded_cells,"")', "2"),
        (
            "A result spills, if this Excel spills any",
            "COUNT(spill_cells)",
            "COUNT(plain_spill_cells)",
        ),
        ("The spill starts with its first value", "INDEX(spill_cells,1)", "100"),
    ):
        template.checks.tie_out(
            item, formula, should_be, "On #NAME?, choose Refresh on the ALM tab first."
        )


def _results(page: Page) -> None:
    """The ways of giving a result that only a real Excel can confirm."""
    page.line("This cell is meant to be an error", "=ALM_PV(5,100,1)", name=EXPECTED_NAME)
    page.line(
        "ALM_WHY gives its sentence", f"=ALM_WHY({EXPECTED_NAME})", name="why_cell", style="label"
    )
    page.line("A call that works", "=ALM_PV(25%,125,1)", name="sound_cell")
    explain = "=INDEX(ALM_EXPLAIN(sound_cell),1,1)"
    page.line("The first cell of its ALM_EXPLAIN", explain, name="explain_cell", style="label")
    runoff = "ALM_RUNOFF({0.5;0.3;0.2},{40;100})"
    for label, name, formula in (
        ("Two values in an array of four", "padded_cells", f'=IF({{1;2;3;4}}<=2,{runoff},"")'),
        ("The same two, spilled", "spill_cells", f"={runoff}"),
        ("A spill of Excel's own", "plain_spill_cells", "={1;2}"),
    ):
        page.put(page.at(), label, "label")
        page.define(name, area := page.at(1).area(4))
        for place in area.places():
            page.put(place, None)
        if name == "padded_cells":
            page.array(area, formula)
        else:
            page.spills[area.first] = formula
        page.row += 4
