"""A spot curve beyond its liquid part, by Solvency II's two methods. Rates compound annually."""

import numpy as np

from alm_xl.engine import Floats, IllPosed
from alm_xl.engine.discounting import Curve

YEARS = np.arange(1.0, 151)
SMITH_WILSON, OF_2027 = "smith wilson", "2027"


def liquid_part(curve: Curve, last_point: float | None) -> Curve:
    if curve.years[0] <= 0:
        raise IllPosed("curve starts at year 0; give maturities above 0, such as 1/12.")
    if last_point is not None and np.abs(curve.years - last_point).min() > 1e-9:
        raise IllPosed(f"last_point is {last_point:g}, but curve has no rate for that year.")
    kept = curve.years <= (last_point or np.inf) + 1e-9
    return Curve(curve.years[kept], curve.rates[kept])


def _wilson(times: Floats, points: Floats, alpha: float) -> Floats:
    far, near = alpha * np.add.outer(times, points), alpha * np.abs(times[:, None] - points)
    return np.asarray((far + np.expm1(-far) - near - np.expm1(-near)) / 2)


def wilson_weights(liquid: Curve, ufr: float, alpha: float) -> Floats:
    targets = ((1 + ufr) / (1 + liquid.rates)) ** liquid.years - 1
    return np.asarray(np.linalg.solve(_wilson(liquid.years, liquid.years, alpha), targets), float)


def smith_wilson(liquid: Curve, ufr: float, alpha: float) -> Floats:
    factors = 1 + _wilson(YEARS, liquid.years, alpha) @ wilson_weights(liquid, ufr, alpha)
    if factors.min() <= 0:
        raise IllPosed(
            f"a payment in year {YEARS[(factors <= 0).argmax()]:g} would be worth nothing; the last "
            "forward rate is too far above ufr, so raise alpha or check the last rates."
        )
    return np.asarray((1 + ufr) * factors ** (-1 / YEARS) - 1)


def _log_growth(curve: Curve, times: Floats) -> Floats:
    """Forward rates are level between the points."""
    growth = curve.years * np.log1p(curve.rates)
    return np.asarray(np.interp(times, np.append(0, curve.years), np.append(0, growth)))


def last_liquid_forward(curve: Curve, liquid: Curve, years: Floats, weights: Floats) -> float:
    """The weighted mean of the forward rate into the last point, and those from it to `years`."""
    before, last = np.append(0, liquid.years)[-2:]
    if years.min() < last - 1e-9 or years.max() > curve.years[-1] + 1e-9:
        raise IllPosed(
            f"liquid_years must lie from last_point, {last:g}, to the curve's end, {curve.years[-1]:g}."
        )
    if abs(weights.sum() - 1) > 1e-9:
        raise IllPosed(f"weights sum to {weights.sum():.6g}; give shares that sum to 1.")
    others = np.where(years > last + 1e-9, years, before)
    forwards = (_log_growth(curve, others) - _log_growth(curve, np.array([last]))) / (others - last)
    return float(weights @ forwards)


def converging_forwards(liquid: Curve, ufr: float, alpha: float, last_forward: float) -> Floats:
    beyond, ultimate = np.maximum(YEARS - liquid.years[-1], 0), np.log1p(ufr)
    later = ultimate * beyond - (last_forward - ultimate) * np.expm1(-alpha * beyond) / alpha
    return np.asarray(np.expm1((_log_growth(liquid, YEARS) + later) / YEARS))
