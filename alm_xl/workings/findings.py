"""Findings on a triangle."""

from collections.abc import Callable

from alm_xl.engine import findings as texts
from alm_xl.functions.examples import literal
from alm_xl.workings.kit.block import AMOUNT, GENERAL, WHOLE, Upcoming
from alm_xl.workings.kit.triangles import triangle_of
from alm_xl.workings.kit.work import Work

_SPARE_FINDINGS = 20


def findings(work: Work) -> None:
    triangle = triangle_of(work)
    height, width = triangle.table.size, len(triangle.columns)
    # Every test that could give a finding, in the order in which they are listed.
    tests = [(1, year, 0) for year in range(1, height + 1)]
    tests += [
        (test, y, p) for test in (2, 3) for y in range(1, height + 1) for p in range(2, width + 1)
    ]
    tests += [(4, 1, 0)]
    table = work.table("Possible findings", len(tests), totals=False)
    test = table.copy(
        "Test: 1 latest, 2 fall, 3 from zero, 4 open end", [t[0] for t in tests], WHOLE
    )
    year = table.copy("Year", [t[1] for t in tests], WHOLE)
    latest = f"MAX(1,N({triangle.age.at(year)}))"
    period = table.copy("Period", [t[2] or latest for t in tests], WHOLE)
    paid = table.add("Paid", f"INDEX({triangle.cells},{year},{period})", AMOUNT)
    before = table.add(
        "Paid a period before",
        f"IF({test}=1,0,N(INDEX({triangle.cells},{year},{period}-1)))",
        AMOUNT,
    )
    seen = f"AND({year}<={triangle.table.count},{period}<=N({triangle.age.at(year)}))"
    if triangle.missing:
        seen = f"AND({seen},OR({test}=1,{period}>N({triangle.missing.at(year)})+1))"
    amount = table.add("Amount", f'IF({seen},{paid}-{before},"")', AMOUNT)
    outcomes = (
        f'IF({amount}=0,{literal(texts.NOTHING_PAID)},IF({amount}<0,{literal(texts.NEGATIVE_TO_DATE)},""))',
        f'IF({amount}<0,{literal(texts.NEGATIVE_PAYMENT)},"")',
        f'IF(AND({amount}>0,{before}=0),{literal(texts.FROM_ZERO)},"")',
        f'IF({amount}>{texts.STILL_DEVELOPING}*ABS({before}),{literal(texts.OPEN_END)},"")',
    )
    text = table.add(
        "Finding", lambda i: f'IF({amount}="","",{outcomes[tests[i][0] - 1]})', GENERAL
    )
    is_one = f'IF({text}="",0,1)'
    counter = table.add("Findings so far", f"{Upcoming().previous}+{is_one}", WHOLE, first=is_one)
    found = work.step("Findings", counter.last, WHOLE)
    now = work.now("triangle")
    size = (0 if now is None else len(texts.triangle_findings(now.amounts))) + (
        _SPARE_FINDINGS if work.may_change("triangle") else 1
    )

    def listed(column: str, otherwise: str = '""') -> Callable[[int], str]:
        return lambda i: f"IF({found}=0,{otherwise},INDEX({column},MATCH({i + 1},{counter.all},0)))"

    work.result_table(
        size,
        f"MAX(1,{found})",
        [
            ("year", listed(year.all), WHOLE),
            ("period", listed(period.all), WHOLE),
            ("amount", listed(amount.all), AMOUNT),
            ("finding", listed(text.all, literal(texts.NONE)), GENERAL),
        ],
        headed=True,
    )
