"""Value and duration as time passes."""

from alm_xl.engine.movement import Movement
from alm_xl.workings.kit.block import AMOUNT, FACTOR, GENERAL, PERCENT, YEARS
from alm_xl.workings.kit.discounting import ANNUAL, compounding_of, flows_of, rate_of, valued
from alm_xl.workings.kit.work import Work


def horizon(work: Work) -> None:
    years = work.value("horizon", YEARS)
    work.check("horizon is not negative", f"{years}>=0")
    v = valued(work)
    table = work.table("The horizon", 1, totals=False)
    factor = table.add("Discount factor", v.compounding.discount(v.rate.spot(table, years), years))
    work.result(f"{v.value.total}/{factor.first}", AMOUNT)


def breakeven(work: Work) -> None:
    old, new = work.value("rate", PERCENT), work.value("new_rate", PERCENT)
    compounding, flows = compounding_of(work), flows_of(work)
    before, after = flows.value(compounding, old), flows.value(compounding, new, ", new rate")
    timed = flows.table.add("Present value x time", f"{before}*{flows.time}", AMOUNT, total=True)
    gain = work.step("Gain in price, as a logarithm", f"LN({after.total}/{before.total})", FACTOR)
    drag = work.step(
        "Loss on reinvestment a year, likewise",
        f"LN({compounding.discount(new, 1)}/{compounding.discount(old, 1)})",
        FACTOR,
    )
    work.result(f"IF(ABS({new}-{old})<1E-9,{timed.total}/{before.total},{gain}/{drag})", FACTOR)


def drift(work: Work) -> None:
    given = work.series("horizons")
    horizons = work.table_of("Horizons", given)
    years = work.copy(horizons, given, "Horizon (years)", YEARS)
    compounding, rate, flows = compounding_of(work), rate_of(work), flows_of(work)
    table, totals = flows.table, []
    for i in range(1, horizons.size + 1):
        left = table.add(
            f"Horizon {i}: years to go", f"MAX(0,{flows.time}-N({years.at(i)}))", YEARS
        )
        spot = rate.spot(table, left)
        value = table.add(
            "Value",
            f"IF({left}>1E-9,{flows.flow}*{compounding.discount(spot, left)},0)",
            AMOUNT,
            total=True,
        )
        timed = table.add("Value x t", f"{value}*{left}", AMOUNT, total=True)
        slope = table.add(
            "Value x t / (1 + r/m)", f"{timed}/{compounding.growth(spot)}", AMOUNT, total=True
        )
        totals.append((value.total, timed.total, slope.total))
    work.result_table(
        horizons.size,
        horizons.count,
        [
            ("horizon", years, YEARS),
            ("value", lambda i: totals[i][0], AMOUNT),
            ("macaulay", lambda i: "IF({0}=0,0,{1}/{0})".format(*totals[i]), FACTOR),
            ("modified", lambda i: "IF({0}=0,0,{2}/{0})".format(*totals[i]), FACTOR),
        ],
        headed=True,
    )


def rollforward(work: Work) -> None:
    elapsed, span = work.value("elapsed", YEARS), work.value("span", YEARS)
    given, rate = work.value("paid", AMOUNT), rate_of(work)
    new_rate = rate_of(work, "new_rate") if work.is_given("new_rate") else rate
    old = flows_of(work)
    table, time = old.table, old.time
    opening = old.value(ANNUAL, rate.spot(table, time), " at the first date").total
    half = table.add("Years either side of its time", f"MIN({span}/2,{time})", YEARS)
    open_ = table.add(
        "Years of that still to come", f"MAX(0,{time}+{half}-MAX({time}-{half},{elapsed}))", YEARS
    )
    share = f"IF({half}>0,{open_}/(2*{half}),IF(OR({time}>{elapsed},{elapsed}=0),1,0))"
    left = table.add("Still to be paid", f"{old.flow}*{share}", AMOUNT, total=True)
    later = table.add(
        "Time from the second date", f"MAX(0,{time}+{half}-{open_}/2-{elapsed})", YEARS
    )
    aged, repriced = (
        table.add(
            f"Its value on the {name} curve",
            f"{left}*{ANNUAL.discount(curve.spot(table, later), later)}",
            AMOUNT,
            total=True,
        ).total
        for name, curve in (("old", rate), ("new", new_rate))
    )
    closing = repriced
    if any([work.is_given("new_flows"), work.is_given("new_times")]):
        new = flows_of(work, "new_flows", "new_times", "Flows expected at the second date")
        closing = new.value(ANNUAL, new_rate.spot(new.table, new.time)).total
    due = work.step("Due between the dates", f"{old.flow.total}-{left.total}", AMOUNT)
    paid = work.step("Paid", f'IF({given}="",{due},{given})', AMOUNT)
    amounts = [
        opening,
        f"0-{paid}",
        f"{aged}+{due}-{opening}",
        f"{repriced}-{aged}",
        f"{closing}-{repriced}+{paid}-{due}",
        closing,
    ]
    work.allow_for_cancellation("flows", "new_flows")
    steps = [f'"{step}"' for step in Movement._fields]
    columns = [("step", steps.__getitem__, GENERAL), ("amount", amounts.__getitem__, AMOUNT)]
    work.result_table(len(steps), None, columns, headed=True)
