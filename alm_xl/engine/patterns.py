"""Payout patterns: the share of ultimate paid in each development period."""

import math
from collections.abc import Callable

import numpy as np

from alm_xl.engine import Floats, IllPosed

# A fitted curve that misses a cumulative share by more than this is refused.
WORST_FIT = 0.1


def from_factors(factors: Floats) -> Floats:
    paid = np.concatenate(([0.0, 1.0], factors.cumprod()))
    return np.asarray((paid[1:] - paid[:-1]) / paid[-1])


def at_ages(pattern: Floats, first_age: float, old_first_age: float) -> Floats:
    """The same pattern, for periods of which the first ends at another age.

    The share paid runs straight between ages. Before the first it rises with the square of age,
    as both the exposure and the time to pay it do.
    """
    if first_age == old_first_age:
        return pattern
    paid, old = pattern.cumsum(), old_first_age + np.arange(len(pattern))
    ages = first_age + np.arange(max(math.ceil(old[-1] - first_age - 1e-9), 0) + 1)
    shares = np.where(ages < old[0], paid[0] * (ages / old[0]) ** 2, np.interp(ages, old, paid))
    return np.asarray(np.diff(shares, prepend=0.0))


def extend_evenly(cumulative: Floats, periods: int) -> Floats:
    """Cumulative shares carried to 100% at `periods` in equal steps."""
    extension = np.linspace(cumulative[-1], 1.0, periods - len(cumulative) + 1)[1:]
    return np.append(cumulative, extension)


def extend_exponentially(cumulative: Floats, periods: int) -> Floats:
    """What is unpaid goes on shrinking as it did in the last period, until all is paid."""
    before, unpaid = 1 - np.append(0.0, cumulative)[-2:]
    if not unpaid < before:
        raise IllPosed(
            f"cumulative does not rise in its last period, ending at {cumulative[-1]:.2%}, so no "
            'decay follows; use "even".'
        )
    remaining = unpaid * (unpaid / before) ** np.arange(1, periods - len(cumulative))
    return np.concatenate([cumulative, 1 - remaining, [1.0]])


def fit_gamma(cumulative: Floats) -> tuple[float, float]:
    """The shape and scale whose distribution function is nearest by least squares."""
    from scipy.optimize import least_squares
    from scipy.special import gammainc

    if np.count_nonzero((cumulative > 0) & (cumulative < 1)) < 3:
        raise IllPosed('cumulative needs three shares between 0% and 100% for a fit; use "even".')
    age = np.arange(1.0, len(cumulative) + 1)

    def misfit(logs: Floats) -> Floats:
        return np.asarray(gammainc(np.exp(logs[0]), age / np.exp(logs[1])) - cumulative)

    start = [0.0, np.log(np.clip((1 - cumulative).sum(), 0.1, None))]
    with np.errstate(all="ignore"):
        fit = least_squares(misfit, start, "3-point", (-7, 9), xtol=1e-15, ftol=1e-15, gtol=1e-15)
    if np.abs(fit.fun).max() > WORST_FIT or fit.active_mask.any():
        raise IllPosed(
            f"cumulative is unlike a gamma distribution, which misses it by up to "
            f'{np.abs(fit.fun).max():.1%}; use "even" or "exponential".'
        )
    shape, scale = np.exp(_settled(misfit, fit.x)).tolist()
    return shape, scale


def _settled(misfit: Callable[[Floats], Floats], start: Floats) -> Floats:
    """Gauss and Newton's steps, from near the least squares to where their gradient is nil.

    A search that compares sums of squares stops once they round alike, about 1e-9 short and at a
    place that depends on the processor. Slopes from wide, sixth-order differences stay sharp.
    """
    point, width = start, 0.01

    def slope(along: Floats) -> Floats:
        near, middle, far = (
            misfit(point + k * along) - misfit(point - k * along) for k in (1, 2, 3)
        )
        return (45 * near - 9 * middle + far) / (60 * width)

    for _ in range(100):
        slopes = np.column_stack([slope(along) for along in width * np.eye(len(point))])
        step = np.linalg.lstsq(slopes, -misfit(point))[0]
        if np.abs(step).max() > 1e-3:
            return start  # the data do not pin both parameters, so no point is better
        point = point + step
        if np.abs(step).max() < 1e-14:
            break
    return point


def extend_by_gamma(cumulative: Floats, periods: int, *, smooth: bool) -> Floats:
    """The fitted curve throughout if `smooth`; otherwise only its shape beyond the data."""
    from scipy.special import gammaincc

    shape, scale = fit_gamma(cumulative)
    unpaid = gammaincc(shape, np.arange(1.0, periods + 1) / scale)
    if not smooth:
        known = len(cumulative)
        unpaid = np.append(
            1 - cumulative, unpaid[known:] * (1 - cumulative[-1]) / unpaid[known - 1]
        )
    return np.append(1 - unpaid[:-1], 1.0)
