"""Cash along paths of rates."""

import math
from collections.abc import Callable

from alm_xl.cells.rates import RATE
from alm_xl.engine.projection import NEW_YORK, Projection
from alm_xl.functions.scenarios import SUMMARY
from alm_xl.workings.kit.block import AMOUNT, GENERAL, PERCENT, WHOLE, Column, Table, Upcoming
from alm_xl.workings.kit.discounting import Flows, flows_of, rate_of
from alm_xl.workings.kit.work import Series, Work

_SPARE_YEARS = 10


def _moves(year: Column) -> dict[str, str]:
    ramp, peak = f"0.005*MIN({year},10)", f"0.01*MAX(0,5-ABS({year}-5))"
    return dict(
        zip(NEW_YORK, ["0", ramp, peak, "0.03", f"-{ramp}", f"-{peak}", "-0.03"], strict=True)
    )


class _RunOff:
    def __init__(self, work: Work) -> None:
        self.work, self.rate = work, rate_of(work)
        self.link, self.spread, self.floor, self.most_fall = (
            work.value(n, PERCENT)
            for n in ("inflation_link", "borrow_spread", "floor", "most_fall")
        )
        self.cash, shares = work.value("cash", AMOUNT), work.series("fixed_share")
        self.assets = flows_of(work, "asset_flows", "asset_times", "Asset flows")
        self.losses = flows_of(work, "loss_flows", "loss_times", "Loss payments")
        self.fixed = work.for_each(self.losses.table, shares, "Fixed share", PERCENT)
        work.check("Losses are positive", f"{self.losses.flow.total}>=0")
        self.asset_year, self.loss_year = (
            flows.table.add("Year", f"MAX(1,ROUNDUP({flows.time}-1E-9,0))", WHOLE)
            for flows in (self.assets, self.losses)
        )
        work.allow_for_cancellation("asset_flows", "loss_flows", "cash")
        work.noise *= 100

    def years(self) -> Table:
        work, last = self.work, 1.0
        for side in ("asset", "loss"):
            flows, times = work.now(f"{side}_flows"), work.now(f"{side}_times")
            last = max(last, (times.times(len(flows)) if hasattr(times, "times") else times).max())
        spare = _SPARE_YEARS * any(
            work.may_change(f"{s}_{k}") for s in ("asset", "loss") for k in ("flows", "times")
        )
        table = work.table(
            "Years", math.ceil(last) + spare, f"MAX({self.asset_year.all},{self.loss_year.all})"
        )
        work.check("The flows end within the years laid out", f"{table.count}<={table.size}")
        self._shapes: dict[Column, str] = {}
        self.start = self._forward_rates(table) if self.rate.points else str(self.rate.flat)
        return table

    def _forward_rates(self, years: Table) -> str:
        grown = years.add("Growth on the curve", f"(1+{self.rate.spot(years, years.k)})^{years.k}")
        forward = years.add(
            "Forward rate", f"{grown}/{grown.previous}-1", PERCENT, first=f"{grown}-1"
        )
        for flows, year in ((self.assets, self.asset_year), (self.losses, self.loss_year)):
            spot, time = self.rate.spot(flows.table, flows.time), flows.time
            shape = flows.table.add(
                "Growth to the year's end on the curve, over that at its forward rate",
                f"{grown.at(year)}/(1+{spot})^{time}/(1+{forward.at(year)})^({year}-{time})",
            )
            self._shapes[year] = f"*{shape}"
        return f"{forward}"

    def along(self, years: Table, path: str, label: str = "") -> list[Column]:
        """The rate, receipts, losses, interest and balance."""
        least = f'IF({self.most_fall}="",-9,{self.start}-{self.most_fall})'
        limited = f'MAX({path},IF({self.floor}="",-9,{self.floor}),{least})'
        rate = years.add(f"Rate{label}", limited, PERCENT)
        inflation = years.add(f"1 + extra inflation{label}", f"1+{self.link}*({rate}-{self.start})")
        index = years.add(f"Claim index at the year's end{label}", f"PRODUCT({inflation.so_far})")
        year, time = self.loss_year, self.losses.time
        reached = f"{index.at(year)}/{inflation.at(year)}^({year}-{time})"
        inflated = self.losses.table.add(
            f"Inflated{label}",
            f"{self.losses.flow}*({self.fixed}+(1-{self.fixed})*{reached})",
            AMOUNT,
            total=True,
        )

        def by_year(flows: Flows, amount: Column, year: Column, name: str) -> tuple[Column, Column]:
            grown = flows.table.add(
                f"With interest to the year's end{label}",
                f"{amount}*(1+{rate.at(year)})^({year}-{flows.time}){self._shapes.get(year, '')}",
                AMOUNT,
            )
            paid, with_interest = (
                years.add(heading + label, f"SUMIF({year.all},{years.k},{column.all})", AMOUNT)
                for heading, column in ((name, amount), (f"{name} with interest", grown))
            )
            return paid, with_interest

        assets, assets_grown = by_year(self.assets, self.assets.flow, self.asset_year, "Receipts")
        losses, losses_grown = by_year(self.losses, inflated, year, "Losses")

        def closing(opening: str) -> str:
            return f"{opening}*(1+{rate}+IF({opening}<0,{self.spread},0))+{assets_grown}-{losses_grown}"

        balance = years.add(
            f"Balance{label}", closing(Upcoming().previous), AMOUNT, first=closing(self.cash)
        )
        earned = f"{balance}-{assets}+{losses}"
        interest = years.add(
            f"Interest{label}",
            f"{earned}-{balance.previous}",
            AMOUNT,
            first=f"{earned}-{self.cash}",
        )
        return [rate, assets, losses, interest, balance]


def _own_path(work: Work, series: Series) -> Callable[[Column], str]:
    table = work.table_of(series.name, series)
    rates = work.copy(table, series, "Rate", PERCENT)
    return lambda year: rates.at(f"MIN({year},{table.count})")


def project(work: Work) -> None:
    run_off = _RunOff(work)
    if isinstance(work.now("path"), str):
        word, years = work.value("path"), run_off.years()
        work.check("path is still a word", f"NOT(ISNUMBER({word}))")
        moves = (
            f'({word}="{name.replace(" ", "")}")*({move})' for name, move in _moves(years.k).items()
        )
        path = f"{run_off.start}+{years.add('Move', '+'.join(moves), PERCENT)}"
    else:
        own, years = _own_path(work, work.series("path")), run_off.years()
        path = own(years.k)
    columns = zip(
        Projection._fields,
        [years.k, *run_off.along(years, path)],
        [WHOLE, PERCENT, *[AMOUNT] * 4],
        strict=True,
    )
    work.result_table(years.size, years.count, list(columns), headed=True)


def scenarios(work: Work) -> None:
    run_off, own = _RunOff(work), []
    if work.is_given("paths"):
        source, count = work.source("paths"), len(work.now("paths"))
        across = source.cells("paths").height == 1
        for path in range(count):
            places = (
                [(0, i) for i in range(source.width)]
                if across
                else [(i, path) for i in range(source.height)]
            )
            own.append(_own_path(work, work.part(f"Path {path + 1}", source, places, RATE)))
        if source.area:
            laid_out = (
                source.area.first.area(1, source.width)
                if across
                else source.area.first.area(source.height, count)
            )
            work.check(
                "paths has no more paths than are laid out",
                f"COUNT({source.area.absolute})=COUNT({laid_out.absolute})",
            )
    years = run_off.years()
    paths = {str(n): path(years.k) for n, path in enumerate(own, start=1)} or {
        f'"{name}"': f"{run_off.start}+({move})" for name, move in _moves(years.k).items()
    }
    rows = []
    for name, path_rate in paths.items():
        label = ", " + name.strip('"')
        rate, _, losses, _, balance = run_off.along(years, path_rate, label)
        growth = years.add(f"1 + rate{label}", f"1+{rate}")
        short = years.add(
            f"Year, if short{label}",
            f'IF({balance}<-1E-9*ABS(SUM({losses.all})),{years.k},"")',
            WHOLE,
        )
        first = f'IF(COUNT({short.all})=0,"none",MIN({short.all}))'
        rows.append(
            [
                name,
                balance.last,
                f"{balance.last}/PRODUCT({growth.all})",
                f"MIN({balance.all})",
                first,
            ]
        )
    formats = [GENERAL, AMOUNT, AMOUNT, AMOUNT, GENERAL]
    columns = [
        (h, cells.__getitem__, f)
        for h, cells, f in zip(SUMMARY, zip(*rows, strict=True), formats, strict=True)
    ]
    work.result_table(len(rows), None, columns, headed=True)
