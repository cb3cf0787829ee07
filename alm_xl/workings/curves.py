"""Spot curves, moves of them, and the risk at each maturity."""

from collections.abc import Callable

import numpy as np

from alm_xl.cells.shocks import SHOCK_COLUMNS
from alm_xl.engine import extrapolation
from alm_xl.engine.bootstrap import by_level_forwards
from alm_xl.engine.discounting import CONTINUOUS
from alm_xl.engine.shifts import SOLVENCY_PERCENT, SOLVENCY_YEARS, ShockTable
from alm_xl.workings.kit.block import FACTOR, PERCENT, WHOLE, YEARS, Column, Entry, Table, Upcoming
from alm_xl.workings.kit.discounting import Compounding, Rate, compounding_of, curve_of, valued
from alm_xl.workings.kit.key_rates import keys_of, shared_among_keys
from alm_xl.workings.kit.phrases import after_inflation
from alm_xl.workings.kit.work import Work


def _converted(work: Work) -> None:
    given, wanted = Compounding(work.value("spot_compounding"), None), compounding_of(work)
    work.check("spot_compounding is still given", f'{given.periods}<>""')
    table, years, rates = curve_of(work, "par_yields")
    factor = table.add("Discount factor over one year", given.discount(rates, "1"))
    spot = table.add("Converted", wanted.rate_of(factor, "1"), PERCENT)
    columns = [("Years", years, YEARS), ("Spot rate", spot, PERCENT)]
    work.result_table(table.size, table.count, columns, headed=False)


def _by_level_forwards(work: Work) -> None:
    frequency, compounding = work.value("frequency"), compounding_of(work)
    points, years, par = curve_of(work, "par_yields")
    solved = by_level_forwards(work.now("par_yields"), work.now("frequency"), CONTINUOUS)
    table = work.table("Coupon dates", len(solved.years))
    time = table.add("Years", f"{table.k}/{frequency}", YEARS)
    found = np.exp(-solved.rates * solved.years).tolist()
    factor = table.copy("Discount factor", [Entry(f, "marked", FACTOR) for f in found], FACTOR)
    step = table.add("Over the one before", f"{factor}/{factor.previous}", first=f"{factor}")
    follows_quote = f"SUMPRODUCT(--(ROUND({years.in_use}*{frequency},6)={table.k}-1))>0"
    bend = table.add(
        "Change in that between maturities",
        f"IF({follows_quote},0,ABS({step}-{step.previous}))",
        first="0",
    )
    count = points.add("Coupons", f"ROUND({years}*{frequency},6)", WHOLE)
    price = f'{par}/{frequency}*SUMIF({table.k.all},"<="&{count},{factor.all})+{factor.at(count)}'
    miss = points.add("Price less par", f"ABS({price}-1)", "0.0E+00")
    work.check("The factors price each at par", f"MAX({miss.all})<1E-10")
    work.check("Forward rates are level", f"AND(MAX({bend.all})<1E-10,{count.last}={table.size})")
    spot = table.add("Spot rate", compounding.rate_of(factor, time), PERCENT)
    columns = [("Years", time, YEARS), ("Spot rate", spot, PERCENT)]
    work.result_table(table.size, None, columns, headed=False)


def spotcurve(work: Work) -> None:
    work.require_unchanged("level_forwards")
    if work.is_given("spot_compounding"):
        _converted(work)
    elif work.now("level_forwards"):
        _by_level_forwards(work)
    else:
        _by_straight_lines(work)


def _by_straight_lines(work: Work) -> None:
    frequency, compounding = work.value("frequency"), compounding_of(work)
    points, years, par = curve_of(work, "par_yields")
    bills = work.step("Bills", f'COUNTIF({years.all},"<"&(1-1E-9)/{frequency})', WHOLE)
    dates = work.step("Coupon dates", f"MAX(1,ROUNDUP({years.last}*{frequency}-1E-9,0))", WHOLE)
    spare = 20 * (work.may_change("par_yields") or work.may_change("frequency"))
    table = work.table("Maturities", len(work.solved() or []) + spare, f"{bills}+{dates}")
    is_bill = f"{table.k}<={bills}"
    time = table.add(
        "Years",
        f"IF({is_bill},{years.at(f'MIN({table.k},{points.size})')},({table.k}-{bills})/{frequency})",
        YEARS,
    )
    rate = Rate(points=(years, par)).spot(table, time, "Par yield")
    annuity, counted = Upcoming(1), f"IF({is_bill},0,{Upcoming(0)})"

    def discount(earlier: str) -> str:
        coupon = f"{rate}/{frequency}"
        return f"IF({is_bill},1/(1+{rate}*{time}),(1-{coupon}*{earlier})/(1+{coupon}))"

    steps = {
        "Discount factor": table.formulas(discount(annuity.previous), discount("0")),
        "Sum over coupon dates so far": table.formulas(f"{annuity.previous}+{counted}", counted),
    }
    factor, _ = table.copies(steps, FACTOR)
    spot = table.add("Spot rate", compounding.rate_of(factor, time), PERCENT)
    work.check(
        "Maturities and discount factors are above 0", f"AND({years.first}>0,MIN({factor.all})>0)"
    )
    columns = [("Years", time, YEARS), ("Spot rate", spot, PERCENT)]
    work.result_table(table.size, table.count, columns, headed=False)


def keydur(work: Work) -> None:
    link, shock = work.value("inflation_link", PERCENT), work.value("shock", PERCENT)
    shares, (keys, key), v = work.series("fixed_share"), keys_of(work), valued(work)
    table, time = v.flows.table, v.flows.time
    fixed = work.for_each(table, shares, "Fixed share", PERCENT)
    down, up = (
        table.add(
            f"Present value after a {word}",
            f"{v.flows.flow}*{after_inflation(fixed, f'{sign}{link}*N({shock})', time)}*"
            + v.compounding.discount(f"{v.spot}{sign}N({shock})", time),
        )
        for word, sign in (("fall", "-"), ("rise", "+"))
    )
    limit = f"{v.value}*({v.sensitivity()}-{link}*(1-{fixed})*{time})"
    share = table.add(
        "Share of the duration",
        f'IF({shock}="",{limit},({down}-{up})/(2*{shock}))/{v.value.total}',
        total=True,
    )
    moment = table.add("That x time", f"{share}*{time}")
    later = f'{time.all},">"&{key}'
    hinge = f"SUMIF({later},{moment.all})-{key}*SUMIF({later},{share.all})"
    work.noise = max(1e-10, 1e-13 / abs(work.now("shock") or 1))
    durations = shared_among_keys(keys, key, share.total, lambda _: hinge)
    work.result_column("Key-rate duration", durations, number_format=FACTOR)


def _by_rule(work: Work, table: Table, years: Column, rates: Column) -> Column:
    scenario, size, pivot = (
        work.value("scenario"),
        work.value("size", PERCENT),
        work.value("pivot", YEARS),
    )
    centre = work.step(
        "Pivot used", f'IF({pivot}="",({years.first}+{years.last})/2,{pivot})', YEARS
    )
    is_solvency = f'LEFT({scenario},8)="solvency"'
    work.check(
        "size is given if it is needed", f'IF({is_solvency},{size}&{pivot}="",ISNUMBER({size}))'
    )
    twist = f"({years}-{centre})/({years.last}-{years.first})"
    move = f'N({size})*IF({scenario}="parallel",1,IF({scenario}="multiplicative",{rates},{twist}))'
    if work.may_change("scenario") or work.now("scenario") in SOLVENCY_PERCENT:
        rules = work.table("Articles 166 and 167, to 2027-01-29", len(SOLVENCY_YEARS), totals=False)
        points = rules.copy("Years", [*map(float, SOLVENCY_YEARS)], YEARS)
        up, down = (
            rules.copy(n, [p / 100 for p in shocks], PERCENT)
            for n, shocks in SOLVENCY_PERCENT.items()
        )
        chosen = rules.add("Chosen", f'IF({scenario}="solvency2up",{up},{down})', PERCENT)
        share = Rate(points=(points, chosen)).spot(table, years, "Relative shock")
        solvency = f'IF({scenario}="solvency2up",MAX({rates}*{share},0.01),-MAX({rates},0)*{share})'
        move = f"IF({is_solvency},{solvency},{move})"
    return table.add("After the move", f"{rates}+{table.add('Move', move, PERCENT)}", PERCENT)


def _by_table(work: Work, table: Table, years: Column, rates: Column) -> Column:
    source = work.source("scenario")
    cells, own = source.cells("scenario"), work.now("scenario")
    rows = range(cells.height - len(own.years), source.height)
    series = [
        work.part(f"scenario: {name}", source, [(row, column) for row in rows], bounds)
        for column, (name, bounds) in enumerate(list(SHOCK_COLUMNS.items())[: cells.width])
    ]
    shocks = work.table_of("scenario", series[0])
    points, *columns = (work.copy(shocks, s, s.name, FACTOR) for s in series)
    steps = shocks.add("Years since the last row", f"{points}-{points.previous}", YEARS, first="1")
    work.check("scenario's years rise", f"MIN({steps.all})>0")
    work.require_unchanged("size", "pivot")
    if rows.start:
        work.require_same_headings("scenario")
    if source.area:
        work.check(
            "scenario has the columns laid out",
            f"COUNT({source.area.absolute})<={cells.width}*{shocks.count}",
        )
    relative, absolute, *floor = (
        Rate(points=(points, column)).spot(table, years, s.name)
        if len(own.years) > 1
        else column.first
        for column, s in zip(columns, series[1:], strict=True)
    )
    if len(own.years) == 1:
        work.check("scenario still has one row", f"{shocks.count}=1")
    limits = "".join(f",{limit}" for limit in floor)
    return table.add("After the move", f"MAX({rates}*(1+{relative})+{absolute}{limits})", PERCENT)


def shockcurve(work: Work) -> None:
    table, years, rates = curve_of(work, "curve")
    lay_out = _by_table if isinstance(work.now("scenario"), ShockTable) else _by_rule
    columns = [("Years", years, YEARS), ("Spot rate", lay_out(work, table, years, rates), PERCENT)]
    work.result_table(table.size, table.count, columns, headed=False)


def _smith_wilson(
    work: Work, years: Column, rates: Column, liquid: str, ufr: str, alpha: str
) -> Callable[[Table], str]:
    today = extrapolation.liquid_part(work.now("curve"), work.now("last_point"))
    solved = extrapolation.wilson_weights(today, work.now("ufr"), work.now("alpha")).tolist()
    table = work.table("Liquid points", len(solved))
    work.check("The liquid points are those laid out", f"{liquid}={table.size}")
    point = table.add("Years", years.at(table.k), YEARS)
    weight = table.copy("Weight", [Entry(value, "marked", FACTOR) for value in solved], FACTOR)

    def factor(time: object) -> str:
        far, near = f"{alpha}*({time}+{point.all})", f"{alpha}*ABS({time}-{point.all})"
        return f"(1+SUMPRODUCT({weight.all}*({far}+EXP(-{far})-{near}-EXP(-{near})))/2)"

    target = f"((1+{ufr})/(1+{rates.at(table.k)}))^{point}"
    miss = table.add("Fitted less given", f"ABS({factor(point)}-{target})", "0.0E+00")
    work.check("The weights give the liquid rates", f"MAX({miss.all})<1E-9")
    work.noise = max(work.noise, 1e-14 * float(np.abs(solved).sum()))

    def spot(result: Table) -> str:
        ratio = result.add("Discount factor, over that at the ultimate rate", factor(result.k))
        return f"(1+{ufr})*{ratio}^(-1/{result.k})-1"

    return spot


def _converging_forwards(
    work: Work, years: Column, growth: Column, liquid: str, ufr: str, alpha: str
) -> Callable[[Table], str]:
    def grown_by(table: Table, time: object) -> Column:
        before = table.add("Points before", f'COUNTIF({years.all},"<"&({time}-1E-9))', WHOLE)
        start, grown = (f"IF({before}=0,0,{c.at(f'MAX(1,{before})')})" for c in (years, growth))
        end, then = (c.at(f"{before}+1") for c in (years, growth))
        return table.add(
            "Log of growth", f"{grown}+({then}-{grown})*({time}-{start})/({end}-{start})"
        )

    last, at_last = years.at(liquid), growth.at(liquid)
    earlier = [f"IF({liquid}=1,0,{c.at(f'MAX(1,{liquid}-1)')})" for c in (years, growth)]
    forward = work.step(
        "Forward rate into the last point",
        f"({at_last}-{earlier[1]})/({last}-{earlier[0]})",
        PERCENT,
    )
    if any([work.is_given("liquid_years"), work.is_given("weights")]):
        given, shares = work.series("liquid_years"), work.series("weights")
        table = work.table_of("Liquid years", given)
        year = work.copy(table, given, "Years", YEARS)
        weight = work.copy(table, shares, "Weight", PERCENT, total=True)
        onward = f"({grown_by(table, year)}-{at_last})/({year}-{last})"
        part = table.add(
            "Weight x forward rate",
            f"{weight}*IF({year}>{last}+1E-9,{onward},{forward})",
            PERCENT,
            total=True,
        )
        work.check(
            "The weights sum to 1, from the last point on",
            f"AND(ABS({weight.total}-1)<=1E-9,MIN({year.all})>={last}-1E-9)",
        )
        forward = work.step("Last liquid forward rate", part.total, PERCENT)

    def spot(result: Table) -> str:
        within = grown_by(result, f"MIN({result.k},{last})")
        beyond = result.add("Years past the last point", f"MAX(0,{result.k}-{last})", YEARS)
        later = f"LN(1+{ufr})*{beyond}+({forward}-LN(1+{ufr}))*(1-EXP(-{alpha}*{beyond}))/{alpha}"
        return f"EXP(({within}+{later})/{result.k})-1"

    return spot


def extrapolate(work: Work) -> None:
    ufr, alpha = work.value("ufr", PERCENT), work.value("alpha", PERCENT)
    given, (points, years, rates) = work.value("last_point", YEARS), curve_of(work, "curve")
    work.require_unchanged("method")
    last = work.step("Last point used", f'IF({given}="",{years.last},{given})', YEARS)
    liquid = work.step("Points up to it", f'COUNTIF({years.all},"<="&({last}+1E-9))', WHOLE)
    work.check("It is on the curve", f"AND({years.first}>0,ABS({years.at(liquid)}-{last})<=1E-9)")
    if work.now("method") == extrapolation.SMITH_WILSON:
        work.require_unchanged("liquid_years", "weights")
        spot = _smith_wilson(work, years, rates, liquid, ufr, alpha)
    else:
        growth = points.add("Log of growth", f"{years}*LN(1+{rates})")
        spot = _converging_forwards(work, years, growth, liquid, ufr, alpha)
    table = work.table("Years", len(extrapolation.YEARS))
    rate = table.add("Spot rate", spot(table), PERCENT)
    columns = [("Years", table.k, YEARS), ("Spot rate", rate, PERCENT)]
    work.result_table(table.size, None, columns, headed=False)
