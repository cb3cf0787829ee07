"""Holdings on a curve: each at the spread that gives its price, with flows that follow rates."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from alm_xl.engine import Floats, NoValue
from alm_xl.engine.bond_yields import Quote, quote
from alm_xl.engine.call_lattice import CallLattice
from alm_xl.engine.discounting import Rate, spot_rates
from alm_xl.engine.holdings import Batch, Holdings, Model, Payments, batches
from alm_xl.engine.key_rates import shared_among
from alm_xl.engine.responses import MORTGAGE_KEY, flows_after, par_term, supplied_share
from alm_xl.engine.shifts import move_at

_LEAST_GROWTH = 0.05


class OnCurve:
    """One batch. Spreads and shocks are added to spot rates that compound annually."""

    def __init__(self, batch: Batch, curve: Rate, model: Model) -> None:
        self.batch, self._curve, self._model = batch, curve, model
        self.quote: Quote = quote(batch)
        self._growth = np.broadcast_to(1 + spot_rates(curve, batch.times), batch.times.shape)
        self.lattice = CallLattice(batch, model) if batch.is_callable else None

    @cached_property
    def spread(self) -> Floats:
        """For a callable bond, the calls and the spread are improved in turn."""
        batch = self.batch
        start = np.maximum(1 + self.quote.yield_ / batch.frequency, 0.5) ** batch.frequency
        flows = flows_after(batch, self._curve, self._model, 0).flows
        spread = self._spread_of(flows, start - self._growth.min(axis=1))
        if not self.lattice:
            return spread
        for _ in range(60):
            flows = self.lattice.expected(self._log_discounts(spread)).flows
            step = self._spread_of(flows, spread) - spread
            spread = spread + step
            step /= 1 + np.abs(spread)
            if np.abs(step).max() < 1e-12:
                break
        self._refuse_unpriced(step)
        return spread

    def _spread_of(self, flows: Floats, spread: Floats) -> Floats:
        times, least = self.batch.times, _LEAST_GROWTH - self._growth.min(axis=1)
        for _ in range(100):
            values = flows * np.exp(self._log_discounts(spread))
            total = values.sum(axis=1)
            slope = (values * times / (self._growth + spread[:, None])).sum(axis=1) / total
            step = np.log(100 * total / self.quote.dirty) / slope
            spread = np.clip(spread + step, (least + spread) / 2, 1e12)
            step /= 1 + np.abs(spread)
            if np.abs(step).max() < 1e-11:
                break
        self._refuse_unpriced(step)
        return spread

    def _refuse_unpriced(self, last_step: Floats) -> None:
        self.batch.refuse(
            np.abs(last_step) > 1e-8,
            "has a price that no spread over the curve gives; check its price and its call terms",
        )

    def _log_discounts(self, spread: Floats, moves: float | Floats = 0.0) -> Floats:
        growth = self._growth + (spread[:, None] + moves)
        self.batch.refuse(growth.min(axis=1) <= 0, "would yield -100% or less; use a smaller shock")
        return np.asarray(-self.batch.times * np.log(growth))

    def log_discounts(self, shock: Rate) -> Floats:
        return self._log_discounts(self.spread, move_at(shock, self.batch.times))

    def expected(self, shock: Rate, as_cash: bool = False) -> Payments:
        """Unless wanted as cash, flows with a vendor's duration are scaled to the value it gives."""
        if self.lattice:
            return self.lattice.expected(self.log_discounts(shock), as_cash)
        payments = flows_after(self.batch, self._curve, self._model, shock)
        if self.batch.has_duration and not as_cash:
            move = move_at(shock, par_term(self.batch.terms.duration, self.quote.yield_))
            theirs = self.quote.dirty * supplied_share(self.batch.terms, move)
            return payments.times((theirs / self._price_of(payments, shock))[:, None])
        return payments

    def _price_of(self, payments: Payments, shock: Rate) -> Floats:
        return np.asarray(100 * (payments.flows * np.exp(self.log_discounts(shock))).sum(axis=1))

    def price(self, shock: Rate) -> Floats:
        """Dirty, per 100."""
        return self._price_of(self.expected(shock), shock)

    def effective(self, shock: float) -> tuple[Floats, Floats]:
        down, today, up = self.price(-shock), self.quote.dirty, self.price(shock)
        return (down - up) / (2 * shock * today), (down + up - 2 * today) / (shock**2 * today)

    def key_exposures(self, keys: Floats, shock: float) -> Floats:
        """Market value times duration, at each key.

        Calls are chosen to suit the issuer, so to first order a bond's risk lies where its
        expected flows do. Prepayments are not, so their response is a risk of its own.
        """
        batch, face = self.batch, self.batch.terms.face
        swing = np.exp(self.log_discounts(-shock)) - np.exp(self.log_discounts(shock))
        held = face[:, None] * self.expected(0).flows * swing / (2 * shock)
        whole = face * (self.price(-shock) - self.price(shock)) / (200 * shock)
        prepays = (batch.is_pool or batch.is_projected) and not (batch.floats or batch.has_duration)
        if not prepays:
            held *= (whole / held.sum(axis=1))[:, None]
        response = (whole - held.sum(axis=1)).sum(keepdims=True) * prepays
        at_mortgage_key = shared_among(keys, np.array([MORTGAGE_KEY]), response)
        return shared_among(keys, self._times_at_risk(), held) + at_mortgage_key

    def _times_at_risk(self) -> Floats:
        """Rates do not matter beyond a reset, nor beyond the term that a vendor's duration implies."""
        batch = self.batch
        if batch.has_duration:
            horizon = par_term(batch.terms.duration, self.quote.yield_)
        elif batch.floats:
            horizon = batch.times[:, 0] + batch.last_fixed / batch.frequency
        else:
            return batch.times
        return np.asarray(np.minimum(batch.times, horizon[:, None]))


class Portfolio:
    """Iterating gives the holdings that have flows. The rest stay at their market value."""

    def __init__(self, settlement: int, holdings: Holdings, curve: Rate, model: Model) -> None:
        self._arguments, self._curve, self._model = (settlement, holdings), curve, model
        self.holdings, self._at_market = holdings, holdings.is_at_market
        self._constant = float(holdings.value[self._at_market].sum())

    def __iter__(self) -> Iterator[OnCurve]:
        return (OnCurve(batch, self._curve, self._model) for batch in batches(*self._arguments))

    def measures(self, shock: float | None) -> Floats:
        """A row for each holding: its quote and value and, given a shock, its measures on the curve."""
        rows = np.zeros((len(self._at_market), len(Quote._fields) + (1 if shock is None else 4)))
        still = self.holdings.take(np.flatnonzero(self._at_market))
        clean, accrued = np.nan_to_num(still.price, nan=100), np.nan_to_num(still.accrued)
        rows[self._at_market, :3] = np.column_stack([clean, accrued, clean + accrued])
        rows[self._at_market, len(Quote._fields)] = still.value
        for batch in batches(*self._arguments):
            part = None if shock is None else OnCurve(batch, self._curve, self._model)
            quoted = part.quote if part else quote(batch)
            columns = [*quoted, quoted.dirty * batch.terms.face / 100]
            if part and shock:
                columns += [part.spread, *part.effective(shock)]
            rows[batch.index] = np.column_stack(columns)
        return rows

    def values(self, shocks: Sequence[Rate]) -> Floats:
        totals = np.full(len(shocks), self._constant)
        for part in self:
            totals += [part.price(shock) @ part.batch.terms.face / 100 for shock in shocks]
        return totals

    def key_rate_durations(self, keys: Floats, shock: float) -> Floats:
        exposures, value = np.zeros(len(keys)), self._constant
        for part in self:
            exposures += part.key_exposures(keys, shock)
            value += float(part.quote.dirty @ part.batch.terms.face) / 100
        if not value:
            raise NoValue("holdings have no value; check their face amounts.")
        return exposures / value

    def flows_by_period(
        self, shock: float, months: int, as_cash: bool
    ) -> tuple[Floats, Floats, Floats]:
        """Each period's mean time, weighted by flow, and its principal and interest.

        Cash is principal at time 0. So is what is set aside, except as cash, which it is not.
        """
        held = self.holdings
        at_once = held.value[self._at_market & ~(held.is_set_aside & as_cash)].sum()
        totals, last = np.array([[0], [at_once], [0]], float), 0
        for part in self:
            batch, payments = part.batch, part.expected(shock, as_cash)
            period, face = (batch.days - 1) // (30 * months), batch.terms.face[:, None]
            last = max(last, int(period[np.arange(len(period)), batch.count - 1].max()))
            size = max(totals.shape[1], int(period.max()) + 1)
            totals = np.pad(totals, ((0, 0), (0, size - totals.shape[1])))
            amounts = (payments.flows * batch.times, payments.principal, payments.interest)
            totals += [np.bincount(period.ravel(), (face * a).ravel(), size) for a in amounts]
        moment, principal, interest = totals[:, : last + 1]
        flows, edges = principal + interest, np.arange(last + 2) * months / 12
        mean = np.divide(moment, flows, out=edges[:-1] + months / 24, where=flows != 0)
        # An overdraft can all but cancel a period's flows, and throw their mean far outside it.
        return np.clip(mean, edges[:-1], edges[1:]), principal, interest
