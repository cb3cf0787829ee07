"""All the holdings' payments, added up by month."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from alm_xl.workings.kit.block import AMOUNT, WHOLE, YEARS, Column, Table
from alm_xl.workings.kit.bond_payments import Move, Payments
from alm_xl.workings.kit.bond_prices import Prices
from alm_xl.workings.kit.holdings import HoldingsTable
from alm_xl.workings.kit.inventory import Inventory

_STEPS = (1, 3, 6, 12)


class _Due(NamedTuple):
    """Formulas for one month. `lead` is its flows x the years before its end that they are paid."""

    principal: str
    interest: str
    lead: str


_Source = Callable[[Column], _Due]


def by_month(inventory: Inventory, move: Move) -> tuple[Table, list[Column]]:
    """Each month's flows x time, principal and interest."""
    size, sources = 1, list[_Source]()
    if inventory.with_flows.size:
        calendar = _Calendar(Payments(HoldingsTable(inventory)), move)
        size, sources = calendar.size, calendar.sources()
    if inventory.at_market.size:
        at_once = inventory.market_total(as_cash=move.as_cash)
        sources.append(lambda k: _Due(f"({k}=1)*{at_once}", "0", f"({k}=1)*{at_once}/12"))
    months = inventory.work.table("Months", size)
    due = _Due(*map("+".join, zip(*(source(months.k) for source in sources), strict=True)))
    principal = months.add("Principal", due.principal, AMOUNT, total=True)
    interest = months.add("Interest", due.interest, AMOUNT, total=True)
    lead = months.add("Flow x years before the month's end", due.lead, AMOUNT)
    moment = months.add("Flow x time", f"({principal}+{interest})*{months.k}/12-{lead}", AMOUNT)
    return months, [moment, principal, interest]


class _Calendar:
    def __init__(self, payments: Payments, move: Move) -> None:
        self._payments, self._move, self._held = payments, move, payments.held
        held, table = self._held, self._held.table
        self._step = table.add("Months between payments", f"12/{held.frequency}", WHOLE)
        month = f"INT(({held.days_to_next}-1)/30)+1"
        self._first = table.add("Month of the next payment", month, WHOLE)
        last = f"{self._first}+({held.count}-1)*{self._step}"
        self._last = table.add("Month of the last", last, WHOLE)
        early = f"({self._first}*30-{held.days_to_next})/360"
        self._early = table.add("Years before the month's end", early, YEARS)
        self._face = self._face_counted()
        self.size = max(
            int(part.batch.days[i, n - 1] - 1) // 30 + 1
            for part in payments.parts
            for i, n in enumerate(part.batch.count)
        )
        held.work.check(
            "The last payment is in the months laid out", f"MAX({self._last.all})={self.size}"
        )

    def _face_counted(self) -> Column:
        held, supplied = self._held, np.isfinite(self._held.today.duration)
        if self._move.as_cash or not supplied.any():
            return held.face
        prices = Prices(self._payments)
        prices.prove_spreads()
        scaled = f"{held.face}*{prices.by_vendor(self._move)}/{prices.of_own_flows(self._move)}"
        return held.table.add(
            "Face, scaled to the value that the vendor's duration gives",
            lambda i: scaled if supplied[i] else f"{held.face}",
            AMOUNT,
        )

    def sources(self) -> list[_Source]:
        is_level = self._payments.is_level
        makers = [(self._level, is_level), (self._odd, is_level & self._held.is_odd)]
        return [make(rows) for make, rows in [*makers, (self._uneven, ~is_level)] if rows.any()]

    def _with_lead(self, name: str, rows: np.ndarray, formula: str) -> tuple[Column, Column]:
        table = self._held.table
        amount = table.add(name, lambda i: formula if rows[i] else "0", AMOUNT)
        return amount, table.add(f"{name} x those years", f"{amount}*{self._early}", AMOUNT)

    def _level(self, rows: np.ndarray) -> _Source:
        held, first, last, step = self._held, self._first, self._last, self._step
        cycle = held.table.add("Cycle of months", f"100*{step}+MOD({first},{step})", WHOLE)
        face, early_face = self._with_lead("Face of level bonds", rows, f"{self._face}")
        coupon, early_coupon = self._with_lead(
            "Level coupon", rows, f"{face}*{held.coupon}/{held.frequency}"
        )

        def coupons(amount: Column, k: Column) -> str:
            running = f'{amount.all},{first.all},"<="&{k},{last.all},">="&{k},{cycle.all}'
            return "+".join(f"SUMIFS({running},{100 * s}+MOD({k},{s}))" for s in _STEPS)

        return lambda k: _Due(
            f"SUMIF({last.all},{k},{face.all})",
            coupons(coupon, k),
            f"SUMIF({last.all},{k},{early_face.all})+{coupons(early_coupon, k)}",
        )

    def _odd(self, rows: np.ndarray) -> _Source:
        held, first = self._held, self._first
        excess = f"{self._face}*({held.next_coupon}-{held.coupon}/{held.frequency})"
        odd, early = self._with_lead("Next coupon less a level one", rows, excess)
        return lambda k: _Due(
            "0", f"SUMIF({first.all},{k},{odd.all})", f"SUMIF({first.all},{k},{early.all})"
        )

    def _uneven(self, _: np.ndarray) -> _Source:
        payments, paid = self._payments, self._payments.expected(self._move)
        month = payments.add(
            "Month",
            lambda i, _: f"{self._first.cell(i)}+({payments.number}-1)*{self._step.cell(i)}",
            WHOLE,
        )

        def amounts(heading: str, share: Column) -> Column:
            return payments.add(heading, lambda i, _: f"{share}*{self._face.cell(i)}", AMOUNT)

        principal = amounts("Principal paid", paid.principal)
        interest = amounts("Interest paid", paid.interest)
        lead = payments.add(
            "Flow x years before the month's end",
            lambda i, _: f"({principal}+{interest})*{self._early.cell(i)}",
            AMOUNT,
        )
        return lambda k: _Due(
            *(f"SUMIF({month.all},{k},{column.all})" for column in (principal, interest, lead))
        )
