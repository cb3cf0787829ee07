"""Excel's functions that formualizer lacks or gets wrong, from our own engine."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from alm_xl.cells.dates import DAYS_1900_TO_1904
from alm_xl.cells.text import number_in
from alm_xl.engine import Floats
from alm_xl.engine.bond_yields import periodic_yield
from alm_xl.engine.coupons import ACTUAL_ACTUAL, EUROPEAN_30_360, US_30_360, Date, position

PREFIX = "ALMXL_"
_LAST_DAY = 2_958_465
_ILL_CONDITIONED = 1e15


def engine_error(kind: str) -> dict[str, str]:
    """An error value as formualizer takes it."""
    return {"type": "Error", "kind": kind}


class _Failure(Exception):
    """Carries one of formualizer's error values."""

    def __init__(self, error: str | dict[str, str]) -> None:
        self.error = error if isinstance(error, dict) else engine_error(error)


def _require(condition: object, kind: str = "Num") -> None:
    if not condition:
        raise _Failure(kind)


def _number(value: Any) -> float:
    if type(value) is list:
        _require(len(value) == len(value[0]) == 1, "Value")
        value = value[0][0]
    if isinstance(value, dict):
        raise _Failure(value)
    number = number_in(value) if isinstance(value, str) else value or 0
    _require(number is not None, "Value")
    return float(number or 0)


def _matrix(value: Any) -> Floats:
    rows = value if type(value) is list else [[value]]
    for cell in (cell for row in rows for cell in row):
        if type(cell) not in (float, int):
            raise _Failure(cell if isinstance(cell, dict) else "Value")
    return np.array(rows, float)


def _product(left: Any, right: Any) -> Any:
    left, right = _matrix(left), _matrix(right)
    _require(left.shape[1] == len(right), "Value")
    return (left @ right).tolist()


def _inverse(value: Any) -> Any:
    matrix = _matrix(value)
    _require(len(matrix) == matrix.shape[1], "Value")
    _require(np.linalg.slogdet(matrix)[0] and np.linalg.cond(matrix) < _ILL_CONDITIONED**2)
    return np.linalg.inv(matrix).tolist()


def _to_multiple(rounded: Callable[[float], int], number: Any, step: Any) -> float:
    number, step = _number(number), _number(step)
    _require(not step < 0 < number)
    _require(step or not number or rounded is math.ceil, "Div")
    return float(f"{rounded(float(f'{number / step:.15g}')) * step:.15g}") if step else 0.0


def _days_as_excel_counts(maturity: Date, count: int, step: int) -> float:
    """COUPDAYS steps back from maturity, and a day cut by a short month stays cut.

    So it can differ by a day or two from COUPNCD less COUPPCD, as Excel's stored values show.
    """
    steps = Date.in_month(maturity.month - step * np.arange(count), maturity.day)
    end = Date.in_month(steps.month[-1:], steps.day.min(keepdims=True))
    start = Date.in_month(end.month - step, np.where(end.ends_month, 31, end.day))
    return float((end.serial - start.serial)[0])


class _Bond:
    """Where settlement falls among the coupons."""

    def __init__(self, epoch: int, *terms: Any) -> None:
        _require(not any(isinstance(term, bool) for term in terms), "Value")
        settlement, maturity, self.frequency, basis = (int(_number(term)) for term in terms)
        _require(0 <= settlement < maturity <= _LAST_DAY and self.frequency in (1, 2, 4))
        _require(US_30_360 <= basis <= EUROPEAN_30_360)
        today, final = (Date.of(np.array([day + epoch])) for day in (settlement, maturity))
        found = position(today, final, np.array([self.frequency]), np.array([basis]))
        self.count, self.share = int(found.payments[0]), float(found.accrued[0])
        self.last, self.next = (float(day[0] - epoch) for day in (found.last, found.following))
        self.days = (365 if basis == 3 else 360) / self.frequency
        self.days = self.next - self.last if basis == ACTUAL_ACTUAL else self.days
        self.days_since = float(round(self.share * self.days))
        self.period = (
            _days_as_excel_counts(final, self.count, 12 // self.frequency)
            if basis == ACTUAL_ACTUAL
            else self.days
        )
        self.days_left = self.next - settlement
        if basis == US_30_360:
            self.days_left = self.days - self.days_since
        elif basis == EUROPEAN_30_360:
            start, end = (Date.of(np.array([int(day) + epoch])) for day in (settlement, self.next))
            days = (
                30 * (end.month - start.month) + np.minimum(end.day, 30) - np.minimum(start.day, 30)
            )
            self.days_left = float(days[0])
        self.periods: Floats = np.arange(self.count, dtype=np.float64) + (1 - self.share)

    def flows(self, coupon: float, redemption: float = 100) -> Floats:
        _require(coupon >= 0 and redemption > 0)
        last = np.arange(self.count) == self.count - 1
        return np.asarray(100 * coupon / self.frequency + redemption * last)

    def accrued(self, coupon: float) -> float:
        return 100 * coupon / self.frequency * self.share


def _price(epoch: int, start: Any, end: Any, *terms: Any) -> float:
    bond, (coupon, rate, redemption) = _bond(epoch, start, end, terms, 3)
    _require(rate >= 0)
    flows, rate = bond.flows(coupon, redemption), rate / bond.frequency
    growth = 1 + rate * bond.periods if bond.count == 1 else (1 + rate) ** bond.periods
    return float((flows / growth).sum() - bond.accrued(coupon))


def _yield(epoch: int, start: Any, end: Any, *terms: Any) -> float:
    bond, (coupon, price, redemption) = _bond(epoch, start, end, terms, 3)
    _require(price > 0)
    flows, paid = bond.flows(coupon, redemption), price + bond.accrued(coupon)
    if bond.count == 1:
        _require(bond.days_left)
        return float((flows[0] / paid - 1) * bond.frequency * bond.days / bond.days_left)
    rate = float(periodic_yield(np.array([paid]), flows[None], bond.periods[None])[0])
    _require(math.isfinite(rate))
    return rate * bond.frequency


def _duration(modified: bool, epoch: int, start: Any, end: Any, *terms: Any) -> float:
    bond, (coupon, rate) = _bond(epoch, start, end, terms, 2)
    _require(rate >= 0)
    growth = 1 + rate / bond.frequency
    values = bond.flows(coupon) / growth**bond.periods
    return float(values @ bond.periods / values.sum() / bond.frequency / growth**modified)


def _bond(
    epoch: int, start: Any, end: Any, terms: tuple[Any, ...], count: int
) -> tuple[_Bond, list[float]]:
    """`count` amounts come before the frequency and the optional basis."""
    _require(count < len(terms) <= count + 2, "Value")
    return _Bond(epoch, start, end, *(*terms[count:], 0)[:2]), list(map(_number, terms[:count]))


def _coupon(field: str, epoch: int, start: Any, end: Any, *terms: Any) -> float:
    return float(getattr(_bond(epoch, start, end, terms, 0)[0], field))


_OF_BONDS: dict[str, Callable[..., float]] = {
    "PRICE": _price,
    "YIELD": _yield,
    "DURATION": partial(_duration, False),
    "MDURATION": partial(_duration, True),
    "COUPDAYBS": partial(_coupon, "days_since"),
    "COUPDAYS": partial(_coupon, "period"),
    "COUPDAYSNC": partial(_coupon, "days_left"),
    "COUPNCD": partial(_coupon, "next"),
    "COUPPCD": partial(_coupon, "last"),
    "COUPNUM": partial(_coupon, "count"),
}
_OTHERS: dict[str, Callable[..., Any]] = {
    "MMULT": _product,
    "MINVERSE": _inverse,
    "CEILING": partial(_to_multiple, math.ceil),
    "FLOOR": partial(_to_multiple, math.floor),
}
SUPPLIED = frozenset({*_OF_BONDS, *_OTHERS})


def supplied_callbacks(dates_from_1904: bool) -> dict[str, Callable[..., Any]]:
    epoch = DAYS_1900_TO_1904 * dates_from_1904
    functions = {name: partial(function, epoch) for name, function in _OF_BONDS.items()} | _OTHERS
    return {PREFIX + name: partial(_answer, function) for name, function in functions.items()}


def _answer(function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        with np.errstate(all="ignore"):
            return function(*arguments)
    except _Failure as failure:
        return failure.error
    except OverflowError:
        return _Failure("Num").error
