"""Value, duration, convexity and yield of fixed flows."""

from typing import Annotated

import numpy as np

from alm_xl.cells import rates, readers
from alm_xl.cells.results import Rows, table
from alm_xl.cells.times import stream
from alm_xl.engine import Floats, discounting, duration, yields
from alm_xl.functions.arguments import Compounding, Flows, Rate, Times
from alm_xl.functions.declaration import Example, Reads, declare

_TEN_YEAR_BOND = [80] * 9 + [1080]


@declare(
    Example((0.10, [80, 80, 80, 80, 1080], "end"), 924.18, "Hodes and Feldblum, Table A.1", 2),
    Example(([[1, 0.04], [3, 0.06]], [100, 100], [1, 2]), 186.856794, "100 / 1.04 + 100 / 1.05^2"),
)
def pv(rate: Rate, flows: Flows, times: Times, compounding: Compounding = 1) -> float:
    """Present value of cash flows, at a flat rate or on a spot curve.

    The sum of flow x (1 + r/m)^(-m t), where r is the spot rate for time t and m the compounding.
    """
    return discounting.present_value(rate, stream(flows, times), compounding)


@declare(Example((0.08, _TEN_YEAR_BOND, "end"), 7.2469, "Hodes and Feldblum, Table A.2", 4))
def macdur(rate: Rate, flows: Flows, times: Times, compounding: Compounding = 1) -> float:
    """Macaulay duration: the mean time to payment in years, weighted by present value.

    The sum of t x PV(t), over the total present value.
    """
    return duration.macaulay_duration(rate, stream(flows, times), compounding)


@declare(
    Example((0.08, _TEN_YEAR_BOND, "end"), 6.71, "Hodes and Feldblum, Appendix A", 2),
    Example((0.06, [100], [5], 2), 4.854369, "5 / 1.03"),
)
def moddur(rate: Rate, flows: Flows, times: Times, compounding: Compounding = 1) -> float:
    """Modified duration: the percentage fall in value per point rise in rates, for fixed flows.

    The sum of t x PV(t) / (1 + r/m), over the total present value. On a curve, the move is a
    parallel shift of the spot rates.
    """
    return duration.modified_duration(rate, stream(flows, times), compounding)


@declare(Example((0.05, [100], [10]), 99.773243, "10 x 11 / 1.05^2"))
def convexity(rate: Rate, flows: Flows, times: Times, compounding: Compounding = 1) -> float:
    """Convexity: the second derivative of value with respect to rates, over value.

    The sum of t (t + 1/m) x PV(t) / (1 + r/m)^2, over the total present value. It is neither
    halved nor divided by 100: a move d changes value by -duration x d + convexity x d^2 / 2.
    """
    return duration.convexity(rate, stream(flows, times), compounding)


@declare(Example((877.11, _TEN_YEAR_BOND, "end"), 0.1, "Hodes and Feldblum, Table A.1", 5))
def yield_(
    price: Annotated[float, Reads(readers.number, "Present value, in the unit of the flows.")],
    flows: Flows,
    times: Times,
    compounding: Compounding = 1,
) -> float:
    """The flat rate at which cash flows are worth a given price.

    Solves ALM_PV(yield) = price between -50% and 100%. Flows that change sign are refused if
    more than one yield fits.
    """
    return yields.implied_yield(price, stream(flows, times), compounding)


@declare(
    Example(
        (0.25, [500, 625], "end"),
        [["D1", "D2", "D3", "dispersion"], [1.5, 2.5, 4.5, 0.25]],
        "each flow is worth 400",
    )
)
def moments(rate: Rate, flows: Flows, times: Times, compounding: Compounding = 1) -> Rows:
    """D1, D2 and D3, the means of time, its square and its cube by present value; and dispersion.

    D1 is the Macaulay duration, and dispersion is D2 - D1^2. The Measurement and Management of
    Interest Rate Risk calls D2 convexity; it equals ALM_CONVEXITY only for continuous compounding.
    """
    return [
        ["D1", "D2", "D3", "dispersion"],
        [*duration.moments(rate, stream(flows, times), compounding)],
    ]


@declare(
    Example(
        (0.25, [125], [1], 0.03),
        [
            [
                "shock",
                "dollar duration",
                "dollar convexity",
                "by duration",
                "with convexity",
                "exact",
            ],
            [0.03, 80, 128, -2.4, -2.3424, -2.34375],
        ],
        "100 / 1.25, 200 / 1.25^2, and 125 / 1.28 - 100",
    ),
    rows="shock",
)
def pricechange(
    rate: Rate,
    flows: Flows,
    times: Times,
    shock: Annotated[Floats, Reads(rates.SHOCK.few, "Moves in rates (1%), one for each row.")],
    compounding: Compounding = 1,
) -> Rows:
    """Dollar duration and convexity, and the change in value that they predict beside the exact one.

    Dollar duration is value x modified duration, and dollar convexity value x convexity. A move d
    changes value by about -dollar duration x d + dollar convexity x d^2 / 2.
    """
    whole = stream(flows, times)
    slope, curvature = duration.dollar_measures(rate, whole, compounding)
    values = np.array([discounting.present_value(rate, whole, compounding, d) for d in (0, *shock)])
    return table(
        ["shock", "dollar duration", "dollar convexity", "by duration", "with convexity", "exact"],
        shock,
        np.full_like(shock, slope),
        np.full_like(shock, curvature),
        -slope * shock,
        -slope * shock + curvature * shock**2 / 2,
        values[1:] - values[0],
    )
