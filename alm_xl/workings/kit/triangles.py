"""A triangle and its age-to-age factors in formulas."""

from dataclasses import dataclass
from itertools import pairwise, takewhile

import numpy as np

from alm_xl.cells.triangle_labels import first_age, label_counts
from alm_xl.engine.development import ages as ages_of
from alm_xl.functions.examples import literal
from alm_xl.workings.kit.block import AMOUNT, FACTOR, PERCENT, WHOLE, Column, Table, across, grid
from alm_xl.workings.kit.source import Source, is_blank
from alm_xl.workings.kit.work import Work

# Of its peak: a year that ends below this may be payments by period.
_FALLEN = 0.75


@dataclass(frozen=True)
class Triangle:
    table: Table
    columns: list[Column]
    age: Column
    latest: Column
    width: str
    missing: Column | None
    first_age: float

    @property
    def cells(self) -> str:
        return grid(self.columns[0], self.columns[-1])


def triangle_of(work: Work) -> Triangle:
    source = work.source("triangle")
    top, left = label_counts(source.cells("triangle"))
    parts = [
        work.part("triangle", source, [(row, column) for row in range(top, source.height)])
        for column in range(left, source.width)
    ]
    while parts and not len(parts[-1]):
        parts.pop()
    rows = [row[left:] for row in source.rows[top:] if not all(map(is_blank, row[left:]))]
    missing = [len(list(takewhile(is_blank, row))) for row in rows]
    lacking, size = np.count_nonzero(missing), max(len(rows), *map(len, parts))
    count = f"{lacking}+{parts[0].count}" if lacking and parts[0].count else parts[0].count
    table = work.table("Accident year", size, count)
    by_age = {f"Paid by period {age}": part.contents for age, part in enumerate(parts, start=1)}
    columns = table.copies(by_age, AMOUNT)
    row, unknown = across(columns[0], columns[-1]), None
    if lacking:
        laid_out = [*map(float, missing), *[0.0] * size]
        unknown = table.copy("Early periods that are missing", laid_out, WHOLE)
    age = table.add("Age", f"COUNT({row})" + (f"+{unknown}" if unknown else ""), WHOLE)
    latest = table.add("Latest paid", f"INDEX({row},1,{age})", AMOUNT, total=True)
    width = work.step("Periods observed", f"MAX({age.all})", WHOLE)
    first = first_age(source.cells("triangle"), top, left)
    triangle = Triangle(table, columns, age, latest, width, unknown, first)
    if not source.is_constant:
        _check_shape(work, triangle, row)
        for column in range(left):
            years = [(r, column) for r in range(top, source.height)]
            _check_labels(work, "years are still in order", source, years, may_shift=True)
        if top:
            ages = [(top - 1, c) for c in range(left, source.width)]
            _check_labels(work, "ages are still as audited", source, ages, may_shift=False)
    return triangle


def _check_labels(
    work: Work, claim: str, source: Source, places: list[tuple[int, int]], *, may_shift: bool
) -> None:
    """Numbers have to keep rising as they do today. Formulas cannot order text, so it has to stay."""
    cells = [source.reference(*place) for place in places]
    labels = [source.rows[row][column] for row, column in places]
    given = [label for label in labels if not is_blank(label)]
    numbers = [label for label in labels[: len(given)] if isinstance(label, float)]
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    tests = [
        f"{cell}={literal(label)}"
        for cell, label in zip(cells, labels, strict=True)
        if isinstance(label, float | str) and not is_blank(label)
    ]
    if steps and len(numbers) == len(given) and min(steps) > 0:
        # Dates, and labels such as 202412, rise in uneven steps.
        even = len(steps) == 1 and numbers[0] < 10_000
        rise = f"={literal(min(steps))}" if even else ">0"
        tests = [f"ISNUMBER({cells[0]})" if may_shift else tests[0]]
        tests += [f'IF({b}="",TRUE,{b}-{a}{rise})' for a, b in pairwise(cells)]
    work.check_all(f"triangle's {claim}", tests)


def _check_shape(work: Work, triangle: Triangle, row: str) -> None:
    """The diagonal has to keep the step and the newest age that the engine accepted."""
    table, age, missing = triangle.table, triangle.age, triangle.missing or 0
    now = work.now("triangle").amounts if work.now("triangle") else None
    ages = [1] if now is None else ages_of(now).tolist()
    step = max(ages[-2] - ages[-1], 1) if len(ages) > 1 else 1
    expected = f"MIN({triangle.width},{ages[-1]}+{step}*({table.count}-{table.k}))"
    unbroken = f"COUNT(INDEX({row},1,{missing}+1):INDEX({row},1,{age}))={age}-{missing}"
    faults = table.add(
        "Ragged or broken?", f"IF(AND({age}={expected},{unbroken}),0,1)", WHOLE, total=True
    )
    lacking = f"-SUM({triangle.missing.all})" if triangle.missing else ""
    no_strays = f"COUNT({triangle.cells})=SUM({age.all}){lacking},ISNUMBER(SUM({triangle.cells}))"
    work.check("triangle has one unbroken latest diagonal", f"AND({faults.total}=0,{no_strays})")
    first, last = triangle.columns[0], triangle.columns[-1]
    fallen = table.add(
        "Latest below three quarters of its peak?",
        f"IF({triangle.latest}<{_FALLEN}*MAX({across(first, last)}),1,0)",
        WHOLE,
        total=True,
    )
    today = (
        0
        if now is None
        else sum(
            paid[n - 1] < _FALLEN * np.nanmax(paid[:n])
            for paid, n in zip(now.tolist(), ages, strict=True)
        )
    )
    work.check(
        "triangle still looks cumulative", f"{fallen.total}<=MAX({today},({table.count}-1)/3)"
    )


def diagonal_of(work: Work) -> str | None:
    """The share of a period that the latest diagonal covers, unless it is always whole."""
    may_be_short = work.may_change("diagonal") or work.now("diagonal") != 1
    return work.value("diagonal", PERCENT) if may_be_short else None


def _whole_periods(work: Work, triangle: Triangle, diagonal: str | None) -> Column:
    """For each year, the periods that the averages may use."""
    table, age = triangle.table, triangle.age
    if diagonal is None:
        return age
    is_yearly = (
        f"{age.at(f'MAX(1,{table.count}-1)')}-{age.last}<=1" if triangle.first_age == 1 else "FALSE"
    )
    work.check("A short diagonal is of whole periods' columns", f"OR({diagonal}=1,{is_yearly})")
    is_short = f"AND({diagonal}<1,{age}={age.last}+{table.count}-{table.k})"
    return table.add("Whole periods", f"{age}-IF({is_short},1,0)", WHOLE)


def factors_of(
    work: Work, triangle: Triangle, diagonal: str | None, *, with_options: bool = True
) -> Column:
    average = work.value("average") if with_options else ""
    latest = work.value("latest") if with_options else ""
    simple = with_options and (work.may_change("average") or work.now("average") == "simple")
    ratios = _ratios(work, triangle) if simple else ""
    whole, years = _whole_periods(work, triangle, diagonal), triangle.table
    row = across(triangle.columns[0], triangle.columns[-1])
    since = years.add(
        "Those, if it has paid anything",
        f"IF(MAX({row},0)>MIN({row},0),{whole},0)",
        WHOLE,
    )
    periods = f"MAX(2,{since.all})-1"
    table = work.table("From period", len(triangle.columns) - 1, periods, totals=False)
    period, cells = table.k, triangle.cells
    last = table.add("Last year with both", f'COUNTIF({whole.all},">"&{period})', WHOLE)
    firsts = [f'IF({latest}="",1,{last}-{latest}+1)'] * bool(latest)
    firsts += [f'COUNTIF({triangle.missing.all},">="&{period})+1'] if triangle.missing else []
    first = table.add("First year used", f"MAX(1,{','.join(firsts)})" if firsts else "1", WHOLE)

    def used(block: str, column: str) -> str:
        return f"INDEX({block},{first},{column}):INDEX({block},{last},{column})"

    before = table.add("Paid, this period", f"SUM({used(cells, f'{period}')})", AMOUNT)
    after = table.add("Paid, next period", f"SUM({used(cells, f'{period}+1')})", AMOUNT)
    formula = f"IF(AND({before}>0,{first}<={last}),{after}/{before},NA())"
    if simple:
        formula = f'IF({average}="simple",AVERAGE({used(ratios, f"{period}")}),{formula})'
    factors = table.add("Age-to-age factor", formula, FACTOR)
    work.check("Every factor is positive", f"MIN({factors.all})>0")
    return factors


def _ratios(work: Work, triangle: Triangle) -> str:
    table = work.table("Ratios, by year", triangle.table.size, triangle.table.count, totals=False)
    ratios = {}
    for period, (earlier, later) in enumerate(pairwise(triangle.columns), start=1):
        before, after = earlier.at(table.k), later.at(table.k)
        ratio = f'IF(OR({after}="",N({before})=0),"",{after}/{before})'
        ratios[f"Period {period} to {period + 1}"] = table.formulas(ratio)
    columns = table.copies(ratios, FACTOR)
    return grid(columns[0], columns[-1])
