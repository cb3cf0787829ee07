"""Portfolios, surplus and gaps."""

import math

from alm_xl.cells.times import stream
from alm_xl.workings.kit.block import AMOUNT, FACTOR, PERCENT, WHOLE, YEARS, Column, Table, Upcoming
from alm_xl.workings.kit.discounting import Flows, flows_of
from alm_xl.workings.kit.work import Work


def _side(work: Work, prefix: str, title: str) -> tuple[Table, Column, Column]:
    """The values, and each times its duration."""
    values, durations = work.series(f"{prefix}values"), work.series(f"{prefix}durations")
    table = work.table_of(title, values)
    value = work.copy(table, values, "Value", total=True)
    product = f"{value}*{work.copy(table, durations, 'Duration', FACTOR)}"
    if prefix:
        work.check(f"{prefix}values are entered as positive", f"{value.total}>=0")
    return table, value, table.add("Value x duration", product, AMOUNT, total=True)


def portfoliodur(work: Work) -> None:
    betas = work.series("betas")
    table, value, dollars = _side(work, "", "Holdings")
    scaled = table.add(
        "The same x beta",
        f"{dollars}*{work.for_each(table, betas, 'Beta', FACTOR)}",
        AMOUNT,
        total=True,
    )
    work.result(f"{scaled.total}/{value.total}", FACTOR)


def immunedur(work: Work) -> None:
    assets, target = work.value("asset_value", AMOUNT), work.value("target")
    _, owed, dollars = _side(work, "liability_", "Liabilities")
    work.result(f"({dollars.total}+{target}*({assets}-{owed.total}))/{assets}", FACTOR)


def _exposure(work: Work) -> tuple[str, str]:
    _, held, asset_dollars = _side(work, "asset_", "Assets")
    _, owed, liability_dollars = _side(work, "liability_", "Liabilities")
    surplus = work.step("Surplus", f"{held.total}-{owed.total}", AMOUNT)
    return surplus, work.step(
        "Its dollar duration", f"{asset_dollars.total}-{liability_dollars.total}", AMOUNT
    )


def surplusdur(work: Work) -> None:
    surplus, dollars = _exposure(work)
    work.check("There is a surplus", f"{surplus}>0")
    work.result(f"{dollars}/{surplus}", FACTOR)


def surplusvol(work: Work) -> None:
    shock = work.value("shock", PERCENT)
    work.allow_for_cancellation("asset_values")
    work.result(f"{_exposure(work)[1]}*{shock}", AMOUNT)


def cashgap(work: Work) -> None:
    borrow, reinvest = work.value("borrow_rate", PERCENT), work.value("reinvest_rate", PERCENT)
    assets = flows_of(work, "asset_flows", "asset_times", "Asset flows")
    owed = flows_of(work, "liability_flows", "liability_times", "Liability flows")
    last = work.step("Time of the last flow", f"MAX({assets.time.all},{owed.time.all})", YEARS)
    if work.is_given("period_ends"):
        series = work.series("period_ends")
        given = work.table_of("Periods given", series)
        ends = work.copy(given, series, "Ends at", YEARS)
        length = given.add("Length", f"{ends}-{ends.previous}", YEARS, first=f"{ends}")
        work.check("period_ends rise", f"MIN({length.all})>0")
        table = work.table(
            "Period", given.size + 1, f"{given.count}+IF({last}-1E-9>{ends.last},1,0)"
        )
        end = table.add("Ends at", f"IF({table.k}>{given.count},{last},{ends.at(table.k)})", YEARS)
    else:
        size = max(_years_needed(work, "asset_", assets), _years_needed(work, "liability_", owed))
        table = work.table("Period", size, f"MAX(1,ROUNDUP({last}-1E-9,0))")
        end = table.add("Ends at", f"{table.k}", YEARS)

    def by_period(flows: Flows, heading: str) -> Column:
        period = flows.table.add(
            "Period", f"1+SUMPRODUCT(--({end.in_use}<{flows.time}-1E-9))", WHOLE
        )
        return table.add(
            heading, f"SUMIF({period.all},{table.k},{flows.flow.all})", AMOUNT, total=True
        )

    inflow, outflow = by_period(assets, "Assets"), by_period(owed, "Liabilities")
    gap = table.add("Gap", f"{inflow}-{outflow}", AMOUNT, total=True)
    cumulative = table.add("Cumulative", f"SUM({gap.so_far})", AMOUNT)
    carried = Upcoming().previous
    grown = f"{carried}*(1+IF({carried}<0,{borrow},{reinvest}))^({end}-{end.previous})"
    balance = table.add("Balance, with interest", f"{grown}+{gap}", AMOUNT, first=f"{gap}")
    work.check("liability_flows are entered as positive", f"{owed.flow.total}>=0")
    work.allow_for_cancellation("asset_flows", "liability_flows")
    columns = {
        "assets": inflow,
        "liabilities": outflow,
        "gap": gap,
        "cumulative": cumulative,
        "balance": balance,
    }
    work.result_table(
        table.size,
        table.count,
        [("period end", end, YEARS), *((h, c, AMOUNT) for h, c in columns.items())],
        headed=True,
    )


def _years_needed(work: Work, prefix: str, flows: Flows) -> int:
    amounts, times = work.now(f"{prefix}flows"), work.now(f"{prefix}times")
    today = 1 if amounts is None or times is None else math.ceil(stream(amounts, times).times.max())
    spare_rows = flows.table.size if work.may_change(f"{prefix}flows") else 0
    return max(1, work.room(f"{prefix}times", today), spare_rows)
