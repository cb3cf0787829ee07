"""Key-rate durations: a key's move fades in a straight line to nothing at its neighbours."""

import math

import numpy as np

from alm_xl.engine import Floats
from alm_xl.engine.discounting import Rate, Stream, spot_rates, value_weights
from alm_xl.engine.inflation import Indexation, flow_changes


def shared_among(keys: Floats, times: Floats, amounts: Floats) -> Floats:
    """Each amount goes to the keys either side of its time, or to the nearest beyond them.

    Rows of amounts give a row each.
    """
    place = np.interp(times, keys, np.arange(len(keys)))
    below, size = place.astype(int), len(keys) + 1
    above = amounts * (place - below)
    rows = amounts.shape[:-1]
    starts = size * np.arange(math.prod(rows)).reshape(*rows, 1)
    cells, count = (starts + below).ravel(), starts.size * size
    totals = np.bincount(cells, (amounts - above).ravel(), count)
    totals += np.bincount(cells + 1, above.ravel(), count)
    return totals.reshape(*rows, size)[..., :-1].astype(float)


def flow_durations(
    rate: Rate, times: Floats, indexation: Indexation, shock: float | None, compounding: float
) -> Floats:
    """Of a single flow at each time. Without a shock, the limit for a small one."""
    if shock is None:
        inflation = indexation.link * (1 - indexation.fixed_share)
        return times * (1 / (1 + spot_rates(rate, times) / compounding) - inflation)
    down, up = (
        flow_changes(rate, times, indexation.uplift(times, shift), shift, compounding)
        for shift in (-shock, shock)
    )
    return (down - up) / (2 * shock)


def key_rate_durations(
    rate: Rate,
    stream: Stream,
    keys: Floats,
    indexation: Indexation,
    shock: float | None,
    compounding: float,
) -> Floats:
    durations = flow_durations(rate, stream.times, indexation, shock, compounding)
    return shared_among(keys, stream.times, value_weights(rate, stream, compounding) * durations)
