"""Portfolios of bonds and mortgage pools."""

from collections.abc import Callable

import numpy as np

from alm_xl.engine.discounting import Curve
from alm_xl.engine.shifts import moves_between
from alm_xl.functions.bonds import HOW_VALUED, MONTHS, ON_CURVE, QUOTED
from alm_xl.functions.examples import literal
from alm_xl.workings.kit.block import AMOUNT, FACTOR, GENERAL, PERCENT, WHOLE, YEARS, Column, Entry
from alm_xl.workings.kit.bond_months import by_month
from alm_xl.workings.kit.bond_payments import TODAY, Move, Payments
from alm_xl.workings.kit.bond_prices import Prices
from alm_xl.workings.kit.discounting import spot_lookup
from alm_xl.workings.kit.holdings import HoldingsTable
from alm_xl.workings.kit.inventory import Inventory
from alm_xl.workings.kit.key_rates import keys_of, shared_among_keys
from alm_xl.workings.kit.work import Work

_FORMATS = dict.fromkeys(("yield", "worst", "spread"), PERCENT) | {"value": AMOUNT}


def _prices(inventory: Inventory) -> Prices | None:
    return Prices(Payments(HoldingsTable(inventory))) if inventory.with_flows.size else None


def _fall_and_rise(work: Work) -> tuple[str, Move, Move]:
    shock, size = work.value("shock", PERCENT), work.now("shock")
    work.noise = max(work.noise, 1e-11 / size**2)
    return shock, Move(f"-{shock}", -size, "after a fall"), Move(shock, size, "after a rise")


def _worst(prices: Prices) -> Column:
    """No redemption is worth less than the price at this yield, and one is worth just that."""
    payments, held = prices.payments, prices.held
    if not payments.is_callable.any():
        return prices.yield_
    solved = zip(prices.solved(lambda part: part.quote.worst), payments.is_callable, strict=True)
    worst = prices.table.copy(
        "Yield to worst", [s if c else f"{prices.yield_}" for s, c in solved], PERCENT
    )
    flow, call = payments.scheduled.flow, payments.call_amount

    def if_ended(holding: int, number: int) -> str | Entry:
        if not payments.is_callable[holding]:
            return Entry(None)
        rate, first = (
            f"{worst.cell(holding)}/{held.frequency.cell(holding)}",
            prices.first.cell(holding),
        )
        value = f"({flow}+{call})/(1+{rate}*{first})"
        if number:
            start = payments.of(flow, holding).partition(":")[0]
            counts = payments.of(payments.number, holding).partition(":")[0]
            value = (
                f"SUMPRODUCT({start}:{flow}/(1+{rate})^({first}+{counts}:{payments.number}-1))"
                f"+{call}/(1+{rate})^({first}+{payments.number}-1)"
            )
        ends = (
            "TRUE"
            if number + 1 == held.counts[holding]
            else f"AND({call}>0,{first}+{number}>0,{rate}>{-1 if number else -1e9:g})"
        )
        return f'IF({ends},100*({value}),"")'

    ended = payments.add("Price at the yield to worst, if it ends here", if_ended)
    prices.prove(
        "The yields to worst give the prices",
        lambda i: (
            f"MIN({payments.of(ended, i)})-{prices.dirty}" if payments.is_callable[i] else "0"
        ),
    )
    return worst


def _measures(prices: Prices) -> list[Column]:
    work, table, held = prices.work, prices.table, prices.held
    dirty, growth = prices.dirty, prices.growth
    mean = prices.at_yield("Mean periods to payment", lambda t: f"{t}*100/{dirty}")
    square = prices.at_yield("Mean square of the periods", lambda t: f"{t}^2*100/{dirty}")
    bend = f"({square}+IF({held.count}=1,{square},{mean}))/({growth}*{held.frequency})^2"
    supplied = prices.has_duration
    duration, convexity = prices.vendors if supplied.any() else (None, None)
    macaulay = table.add(
        "Macaulay duration",
        lambda i: f"{duration}*{growth}" if supplied[i] else f"{mean}/{held.frequency}",
    )
    columns = [
        table.add("Clean price", f"{dirty}-{prices.accrued}"),
        prices.accrued,
        dirty,
        prices.yield_,
        macaulay,
        table.add("Modified duration", f"{macaulay}/{growth}"),
        table.add("Convexity", lambda i: f"{convexity}" if supplied[i] else bend),
        _worst(prices),
        prices.value,
    ]
    if work.is_given("curve"):
        shock, fall, rise = _fall_and_rise(work)
        prices.prove_spreads()
        down, up = prices.on_curve(fall), prices.on_curve(rise)
        columns += [
            prices.spread,
            table.add("Effective duration", f"({down}-{up})/(2*{shock}*{dirty})"),
            table.add("Effective convexity", f"({down}+{up}-2*{dirty})/({shock}^2*{dirty})"),
        ]
    return columns


def bonds(work: Work) -> None:
    inventory = Inventory(work)
    headings, size = QUOTED + ON_CURVE * work.is_given("curve"), len(inventory.today.row)
    cells = {heading: ["0"] * size for heading in headings}

    def place(heading: str, column: Column, rows: np.ndarray) -> None:
        for index, row in enumerate(rows):
            cells[heading][row] = column.cell(index)

    if prices := _prices(inventory):
        for heading, column in zip(headings, _measures(prices), strict=True):
            place(heading, column, inventory.with_flows)
    for heading in ("clean", "accrued", "dirty", "value") if inventory.at_market.size else ():
        place(heading, getattr(inventory, heading), inventory.at_market)
    named = [(h, column.__getitem__, _FORMATS.get(h, FACTOR)) for h, column in cells.items()]
    for heading in HOW_VALUED * inventory.has_kinds:
        words = list(map(literal, getattr(inventory.today, heading)))
        named.append((heading, words.__getitem__, GENERAL))
    work.result_table(size, None, named, headed=True)


def _value_on_a_new_curve(work: Work) -> None:
    after, inventory = spot_lookup(work, "shock"), Inventory(work)
    total = inventory.market_total()
    if prices := _prices(inventory):
        prices.prove_spreads()

        def along(times: str) -> str:
            return f"({after(times)}-({prices.payments.spot(times)}))"

        at_ten = work.step("Move at ten years", along("10"), PERCENT)
        moves = moves_between(work.now("curve"), work.now("shock"))
        moved = prices.on_curve(Move(at_ten, moves, "on the new curve", along=along))
        total += f"+SUMPRODUCT({moved.all},{prices.held.face.all})/100"
    work.result(total.removeprefix("0+"), AMOUNT)


def bondvalue(work: Work) -> None:
    if isinstance(work.now("shock"), Curve):
        _value_on_a_new_curve(work)
        return
    series, sizes = work.series("shock"), work.now("shock").tolist()
    shocks = work.table("Shocks", len(sizes))
    shock, inventory = work.copy(shocks, series, "Shock", PERCENT), Inventory(work)
    totals = [inventory.market_total()] * len(sizes)
    if prices := _prices(inventory):
        prices.prove_spreads()
        for i, size in enumerate(sizes):
            moved = prices.on_curve(Move(shock.cell(i), size, f"shock {i + 1}"))
            totals[i] += f"+SUMPRODUCT({moved.all},{prices.held.face.all})/100"
    value = shocks.add("Market value", lambda i: totals[i].removeprefix("0+"), AMOUNT)
    if shocks.size == 1:
        work.result(value.first, AMOUNT)
    else:
        work.result_column("Market value", value)


def _exposures(prices: Prices, key: Column) -> tuple[str, Callable[[int], str]]:
    """Value x duration in all, and that x the years beyond each key."""
    table, payments, face = prices.table, prices.payments, prices.held.face
    today, (shock, fall, rise) = prices.held.today, _fall_and_rise(prices.work)
    prices.prove_spreads()
    down, up = prices.on_curve(fall), prices.on_curve(rise)
    whole = table.add(
        "Value x effective duration", f"{face}*({down}-{up})/(200*{shock})", AMOUNT, total=True
    )

    def swing(holding: int, weight: str = "") -> str:
        factors = f"({prices.discounts(holding, fall)}-{prices.discounts(holding, rise)})"
        return f"{face}*SUMPRODUCT({payments.flows(holding, TODAY)}*{factors}{weight})/(2*{shock})"

    held = table.add("The same, with flows as expected today", swing, AMOUNT)
    prepays = (payments.is_pool | today.is_projected) & ~(today.floats | prices.has_duration)
    scale = table.add("Scale to the whole", lambda i: "1" if prepays[i] else f"{whole}/{held}")
    response = table.add("Response of prepayments", f"{whole}-{held}*{scale}", AMOUNT, total=True)

    def beyond(index: int) -> str:
        year = f"N({key.cell(index)})"

        def exposure(holding: int) -> str:
            times = prices.times_at_risk(holding)
            return f"{scale}*" + swing(holding, f"*({times}>{year})*({times}-{year})")

        column = table.add(f"Exposure x years beyond key {index + 1}", exposure, AMOUNT, total=True)
        return f"{column.total}+{response.total}*MAX(0,10-{year})"

    return whole.total, beyond


def bondkeydur(work: Work) -> None:
    (keys, key), inventory = keys_of(work), Inventory(work)
    share = "0"
    if prices := _prices(inventory):
        exposure = shared_among_keys(keys, key, *_exposures(prices, key))
        share = f"{exposure}/({prices.value.total}+{inventory.market_total()})"
    duration = keys.add("Key-rate duration", share)
    work.result_column("Key-rate duration", duration, number_format=FACTOR)


def bondflows(work: Work) -> None:
    move = Move(
        work.value("shock", PERCENT),
        work.now("shock"),
        "after the shock",
        work.now("weights") == "cash",
    )
    work.require_unchanged("period", "weights")
    inventory = Inventory(work)
    months, columns = by_month(inventory, move)
    length = MONTHS[work.now("period") or "month"]
    if work.now("period"):
        group = months.add("Period", f"INT(({months.k}-1)/{length})+1", WHOLE)
        periods = work.table("Periods", int(np.ceil(months.size / length)))
        end = periods.add("Year in which it ends", f"{periods.k}*{length}/12", YEARS)
    else:
        paying = months.add("Has a flow", f"IF({columns[1]}+{columns[2]}=0,0,1)", WHOLE, total=True)
        group = months.add("Months with a flow so far", f"SUM({paying.so_far})", WHOLE)
        periods = work.table("Months with a flow", len(work.solved()) - 1)
        work.check("The months with a flow are those laid out", f"{paying.total}={periods.size}")
        end = periods.add("Year in which it ends", f"MATCH({periods.k},{group.all},0)/12", YEARS)
    moment, principal, interest = (
        periods.add(heading, f"SUMIF({group.all},{periods.k},{column.all})", AMOUNT)
        for heading, column in zip(("Flow x time", "Principal", "Interest"), columns, strict=True)
    )
    flow = periods.add("Flow", f"{principal}+{interest}", AMOUNT, total=True)
    mean = f"MEDIAN({end}-{length}/12,{moment}/{flow},{end})"
    time = periods.add("Time", f"IF({flow}=0,{end}-{length}/24,{mean})", YEARS)
    size = np.nansum(np.abs([inventory.today.face, inventory.today.value]))
    work.noise = max(work.noise, 1e-12 * float(size))
    named = [
        ("principal", principal, AMOUNT),
        ("interest", interest, AMOUNT),
        ("flow", flow, AMOUNT),
    ]
    work.result_table(periods.size, None, [("time", time, YEARS), *named], headed=True)
