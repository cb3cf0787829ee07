"""Losses in any layout as the standard triangle."""

from collections.abc import Callable

from alm_xl.cells.text import word_in
from alm_xl.cells.triangle_layouts import periods_known
from alm_xl.functions.examples import literal
from alm_xl.workings.kit.block import AMOUNT, GENERAL, WHOLE, Entry
from alm_xl.workings.kit.phrases import number_from, still_filled
from alm_xl.workings.kit.work import Work


def triangle(work: Work) -> None:
    """Where each amount belongs is as it is today; its labels are checked to stay so."""
    source, given, kind = work.source("data"), work.now("data"), work.value("amounts")
    if given is None:
        raise ValueError("there are no amounts to lay out")
    cells, is_incremental = given.cells, work.now("amounts") == "incremental"
    work.check("amounts is as it was", f'{kind}="{word_in(work.now("amounts"))}"')
    table = work.table("Amounts", len(given.amounts))
    year = table.copy("Accident year", [given.years[a.row] for a in given.amounts], WHOLE)
    age = table.copy("Age", [given.ages[a.period] for a in given.amounts], GENERAL)
    places = [divmod(amount.place, cells.width) for amount in given.amounts]
    amount = table.add(
        "Amount", lambda i: f"{number_from(source, *places[i])}+0", AMOUNT, total=True
    )
    if source.area:

        def same(index: int) -> str:
            labels = (divmod(place, cells.width) for place in given.amounts[index].labels)
            tests = [f"{source.reference(r, c)}={literal(source.rows[r][c])}" for r, c in labels]
            return f'IF(AND({",".join(tests)},{source.reference(*places[index])}<>""),1,0)'

        kept = table.add("Its labels are as they were", same, WHOLE, total=True)
        unchanged = f"AND({kept.total}={table.size},{still_filled(source.area, source.rows)})"
        work.check("data has the years and ages laid out here", unchanged)
    seen, known = {(a.row, a.period) for a in given.amounts}, periods_known(given)

    def paid_by(period: int) -> Callable[[int], str]:
        def cell(row: int) -> str:
            if period >= known[row] if is_incremental else (row, period) not in seen:
                return '""'
            ages = f'"{"<=" * is_incremental}{literal(given.ages[period])}"'
            return f"SUMIFS({amount.all},{year.all},{literal(given.years[row])},{age.all},{ages})"

        return cell

    columns = [("year", lambda row: literal(given.years[row]), WHOLE)]
    columns += [("age", paid_by(period), AMOUNT) for period in range(len(given.ages))]
    work.result_table(len(given.years), None, columns, headed=True)
    assert work.outcome
    for place, label in zip(next(work.outcome.area.rows())[1:], given.ages, strict=True):
        work.entries[place] = Entry(label, "header")
