"""Moves of a whole spot curve."""

from typing import NamedTuple

import numpy as np

from alm_xl.engine import Floats
from alm_xl.engine.discounting import Curve, Rate, spot_rates

# Articles 166 and 167 of Regulation (EU) 2015/35, as they apply from 2016-01-01 to 2027-01-29.
SOLVENCY_YEARS = [*range(1, 21), 90]
SOLVENCY_PERCENT = {
    "solvency2 up": [70, 70, 64, 59, 55, 52, 49, 47, 44, 42, 39, 37, 35, 34, 33, 31, 30, 29, 27, 26, 20],
    "solvency2 down": [75, 65, 56, 50, 46, 42, 39, 36, 33, 31, 30, 29, 28, 28, 27, 28, 28, 28, 29, 29, 20],
}  # fmt: skip
LEAST_RISE = 0.01


class ShockTable(NamedTuple):
    years: Floats
    relative: Floats
    absolute: Floats
    floor: Floats | None = None


def shifted(curve: Curve, kind: str, size: float, pivot: float | None) -> Floats:
    if kind == "parallel":
        return curve.rates + size
    if kind == "multiplicative":
        return curve.rates * (1 + size)
    first, last = float(curve.years[0]), float(curve.years[-1])
    centre = (first + last) / 2 if pivot is None else pivot
    return curve.rates + size * (curve.years - centre) / (last - first)


def solvency_shocked(curve: Curve, scenario: str) -> Floats:
    move = curve.rates * np.interp(curve.years, SOLVENCY_YEARS, SOLVENCY_PERCENT[scenario]) / 100
    rising = scenario.endswith("up")
    return np.asarray(
        curve.rates + (np.maximum(move, LEAST_RISE) if rising else -np.maximum(move, 0))
    )


def shocked_by_table(curve: Curve, table: ShockTable) -> Floats:
    def at_points(column: Floats) -> Floats:
        return np.asarray(np.interp(curve.years, table.years, column))

    rates = curve.rates * (1 + at_points(table.relative)) + at_points(table.absolute)
    return rates if table.floor is None else np.maximum(rates, at_points(table.floor))


def moves_between(before: Rate, after: Curve) -> Curve:
    years = np.union1d(after.years, before.years) if isinstance(before, Curve) else after.years
    return Curve(years, np.asarray(spot_rates(after, years) - spot_rates(before, years)))


def move_at(shock: float | Curve, times: Floats) -> float | Floats:
    """A shock is one move for all maturities, or a curve of moves."""
    if isinstance(shock, Curve):
        return np.asarray(np.interp(times, shock.years, shock.rates))
    return shock
