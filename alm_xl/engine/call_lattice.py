"""When issuers call, under Hull-White's short rate: dr = (theta(t) - a r) dt + sigma dW.

The rate's random part moves from one payment date to the next by its exact normal law, on a fixed
grid. Its certain part is whatever reprices the discount factors given, so one lattice serves every
spread and shock.
"""

import math

import numpy as np

from alm_xl.engine import Floats
from alm_xl.engine.holdings import Batch, Model, Payments
from alm_xl.engine.short_rates import decay

_NODES_A_SIGMA, _DEVIATIONS, _LEAST_VOLATILITY = 4, 4.5, 1e-7
# Smaller chances count for nothing, and their products are subnormal, which is slow.
_LEAST_EXPONENT = -200
_NEVER = 1e100

# By payment: the share of each node that goes on, and what the rest is paid.
_Exercise = dict[int, tuple[Floats, Floats]]


class CallLattice:
    """Each step leaves out the last bonds, once they have matured; so the longest should come first."""

    def __init__(self, batch: Batch, model: Model) -> None:
        self._batch, self._scheduled = batch, batch.scheduled()
        self._sigma, self._reversion = max(model.volatility, _LEAST_VOLATILITY), model.reversion
        deviation = math.sqrt(decay(2 * model.reversion, batch.longest_term))
        reach = math.ceil(_DEVIATIONS * deviation * _NODES_A_SIGMA)
        self._nodes = np.arange(-reach, reach + 1) * self._sigma / _NODES_A_SIGMA
        latest = np.maximum.accumulate(batch.count[::-1])
        self._outstanding = (latest > batch.number[:, None]).sum(axis=1).tolist()

        period = np.array([1 / batch.frequency])
        discounts = np.exp(-decay(model.reversion, period) * self._nodes)
        self._step = discounts[:, None] * self._chances(self._nodes, period)
        self._start = self._chances(np.zeros(1), batch.times[:, 0])
        self._drift = self._drifts()

    def _chances(self, start: Floats, years: Floats) -> Floats:
        """Of each node after `years`, under the measure that prices a payment made then."""
        sigma, reversion = self._sigma, self._reversion
        mean = start * np.exp(-reversion * years) - (sigma * decay(reversion, years)) ** 2 / 2
        variance = sigma**2 * decay(2 * reversion, years)
        exponents = -((self._nodes - mean[:, None]) ** 2) / (2 * np.asarray(variance)[:, None])
        exponents -= exponents.max(axis=1, keepdims=True)
        weights = np.exp(np.maximum(exponents, _LEAST_EXPONENT)) * (exponents > _LEAST_EXPONENT)
        return np.asarray(weights / weights.sum(axis=1, keepdims=True))

    def _drifts(self) -> Floats:
        """What the random part alone does to a sure payment in each period. Dividing it out fits the curve."""
        count = len(self._batch.number)
        sure, scales = np.ones((count, len(self._nodes))), np.ones(count)
        for number in range(1, count):
            sure[number] = self._step @ sure[number - 1]
            scales[number] = sure[number].max()
            sure[number] /= scales[number]
        so_far = self._start @ sure.T
        return np.asarray(so_far[:, 1:] / so_far[:, :-1] * scales[1:])

    def value(self, log_discounts: Floats, exercised: _Exercise | None = None) -> Floats:
        """Per unit of face, with each call made where that costs the issuer less than going on."""
        flows, calls = self._scheduled.flows, self._batch.call_amounts
        factors = np.exp(np.diff(log_discounts, axis=1)) / self._drift
        values, back = np.zeros_like(self._start), np.ascontiguousarray(self._step.T)
        is_callable = np.asarray((calls > 0).any(axis=0)).tolist()
        for number in reversed(range(flows.shape[1] - 1)):
            rows = self._outstanding[number + 1]
            value = (values[:rows] + flows[:rows, number + 1, None]) @ back
            value *= factors[:rows, number, None]
            if is_callable[number]:
                going_on, paid = _exercise(value, calls[:rows, number, None])
                value *= going_on
                value += paid
                if exercised is not None:
                    exercised[number] = going_on, paid
            values[:rows] = value
        at_first_payment = np.einsum("ij,ij->i", self._start, values) + flows[:, 0]
        return np.asarray(at_first_payment * np.exp(log_discounts[:, 0]))

    def chances_of_call(self, log_discounts: Floats) -> Floats:
        """For each payment, the chance that it is made, and that the bond is called just after.

        Each is under the measure that prices that payment, so they need not add up.
        """
        exercised: _Exercise = {}
        self.value(log_discounts, exercised)
        chances = made, paid_on_call = np.zeros((2, *log_discounts.shape))
        alive, ones = self._start.copy(), np.ones(len(self._nodes))
        for number, rows in enumerate(self._outstanding):
            if number:
                alive = alive[:rows] @ self._step
                alive /= self._drift[:rows, number - 1, None]
            made[:rows, number] = alive @ ones
            if number in exercised:
                going_on, paid = exercised[number]
                alive = alive[: len(paid)]
                paid_on_call[: len(paid), number] = np.einsum("ij,ij->i", alive, paid)
                alive *= going_on
        paid_on_call /= np.maximum(self._batch.call_amounts, 1e-12)
        return chances

    def expected(self, chances: Floats) -> Payments:
        made, called = chances
        principal = made * self._scheduled.principal + called * self._batch.call_amounts
        return Payments(principal, made * self._scheduled.interest)


def _exercise(value: Floats, call: Floats) -> tuple[Floats, Floats]:
    """The node that the boundary crosses is split, which keeps convexity smooth.

    Those of its paths that go on are its cheaper ones, so a little less than the call price is paid.
    """
    span = np.empty_like(value)
    np.subtract(value.ravel()[:-2], value.ravel()[2:], out=span.ravel()[1:-1])
    span[:, 0], span[:, -1] = 2 * (value[:, 0] - value[:, 1]), 2 * (value[:, -2] - value[:, -1])
    np.abs(span, out=span)
    span += 2e-14
    share = value - np.where(call > 0, call, _NEVER)
    share /= span
    share *= 2
    share += 0.5
    np.clip(share, 0, 1, out=share)
    going_on = 1 - share
    span *= going_on
    span *= -0.25
    span += call
    share *= span
    return going_on, share


def as_cash(chances: Floats) -> Floats:
    """The chances of a call given none before, chained, so that all the principal is repaid."""
    made, called = chances
    hazard = np.clip(called / np.maximum(made, 1e-300), 0, 1)
    made = np.column_stack([made[:, 0], np.cumprod(1 - hazard[:, :-1], axis=1)])
    return np.stack([made, made * hazard])
