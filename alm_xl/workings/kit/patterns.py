"""Patterns, and the payments that follow from them, in formulas."""

from dataclasses import dataclass

from alm_xl.cells.patterns import ROUNDING
from alm_xl.workings.kit.block import AMOUNT, FACTOR, Column, Table
from alm_xl.workings.kit.work import Work


@dataclass(frozen=True)
class Pattern:
    table: Table
    share: Column

    def paid(self) -> Column:
        return self.table.add("Share paid by its end", f"SUM({self.share.so_far})")

    def unpaid(self) -> Column:
        table = self.table
        later = self.share.between(f"{table.k}+1", table.count)
        return table.add("Unpaid after it", f"IF({table.k}={table.count},0,SUM({later}))")

    def payments(
        self, ultimate: Column, heading: str = "Paid in this future period", weights: str = ""
    ) -> Column:
        """Each age's ultimate times the share that falls so many periods later."""
        k, count = self.table.k, self.table.count
        terms = (
            f"{ultimate.between(1, f'{count}-{k}')},{self.share.between(f'{k}+1', count)}{weights}"
        )
        return self.table.add(heading, f"IF({k}={count},0,SUMPRODUCT({terms}))", AMOUNT, total=True)


def pattern_of(work: Work) -> Pattern:
    series = work.series("pattern")
    table = work.table_of("Period", series)
    given = work.copy(table, series, "Pattern, as given", FACTOR, total=True)
    work.check("pattern sums to 1", f"ABS({given.total}-1)<={ROUNDING}+1E-12")
    return Pattern(table, table.add("Share of ultimate", f"{given}/{given.total}", total=True))


def pattern_from(work: Work, factors: Column) -> Pattern:
    """From a column of factors that already holds any tail."""
    table = work.table("Period", factors.area.height + 1, f"{factors.count}+1")
    paid = table.add(
        "Paid, per unit in period 1", f"PRODUCT({factors.between(1, f'{table.k}-1')})", first="1"
    )
    share = table.add(
        "Share of ultimate",
        f"({paid}-{paid.previous})/{paid.last}",
        total=True,
        first=f"1/{paid.last}",
    )
    return Pattern(table, share)


def at_ages(work: Work, pattern: Pattern, first_age: str, old_first_age: str) -> Pattern:
    """For periods of which the first ends at another age."""
    paid, count = pattern.paid(), pattern.table.count
    periods = f"ROUNDUP(MAX(0,{old_first_age}+{count}-1-{first_age}-1E-9),0)+1"
    table = work.table("Period, at the new ages", pattern.table.size + 2, periods)
    age = table.add("Age at its end", f"{first_age}+{table.k}-1")
    place = table.add("Old periods by then", f"MIN({count},{age}-{old_first_age}+1)")
    before, after = paid.at(f"INT({place})"), paid.at(f"MIN({count},INT({place})+1)")
    early = f"{paid.first}*({age}/{old_first_age})^2"
    straight = f"{before}+({after}-{before})*({place}-INT({place}))"
    by_then = table.add("Share paid by then", f"IF({place}<1,{early},{straight})")
    share = table.add(
        "Share of ultimate", f"{by_then}-{by_then.previous}", total=True, first=f"{by_then}"
    )
    return Pattern(table, share)


def ultimates_of_reserves(work: Work) -> tuple[Pattern, Column]:
    """The pattern, and by age the ultimate that each year's reserve implies."""
    series = work.series("reserves")
    years = work.table_of("Accident year", series)
    reserve = work.copy(years, series, "Reserve", total=True)
    pattern = pattern_of(work)
    table, unpaid = pattern.table, pattern.unpaid()
    held = table.add(
        "Reserve of this age",
        f"IF({table.k}>{years.count},0,{reserve.at(f'{years.count}-{table.k}+1')})",
        AMOUNT,
        total=True,
    )
    ultimate = table.add(
        "Its ultimate", f"IF({held}=0,0,IF(AND({unpaid}<0,{held}>0),NA(),{held}/{unpaid}))", AMOUNT
    )
    work.check(
        "No reserve is older than the pattern",
        f"ABS({held.total}-{reserve.total})<=1E-9*ABS({reserve.total})",
    )
    return pattern, ultimate
