"""What an actuary should know about a triangle before relying on its projection."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from alm_xl.engine import Floats
from alm_xl.engine.development import ages, latest_diagonal

# Growth in the last period above which the triangle is taken to need a tail.
STILL_DEVELOPING = 0.005

NOTHING_PAID = "Nothing is paid to date, so this year projects nothing."
NEGATIVE_TO_DATE = "Paid to date is negative, so this year projects recoveries."
NEGATIVE_PAYMENT = "A negative payment, which is kept."
FROM_ZERO = "Develops from zero: counted in a volume average, left out of a simple one."
OPEN_END = "The oldest year is still being paid, so a tail may be needed."
NONE = "No findings."


class Finding(NamedTuple):
    """Accident years and periods count from 1, labels aside."""

    year: int
    period: int
    amount: float
    text: str


def triangle_findings(triangle: Floats) -> list[Finding]:
    return [*_unprojectable(triangle), *_movements(triangle), *_open_end(triangle)]


def _unprojectable(triangle: Floats) -> Iterator[Finding]:
    for year, (age, paid) in enumerate(zip(ages(triangle), latest_diagonal(triangle), strict=True)):
        if paid == 0:
            yield Finding(year + 1, int(age), 0.0, NOTHING_PAID)
        elif paid < 0:
            yield Finding(year + 1, int(age), float(paid), NEGATIVE_TO_DATE)


def _movements(triangle: Floats) -> Iterator[Finding]:
    payments = np.diff(triangle, axis=1)
    for flagged, text in (
        (payments < 0, NEGATIVE_PAYMENT),
        (
            (payments > 0) & (triangle[:, :-1] == 0),
            FROM_ZERO,
        ),
    ):
        for year, step in np.argwhere(flagged):
            yield Finding(int(year) + 1, int(step) + 2, float(payments[year, step]), text)


def _open_end(triangle: Floats) -> Iterator[Finding]:
    oldest = triangle[0]  # a comparison with a missing amount is false
    if len(oldest) > 1 and oldest[-1] - oldest[-2] > STILL_DEVELOPING * abs(oldest[-2]):
        yield Finding(1, len(oldest), float(oldest[-1] - oldest[-2]), OPEN_END)
