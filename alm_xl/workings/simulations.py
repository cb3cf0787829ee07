"""Simulations: each path's value is marked, and every statistic of them is live."""

from typing import Any

import numpy as np

from alm_xl.cells.times import stream
from alm_xl.engine import simulated_values
from alm_xl.engine.inflation import Indexation
from alm_xl.functions.arguments import business
from alm_xl.functions.simulations import DURATION_MEASURES, SURPLUS_MEASURES
from alm_xl.workings.kit.block import AMOUNT, FACTOR, PERCENT, WHOLE, YEARS, Column
from alm_xl.workings.kit.discounting import Flows, flows_of
from alm_xl.workings.kit.phrases import after_inflation
from alm_xl.workings.kit.short_rates import (
    STANDARD_ERRORS,
    Model,
    error,
    error_of,
    result_estimates,
)
from alm_xl.workings.kit.work import Work


def simrates(work: Work) -> None:
    model, steps, rows = Model(work), work.value("steps"), np.array(work.solved())
    table = work.table("Times, then each path", len(rows), totals=False)
    columns = [table.marked(f"Step {step}", values, PERCENT) for step, values in enumerate(rows.T)]
    last, end, count = columns[-1].rows(1, len(rows) - 1), columns[-1].first, len(rows) - 1
    work.check("The times are those of the steps", f"ABS({end}-{len(columns) - 1}/{steps})<1E-9")
    if model.name != "hull-white":
        expected = work.step(
            "Expected last rate, continuous",
            f"{model.mean}+({model.start}-{model.mean})*EXP(-{model.speed}*{end})",
            PERCENT,
        )
        level = f"MAX({model.start},{model.mean})" if model.name == "cir" else "1"
        spread = work.step(
            "Its standard deviation, at most",
            f"{model.sigma}*SQRT({level}*{model.decay(f'2*{model.speed}', end)})",
            PERCENT,
        )
        mean = work.step(
            "Simulated mean, continuous",
            f"-LN({model.compounding.discount(f'AVERAGE({last})', 1)})",
            PERCENT,
        )
        bound = f"{STANDARD_ERRORS}*{spread}*({count}^(-0.5)+1/{count})+{spread}^2+1E-12"
        work.check("The last rates centre on the model's mean", f"ABS({mean}-{expected})<={bound}")
    work.result_table(
        table.size, None, [(f"Step {n}", c, FACTOR) for n, c in enumerate(columns)], headed=False
    )


def simzero(work: Work) -> None:
    model, series, rows = Model(work), work.series("times"), np.array(work.solved()[1:])
    table = work.table("Maturities", len(rows))
    time = work.copy(table, series, "Time (years)", YEARS)
    price = model.zero_price(table, time)
    mean, spread = table.marked("Simulated", rows[:, 2]), table.marked("Standard error", rows[:, 3])
    stray = table.add(
        "Beyond what chance explains",
        f"ABS({mean}-{price})-{STANDARD_ERRORS}*{spread}-1E-4*{price}",
    )
    work.check("The simulated prices agree with the closed form", f"MAX({stray.all})<=0")
    work.noise = 1e-10
    columns = {"time": time, "closed form": price, "simulated": mean, "standard error": spread}
    work.result_table(table.size, None, [(h, c, FACTOR) for h, c in columns.items()], headed=True)


def _valued_today(model: Model, flows: Flows) -> tuple[Column, Column]:
    price = model.zero_price(flows.table, flows.time)
    return price, flows.table.add("Value today", f"{flows.flow}*{price}", AMOUNT, total=True)


def simdur(work: Work) -> None:
    model, shock, now = Model(work), work.value("shock", PERCENT), work.now
    today = _valued_today(model, flows_of(work))[1].total
    flows, shares = stream(now("flows"), now("times")), np.atleast_1d(now("fixed_share"))
    values = simulated_values.shocked_values(
        model.simulation, flows, Indexation(now("inflation_link"), shares), now("shock")
    )
    control = model.simulation.discounts(flows.times) @ flows.flows
    paths = model.paths()
    down, level, up = (
        paths.marked(h, v, AMOUNT)
        for h, v in zip(("After a fall", "Value", "After a rise"), values, strict=True)
    )
    model.prove_mean(
        "Without inflation, the paths give the closed form's value",
        paths.marked("Without inflation", control, AMOUNT),
        today,
    )
    value = work.step("Mean value", f"AVERAGE({level.all})", AMOUNT)
    rows = [(value, error(level.all))]
    for name, change in (
        ("Duration", f"({down.all}-{up.all})/(2*{shock})"),
        ("Convexity", f"({down.all}+{up.all}-2*{level.all})/{shock}^2"),
    ):
        ratio = work.step(name, f"SUMPRODUCT({change})/SUM({level.all})", FACTOR)
        rows.append(
            (ratio, f"{error_of(f'{change}-{ratio}*{level.all}', paths.size)}/ABS({value})")
        )
    work.allow_for_cancellation("flows")
    work.noise = max(work.noise, 1e-13 / now("shock") ** 2)
    result_estimates(work, DURATION_MEASURES, rows)


class _Falls:
    """Each path's fall in surplus."""

    def __init__(self, work: Work, *live: str) -> None:
        self.work, self.model = work, Model(work, *live)
        model, names = (
            self.model,
            (
                "asset_flows",
                "asset_times",
                "loss_flows",
                "loss_times",
                "inflation_link",
                "fixed_share",
            ),
        )
        self.assets = flows_of(work, "asset_flows", "asset_times", "Asset flows")
        self.losses = flows_of(work, "loss_flows", "loss_times", "Loss payments")
        (self.asset_price, held), (self.loss_price, owed) = (
            _valued_today(model, self.assets),
            _valued_today(model, self.losses),
        )
        self.owed, self.net = (
            owed.total,
            work.step("Assets less losses today", f"{held.total}-{owed.total}", AMOUNT),
        )
        given: list[Any] = [*map(work.now, names), 0]
        book = business(*given)
        outcomes = simulated_values.outcomes(model.simulation, book, work.now("horizon"))
        paths = model.paths()
        assets, losses = (
            paths.marked(h, v, AMOUNT) for h, v in zip(("Assets", "Losses"), outcomes, strict=True)
        )
        model.prove_mean("The paths give the assets their value today", assets, held.total)
        self.falls, self.count = (
            paths.add("Fall in surplus", f"{self.net}-{assets}+{losses}", AMOUNT).all,
            paths.size,
        )
        work.allow_for_cancellation("asset_flows", "loss_flows")
        work.noise *= 1000

    def exceeded_with(self, chance: str) -> tuple[str, str]:
        work, count = self.work, self.count
        beyond = work.step("Paths beyond the threshold", f"INT({count}*({chance})+1E-9)", WHOLE)
        spread = work.step(
            "Standard deviation of that count", f"SQRT({count}*({chance})*(1-({chance})))", FACTOR
        )
        reach = work.step("Rounded up", f"ROUNDUP({spread},0)", WHOLE)
        work.check("The tail has ten paths", f"MIN({beyond},{count}-{beyond})>=10")
        above, at, below = (
            f"LARGE({self.falls},{beyond}+1{step})" for step in (f"-{reach}", "", f"+{reach}")
        )
        return work.step("Threshold", at, AMOUNT), work.step(
            "Its standard error", f"({above}-{below})*{spread}/(2*{reach})", AMOUNT
        )

    def mean_of(self, values: str) -> tuple[str, str]:
        return f"SUMPRODUCT({values})/{self.count}", error_of(values, self.count)

    def excess_over(self, threshold: str) -> tuple[str, str]:
        return self.mean_of(f"({self.falls}>{threshold})*({self.falls}-{threshold})")


def simsurplus(work: Work) -> None:
    paths = _Falls(work, "cash", "level")
    cash, level, falls = work.value("cash", AMOUNT), work.value("level", PERCENT), paths.falls
    today, mean = (
        work.step("Surplus today", f"{cash}+{paths.net}", AMOUNT),
        work.step("Mean fall", f"AVERAGE({falls})", AMOUNT),
    )
    spread = work.step("Standard deviation", f"SQRT(DEVSQ({falls})/{paths.count - 1})", AMOUNT)
    at_risk = paths.exceeded_with(f"1-{level}")
    tail, deficit = paths.excess_over(at_risk[0]), paths.excess_over(today)
    rows = [
        (today, "0"),
        (f"{today}-{mean}", error(falls)),
        (spread, f"IF({spread}=0,0,{error_of(f'({falls}-{mean})^2', paths.count)}/(2*{spread}))"),
        at_risk,
        (f"{at_risk[0]}+{tail[0]}/(1-{level})", f"{tail[1]}/(1-{level})"),
        paths.mean_of(f"1*({falls}>{today})"),
        deficit,
        (f"{deficit[0]}/{paths.owed}", f"{deficit[1]}/{paths.owed}"),
    ]
    result_estimates(work, SURPLUS_MEASURES, rows)


def _fall_after(paths: _Falls, link: str, fixed: Column | str, move: str, label: str) -> str:
    compounding, totals = paths.model.compounding, []
    for flows, price in ((paths.assets, paths.asset_price), (paths.losses, paths.loss_price)):
        spot = f"IF({flows.time}=0,0,{compounding.rate_of(price, flows.time)})"
        index = (
            "*" + after_inflation(fixed, f"+{link}*({move})", flows.time)
            if flows is paths.losses
            else ""
        )
        value = f"{flows.flow}{index}*{compounding.discount(f'{spot}+{move}', flows.time)}"
        totals.append(flows.table.add(f"Value {label}", value, AMOUNT, total=True).total)
    return paths.work.step(
        f"Fall in surplus {label}", f"{paths.net}-{totals[0]}+{totals[1]}", AMOUNT
    )


def calibrate(work: Work) -> None:
    paths, (_, (_, found, _), (_, move, _)) = _Falls(work), work.solved()
    target, within = work.value("target", PERCENT), f"1E-9*{paths.owed}"
    if work.now("standard") == "ruin":
        capital, spread = paths.exceeded_with(target)
    else:
        capital = work.marked("Capital", found, AMOUNT)
        deficit, deficit_error = paths.excess_over(capital)
        work.check(
            "The capital leaves the target deficit",
            f"ABS({deficit}-{target}*{paths.owed})<{within}",
        )
        spread = work.step(
            "Its standard error",
            f"{deficit_error}*{paths.count}/SUMPRODUCT(1*({paths.falls}>{capital}))",
            AMOUNT,
        )
    rows = [(capital, spread), ('"none"', '"none"')]
    if move != "none":
        link, shock = work.value("inflation_link", PERCENT), work.marked("Shock", move, PERCENT)
        fixed = work.for_each(
            paths.losses.table, work.series("fixed_share"), "Fixed share", PERCENT
        )
        below, at, above = (
            _fall_after(paths, link, fixed, shock + step, label)
            for step, label in (
                ("-1E-4", "just below the shock"),
                ("", "at the shock"),
                ("+1E-4", "just above it"),
            )
        )
        work.check("The shock costs the capital", f"ABS({at}-{capital})<{within}")
        rows[1] = shock, f"{spread}*2E-4/ABS({above}-{below})"
    result_estimates(work, ["capital", "shock"], rows)
