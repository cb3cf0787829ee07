"""Portfolios: the solver's holdings are marked, and duality proves that none is cheaper."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from alm_xl.cells.times import Regular
from alm_xl.engine import matching
from alm_xl.engine.programmes import Solution
from alm_xl.functions.portfolios import cash_match, horizon_match, immunisation
from alm_xl.workings.kit.block import AMOUNT, FACTOR, PERCENT, YEARS, Column, Entry, Table, Upcoming
from alm_xl.workings.kit.discounting import ANNUAL, rate_of, time_column, timing_of
from alm_xl.workings.kit.work import Work

_WITHIN = "1E-8"


class _Constraint(NamedTuple):
    name: str
    column: Column
    target: str
    is_exact: bool = False


def _arguments(work: Work, *more: int) -> list[Any]:
    return [work.now(argument.name) for argument in work.function.arguments] + list(more)


def _weighted(bonds: Table, heading: str, columns: Sequence[Column], weights: Column) -> Column:
    """Each column times its weight, added up twenty at a time to keep formulas short."""
    terms = [f"{column}*{weights.cell(i)}" for i, column in enumerate(columns)]
    total = bonds.add(heading, "+".join(terms[:20]))
    for start in range(20, len(terms), 20):
        total = bonds.add(
            f"{heading}, continued", "+".join([f"{total}", *terms[start : start + 20]])
        )
    return total


def _proved(
    work: Work,
    bonds: Table,
    name: str,
    solution: Solution,
    cost: Column,
    constraints: Sequence[_Constraint],
    least: Column | str,
    most: Column | str | None,
) -> Column:
    """Whatever meets the constraints costs at least the bound that their shadow prices give."""
    held = bonds.marked(name, solution.amounts)
    table = work.table(f"{name}: constraints", len(constraints), totals=False)
    table.copy("Constraint", [Entry(c.name, "label") for c in constraints], FACTOR)
    target = table.add("Needed", lambda i: constraints[i].target)
    given = table.add("Given", lambda i: f"SUMPRODUCT({constraints[i].column.all},{held.all})")
    dual = table.marked("Shadow price", solution.duals)
    misses = table.add(
        "Miss, or wrong sign",
        lambda i: (
            f"ABS({target}-{given})"
            if constraints[i].is_exact
            else f"MAX({target}-{given},-{dual}*ABS({target}))"
        ),
        "0.0E+00",
    )
    priced = _weighted(
        bonds, f"{name}: worth at shadow prices", [c.column for c in constraints], dual
    )
    margin = bonds.add(f"{name}: cost over that", f"{cost}-{priced}")
    cheap = f"{margin}*{most}" if most else f"IF({margin}>-{_WITHIN}*{cost},0,-1E+30)"
    best = bonds.add(f"{name}: least that adds", f"IF({margin}<0,{cheap},{margin}*{least})")
    outside = bonds.add(
        f"{name}: beyond the limits",
        f"MAX({least}-{held},{f'{held}-{most}' if most else 0})",
        "0.0E+00",
    )
    total = work.step(f"{name}: cost", f"SUMPRODUCT({cost.all},{held.all})", FACTOR)
    bound = work.step(
        f"{name}: dual bound", f"SUMPRODUCT({dual.all},{target.all})+SUM({best.all})", FACTOR
    )
    scale = f"{_WITHIN}*MAX(MAX({target.all}),-MIN({target.all}))"
    work.check(
        f"{name}: every constraint is met",
        f"AND(MAX({misses.all})<={scale},MAX({outside.all})<={_WITHIN}*MAX({held.all}))",
    )
    work.check(
        f"{name}: the cost equals the dual bound",
        f"ABS({total}-{bound})<={_WITHIN}*ABS({total})+1E-12",
    )
    return held


def _bonds(work: Work, name: str, heading: str) -> tuple[Table, Column]:
    series, table = work.series(name), work.table("Bonds", len(work.now(name)))
    return table, work.copy(table, series, heading, FACTOR)


def _cell(work: Work, name: str, row: int, column: int) -> str:
    source = work.source(name)
    if (
        row >= source.height
        or column >= source.width
        or (source.rows[row][column] is None and source.is_constant)
    ):
        return "0"
    return f'IF(TRIM({source.reference(row, column)})="",0,{source.reference(row, column)}+0)'


class _CashMatch:
    """`periods` are laid out, and cash is matched in the first `matched` of them."""

    def __init__(self, work: Work, periods: int, matched: int) -> None:
        rate, owed = work.value("reinvest_rate", PERCENT), work.series("liabilities")
        self.bonds, self.price = _bonds(work, "prices", "Price")
        bonds = self.bonds
        self.most = (
            work.for_each(bonds, work.series("most"), "Most units", FACTOR)
            if work.is_given("most")
            else None
        )
        self.due = work.table("Liabilities", len(work.now("liabilities")))
        self.owed = work.copy(self.due, owed, "Payment")
        carried = self.due.add(
            "Cumulated with interest",
            f"{Upcoming().previous}*(1+{rate})+{self.owed}",
            AMOUNT,
            first=f"{self.owed}",
        )
        self.flows = [
            bonds.add(f"Paid in period {t + 1}", partial(_cell, work, "bond_flows", t))
            for t in range(periods)
        ]
        self.constraints: list[_Constraint] = []
        for period, flow in enumerate(self.flows[:matched]):
            before = f"{self.constraints[-1].column}*(1+{rate})+" if period else ""
            cash = bonds.add(f"Cumulated to period {period + 1}", f"{before}{flow}")
            self.constraints.append(
                _Constraint(f"Cash, period {period + 1}", cash, carried.cell(period))
            )


def dedicate(work: Work) -> None:
    periods = len(work.now("liabilities"))
    match, solution = (
        _CashMatch(work, periods, periods),
        matching.dedicated(cash_match(*_arguments(work, periods))),
    )
    units = _proved(
        work, match.bonds, "Units", solution, match.price, match.constraints, "0", match.most
    )
    work.result_column("Units", units, number_format=FACTOR)


def horizonmatch(work: Work) -> None:
    work.require_unchanged("horizon", "bond_flows")
    owed, link, rate = (
        len(work.now("liabilities")),
        work.value("inflation_link", PERCENT),
        rate_of(work),
    )
    count = max(owed, len(work.now("bond_flows")))
    timing = timing_of(work, "times", Regular(1, 1))
    match = _CashMatch(work, count, min(work.now("horizon"), owed))
    fixed = work.for_each(match.due, work.series("fixed_share"), "Fixed share", PERCENT)
    periods = work.table("Periods", count)
    time = time_column(work, periods, timing)
    spot = rate.spot(periods, time)
    factor = periods.add("Discount factor", ANNUAL.discount(spot, time))
    slope = periods.add("Modified duration", f"{time}/(1+{spot})", YEARS)
    due, k = match.due, match.due.k
    value = due.add("Value", f"{match.owed}*{factor.at(k)}", AMOUNT, total=True)
    exposure = due.add(
        "Value x effective duration",
        f"{value}*({slope.at(k)}-{link}*(1-{fixed})*{time.at(k)})",
        AMOUNT,
        total=True,
    )
    weights = {
        "Value x duration": periods.add("Their product", f"{factor}*{slope}"),
        "Value": factor,
    }
    constraints = []
    for (name, weight), target in zip(weights.items(), (exposure, value), strict=True):
        column = _weighted(match.bonds, name, match.flows, weight)
        constraints.append(_Constraint(name, column, target.total, target is exposure))
    solution = matching.horizon_matched(horizon_match(*_arguments(work)))
    units = _proved(
        work,
        match.bonds,
        "Units",
        solution,
        match.price,
        constraints + match.constraints,
        "0",
        match.most,
    )
    work.result_column("Units", units, number_format=FACTOR)


def immunemix(work: Work) -> None:
    assets, owed = work.value("asset_value", AMOUNT), work.value("liability_value", AMOUNT)
    targets = {
        name: f"{work.value(f'liability_{name}')}*{owed}/{assets}"
        for name in ("duration", "convexity")
    }
    bonds, yields = _bonds(work, "yields", "Yield")
    duration, convexity = (
        work.copy(bonds, work.series(name), name.capitalize(), FACTOR)
        for name in ("durations", "convexities")
    )
    least, most = (
        work.for_each(bonds, work.series(name), name.capitalize(), PERCENT)
        for name in ("least", "most")
    )
    cost, problem = (
        bonds.add("Cost: the yield, negated", f"-{yields}"),
        immunisation(*_arguments(work)),
    )
    constraints = [
        _Constraint("All is invested", bonds.add("One", "1"), "1", True),
        _Constraint("Duration", duration, targets["duration"], True),
        _Constraint("Convexity", convexity, targets["convexity"]),
    ]
    matched = _proved(
        work, bonds, "Immunised share", problem.matched(), cost, constraints, least, most
    )
    free = _proved(
        work, bonds, "Unmatched share", problem.unmatched(), cost, constraints[:1], least, most
    )
    columns = [
        ("immunised", bonds.add("Immunised", f"{matched}*{assets}", AMOUNT, total=True), AMOUNT),
        ("unmatched", bonds.add("Unmatched", f"{free}*{assets}", AMOUNT, total=True), AMOUNT),
        (
            "yield given up",
            bonds.add("Yield given up", f"({free}-{matched})*{yields}", PERCENT, total=True),
            PERCENT,
        ),
    ]
    work.result_table(bonds.size, None, columns, headed=True)
