"""Why a liability's value moved between two dates."""

from typing import NamedTuple

import numpy as np

from alm_xl.engine.discounting import Rate, Stream, present_value


class Movement(NamedTuple):
    opening: float
    payments: float
    unwind: float
    rates: float
    estimates: float
    closing: float


def remaining(stream: Stream, elapsed: float, span: float) -> Stream:
    """What is still to be paid, timed from the later date. Each flow is spread evenly about its time."""
    half = np.minimum(span / 2, stream.times)
    start, end = stream.times - half, stream.times + half
    left = np.maximum(end - np.maximum(start, elapsed), 0)
    is_later = (stream.times > elapsed) | (elapsed == 0)
    share = np.divide(left, 2 * half, out=is_later.astype(float), where=half > 0)
    return Stream(stream.flows * share, np.maximum(end - left / 2 - elapsed, 0))


def roll_forward(
    rate: Rate,
    stream: Stream,
    left: Stream,
    new_rate: Rate,
    new_stream: Stream,
    paid: float | None,
) -> Movement:
    """Time passes on the old curve; then the curve changes; then the flows."""
    due = float(stream.flows.sum() - left.flows.sum())
    paid = due if paid is None else paid
    opening, aged = (present_value(rate, flows, 1) for flows in (stream, left))
    repriced, closing = (present_value(new_rate, flows, 1) for flows in (left, new_stream))
    estimates = closing - repriced + paid - due
    return Movement(opening, 0 - paid, aged + due - opening, repriced - aged, estimates, closing)
