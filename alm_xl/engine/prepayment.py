"""Level-payment mortgage pools, prepaid at a multiple of the PSA ramp."""

import numpy as np

from alm_xl.engine import Floats
from alm_xl.engine.coupons import Whole

# 100 PSA: the yearly prepayment rate climbs evenly to 6% in the loans' thirtieth month.
RAMP_MONTHS, SEASONED_RATE = 30, 0.06
# People move house whatever rates do, and some never refinance.
SLOWEST_PSA, FASTEST_RATE = 75, 0.6
LEAST_MORTGAGE_RATE = 0.001
# A discount shows loans that will not refinance, and a premium loans that will.
_PRICES, _SPEEDS_BY_PRICE = (85, 100, 104), (0.6, 1, 2)


def pool_balances(months: Whole, wac: Floats, age: Floats, psa: Floats) -> Floats:
    """The share of today's balance owed before each month's payment, and after the last."""
    number = np.arange(months.max())
    left = np.maximum(months[:, None] - number, 1)
    rate = np.maximum(wac[:, None] / 12, 1e-300)
    repaid = np.where(left > 1, rate / np.expm1(left * np.log1p(rate)), 1.0)
    seasoning = np.minimum(1, (age[:, None] + number + 1) / RAMP_MONTHS)
    yearly = np.minimum(FASTEST_RATE, psa[:, None] / 100 * SEASONED_RATE * seasoning)
    kept = np.cumprod((1 - repaid) * (1 - yearly) ** (1 / 12), axis=1)
    return np.column_stack([np.ones(len(kept)), kept])


def doubled_speeds(psa: Floats, shock: float, doubling: float) -> Floats:
    speed_up = 2.0 ** min(-shock / doubling, 100)
    return np.asarray(np.maximum(psa * speed_up, np.minimum(psa, SLOWEST_PSA)))


def refinancing(wac: Floats, mortgage_rate: float) -> Floats:
    """Richard and Roll's S-curve, with the Office of Thrift Supervision's parameters."""
    incentive = wac / max(mortgage_rate, LEAST_MORTGAGE_RATE)
    return np.asarray(0.2406 - 0.1389 * np.arctan(5.952 * (1.089 - incentive)))


def s_curve_speeds(psa: Floats, wac: Floats, shock: float, mortgage_rate: float) -> Floats:
    return psa * refinancing(wac, mortgage_rate + shock) / refinancing(wac, mortgage_rate)


def speeds_at_price(psa_at_par: float, price: Floats) -> Floats:
    return np.asarray(psa_at_par * np.interp(price, _PRICES, _SPEEDS_BY_PRICE))
