"""Spot rates from par yields."""

import math

import numpy as np

from alm_xl.engine import IllPosed
from alm_xl.engine.discounting import Curve, force_of_interest, rate_from_force


def spot_curve(par: Curve, frequency: int, compounding: float) -> Curve:
    """A point for each bill inside the first period, and for each coupon date."""
    is_bill = par.years * frequency < 1 - 1e-9
    dates = np.arange(1, max(math.ceil(par.years[-1] * frequency - 1e-9), 1) + 1) / frequency
    coupons = np.interp(dates, par.years, par.rates) / frequency
    factors, annuity = np.empty_like(dates), 0.0
    for number, coupon in enumerate(coupons.tolist()):
        factors[number] = (1 - coupon * annuity) / (1 + coupon)
        annuity += factors[number]
        if factors[number] <= 0:
            raise IllPosed(
                f"par_yields rise so steeply that a payment in year {dates[number]:g} would be "
                "worth nothing; check the yields up to there."
            )
    if par.years[0] <= 0:
        raise IllPosed("par_yields starts at year 0; give maturities above 0, such as 1/12.")
    years = np.append(par.years[is_bill], dates)
    bills = 1 / (1 + par.rates[is_bill] * par.years[is_bill])
    force = -np.log(np.append(bills, factors)) / years
    return Curve(years, np.asarray(rate_from_force(force, compounding)))


def by_level_forwards(par: Curve, frequency: int, compounding: float) -> Curve:
    """As swaps are bootstrapped: one forward rate from each maturity to the next."""
    counts = np.round(par.years * frequency)
    if counts[0] < 1 or np.abs(counts - par.years * frequency).max() > 1e-9:
        raise IllPosed("with level forward rates, each maturity must be a coupon date.")
    factors = np.ones(1)
    for count, coupon in zip(counts, par.rates / frequency, strict=True):
        steps, low, high = np.arange(1, count - len(factors) + 2), 0.25, 2.0
        for _ in range(60):
            later = factors[-1] * ((low + high) / 2) ** steps
            price = coupon * (factors[1:].sum() + later.sum()) + later[-1]
            low, high = ((low + high) / 2, high) if price < 1 else (low, (low + high) / 2)
        if abs(price - 1) > 1e-9:
            raise IllPosed(f"no forward rate prices year {count / frequency:g} at par; check it.")
        factors = np.append(factors, later)
    years = np.arange(1, len(factors)) / frequency
    return Curve(years, np.asarray(rate_from_force(-np.log(factors[1:]) / years, compounding)))


def recompounded(spot: Curve, given: float, wanted: float) -> Curve:
    force = force_of_interest(spot.rates, given)
    return Curve(spot.years, np.asarray(rate_from_force(force, wanted)))
