"""Cash in run-off, year by year along a path of rates."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from alm_xl.engine import Floats, IllPosed
from alm_xl.engine.discounting import Curve, Rate, Stream, spot_rates
from alm_xl.engine.gaps import SLACK
from alm_xl.engine.inflation import Indexation

# New York's Regulation 126: the move reached in some years, joined by straight lines and then level.
NEW_YORK = {
    "level": {1: 0.0},
    "rising": {0: 0.0, 10: 0.05},
    "up down": {0: 0.0, 5: 0.05, 10: 0.0},
    "pop up": {1: 0.03},
    "falling": {0: 0.0, 10: -0.05},
    "down up": {0: 0.0, 5: -0.05, 10: 0.0},
    "pop down": {1: -0.03},
}


@dataclass(frozen=True)
class Business:
    """Flows that are fixed, losses that follow inflation, and cash in hand."""

    assets: Stream
    losses: Stream
    indexation: Indexation
    cash: float

    @property
    def years(self) -> int:
        return max(1, math.ceil(max(self.assets.times.max(), self.losses.times.max()) - SLACK))


class Projection(NamedTuple):
    year: Floats
    rate: Floats
    assets: Floats
    losses: Floats
    interest: Floats
    balance: Floats

    @property
    def present_value(self) -> float:
        return float(self.balance[-1] / np.prod(1 + self.rate))

    @property
    def first_shortfall(self) -> float | None:
        short = self.balance < -SLACK * np.abs(self.losses).sum()
        return float(self.year[short.argmax()]) if short.any() else None


def _log_growth(rate: Rate, times: Floats) -> Floats:
    return np.asarray(times * np.log1p(spot_rates(rate, times)))


def starting_rates(rate: Rate, years: int) -> Floats:
    """The one rate, or a curve's forward rate for each year."""
    if isinstance(rate, Curve):
        return np.asarray(np.expm1(np.diff(_log_growth(rate, np.arange(years + 1.0)))))
    return np.full(years, rate)


def path_rates(
    rate: Rate, path: str | Floats, years: int, floor: float | None, most_fall: float | None = None
) -> Floats:
    """A path that ends early stays at its last rate."""
    year, start = np.arange(1, years + 1), starting_rates(rate, years)
    if isinstance(path, str):
        rates = start + np.interp(year, list(NEW_YORK[path]), list(NEW_YORK[path].values()))
    else:
        rates = path[np.minimum(year, len(path)) - 1]
    if most_fall is not None:
        rates = np.maximum(rates, start - most_fall)
    return np.asarray(rates if floor is None else np.maximum(rates, floor))


def project(business: Business, rate: Rate, rates: Floats, borrow_spread: float) -> Projection:
    """A year's flows earn its rate from their own dates; a debt brought forward pays the spread too."""
    start = starting_rates(rate, len(rates))
    inflation = 1 + business.indexation.link * (rates - start)
    if min(inflation.min(), 1 + rates.min()) <= 0:
        raise IllPosed("the path takes rates or inflation to -100%; check rate and inflation_link.")

    def by_year(stream: Stream, fixed: Floats | float) -> tuple[Floats, Floats]:
        year = np.maximum(np.ceil(stream.times - SLACK), 1).astype(int) - 1
        left = year + 1 - stream.times
        index = np.cumprod(inflation)[year] / inflation[year] ** left
        flows = stream.flows * (fixed + (1 - fixed) * index)
        growth = (1 + rates[year]) ** left
        if isinstance(rate, Curve):
            # Within a year the curve keeps its own shape, so that the level path gives its values.
            on_curve = np.exp(_log_growth(rate, year + 1.0) - _log_growth(rate, stream.times))
            growth *= on_curve / (1 + start[year]) ** left
        paid, grown = (
            np.bincount(year, amounts, len(rates)).astype(float)
            for amounts in (flows, flows * growth)
        )
        return paid, grown

    assets, assets_grown = by_year(business.assets, 1.0)
    losses, losses_grown = by_year(business.losses, business.indexation.fixed_share)
    balance, carried = np.empty_like(rates), business.cash
    for year, net in enumerate(assets_grown - losses_grown):
        balance[year] = carried = carried * (1 + rates[year] + borrow_spread * (carried < 0)) + net
    interest = np.diff(balance, prepend=business.cash) - assets + losses
    return Projection(np.arange(1.0, len(rates) + 1), rates, assets, losses, interest, balance)
