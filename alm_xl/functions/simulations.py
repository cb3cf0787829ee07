"""Stochastic rates, and what they do to reserves and surplus."""

from collections.abc import Iterable, Sequence
from typing import Annotated

import numpy as np

from alm_xl.cells import rates
from alm_xl.cells.errors import NUM, VALUE, CellError
from alm_xl.cells.limits import MOST_CELLS
from alm_xl.cells.readers import Bounds, WholeNumber, Word, for_each
from alm_xl.cells.results import Rows, table
from alm_xl.cells.times import rising_years, stream
from alm_xl.engine import Floats, discounting, estimates, simulated_values
from alm_xl.engine.inflation import Indexation
from alm_xl.engine.short_rates import CoxIngersollRoss, HullWhite, Vasicek
from alm_xl.engine.simulation import Simulation
from alm_xl.functions.arguments import (
    REVERSION,
    VOLATILITY,
    AssetFlows,
    Bump,
    Cash,
    Compounding,
    FixedShare,
    Flows,
    Link,
    LossFlows,
    Times,
    business,
)
from alm_xl.functions.declaration import Example, Reads, declare

ESTIMATED = ["measure", "estimate", "standard error"]
DURATION_MEASURES = ["value", "duration", "convexity"]
SURPLUS_MEASURES = ["today", "mean", "deviation", "VaR", "TVaR", "ruin", "deficit", "deficit ratio"]
MOST_PATHS = 1_000_000
_ANY_VOLATILITY = Bounds("[0, 0.5]", "give a decimal, such as 0.01", percent_hint=True)
_CHANCE = Bounds("(0, 0.5]", "give a share such as 1%", percent_hint=True)
_LEVEL = Bounds("[0.5, 1)", "give a share such as 99.5%", percent_hint=True)
_HORIZON = Bounds("(0, 1000]", "give years above 0")

Start = Annotated[
    discounting.Rate,
    Reads(
        rates.rate_or_curve, 'Today\'s short rate; for "hull-white", a spot curve or one flat rate.'
    ),
]
ModelName = Annotated[
    str, Reads(Word("vasicek", "cir", "hull-white"), '"vasicek", "cir" or "hull-white".')
]
Speed = Annotated[
    float, Reads(REVERSION.one, "Yearly speed at which the short rate reverts, such as 0.2.")
]
Volatility = Annotated[
    float,
    Reads(
        _ANY_VOLATILITY.one,
        'Sigma: the short rate\'s yearly standard deviation, such as 1%; for "cir", that over the root of the rate.',
    ),
]
Mean = Annotated[
    float | None,
    Reads(rates.RATE.one, 'The long-run rate of "vasicek" and "cir". Default: today\'s rate.'),
]
Paths = Annotated[int, Reads(WholeNumber(MOST_PATHS, 100), "How many paths. Default 10,000.")]
Seed = Annotated[
    int, Reads(WholeNumber(2**31 - 1, 0), "The same seed gives the same paths. Default 1.")
]
Horizon = Annotated[
    float,
    Reads(
        _HORIZON.one,
        "Years until surplus is revalued; past the last flow, a full run-off. Default 1.",
    ),
]


def simulation(
    rate: discounting.Rate,
    model: str,
    reversion: float,
    volatility: float,
    mean: float | None,
    paths: int,
    seed: int,
    compounding: float,
) -> Simulation:
    if model != "cir" and not VOLATILITY.allows(volatility):
        raise CellError(NUM, f'volatility is {volatility:g}; for "{model}", {VOLATILITY.remedy}.')
    if model == "hull-white":
        if mean is not None:
            raise CellError(
                VALUE,
                'mean is given, but "hull-white" takes its drift from the curve; leave it blank.',
            )
        return Simulation(
            HullWhite(reversion, volatility, rate, compounding), paths, seed, compounding
        )
    if isinstance(rate, discounting.Curve):
        raise CellError(
            VALUE,
            f'rate is a curve, which "{model}" cannot fit; give one short rate, or use "hull-white".',
        )
    start, level = (
        float(discounting.force_of_interest(r, compounding))
        for r in (rate, rate if mean is None else mean)
    )
    if model == "cir" and min(start, level) < 0:
        raise CellError(NUM, 'rate or mean is below 0, which "cir" does not allow; use "vasicek".')
    kind = Vasicek if model == "vasicek" else CoxIngersollRoss
    return Simulation(kind(reversion, volatility, start, level), paths, seed, compounding)


def estimated(measures: Sequence[str], figures: Iterable[estimates.Estimate | None]) -> Rows:
    rows: Rows = [
        [name, *(figure or ("none", "none"))]
        for name, figure in zip(measures, figures, strict=False)
    ]
    return [list(ESTIMATED), *rows]


@declare(
    Example(
        (0.04, "vasicek", 0.5, 0, 2, 0.06, 1, 1, 1, "continuous"),
        [[0, 1, 2], [0.04, 0.047869, 0.052642]],
        "with no volatility, 6% - 2% x exp(-t / 2)",
    ),
    rows="path",
)
def simrates(
    rate: Start,
    model: ModelName,
    reversion: Speed,
    volatility: Volatility,
    years: Annotated[int, Reads(WholeNumber(150), "Whole years to simulate.")],
    mean: Mean = None,
    paths: Annotated[int, Reads(WholeNumber(MOST_PATHS), "How many paths. Default 100.")] = 100,
    seed: Seed = 1,
    steps: Annotated[int, Reads(WholeNumber(366), "Steps a year. Default 1.")] = 1,
    compounding: Compounding = 1,
) -> Floats:
    """Simulated short rates: a row of times, then a row for each path.

    Vasicek and Hull-White steps are exact; CIR's match its mean and variance. Rates in and out
    compound as `compounding` says, so give "continuous" for a textbook's parameters. See
    [Decisions](decisions.md).
    """
    if paths * (years * steps + 1) > MOST_CELLS:
        raise CellError(
            NUM,
            f"paths is {paths:,}, which would fill over {MOST_CELLS:,} cells; use fewer paths or steps.",
        )
    simulated = simulation(rate, model, reversion, volatility, mean, paths, seed, compounding)
    return np.vstack(
        [np.arange(years * steps + 1) / steps, simulated.short_rates(years * steps, 1 / steps).T]
    )


@declare(
    Example(
        (0.05, "hull-white", 0.1, 0, [1, 2]),
        [
            ["time", "closed form", "simulated", "standard error"],
            [1, 0.952381, 0.952381, 0],
            [2, 0.907029, 0.907029, 0],
        ],
        "with no volatility, 1 / 1.05^t",
    ),
    rows="time",
)
def simzero(
    rate: Start,
    model: ModelName,
    reversion: Speed,
    volatility: Volatility,
    times: Annotated[Floats, Reads(rising_years, "Maturities in years, rising.")],
    mean: Mean = None,
    paths: Paths = 10_000,
    seed: Seed = 1,
    compounding: Compounding = 1,
) -> Rows:
    """Zero-coupon prices under a model of rates, by its closed form and by simulation: a table.

    Use it to see the curve that your parameters imply, and whether there are paths enough. The two
    prices should be within about three standard errors.
    """
    simulated = simulation(rate, model, reversion, volatility, mean, paths, seed, compounding)
    prices = np.array([estimates.mean(column) for column in simulated.discounts(times).T])
    return table(
        ["time", "closed form", "simulated", "standard error"],
        times,
        simulated.model.zero_prices(times),
        prices,
    )


@declare(
    Example(
        (0.05, [100], [1], 0.4, "vasicek", 0.2, 0, 0, 0.01, None, 100),
        [ESTIMATED, ["value", 95.238095, 0], ["duration", 0.552431, 0], ["convexity", 1.052250, 0]],
        "with no volatility, the examples of ALM_EFFDUR and ALM_EFFCONVEXITY",
    ),
    rows="measure",
)
def simdur(
    rate: Start,
    flows: Flows,
    times: Times,
    inflation_link: Link,
    model: ModelName,
    reversion: Speed,
    volatility: Volatility,
    fixed_share: FixedShare = 0,
    shock: Bump = 0.01,
    mean: Mean = None,
    paths: Paths = 10_000,
    seed: Seed = 1,
    compounding: Compounding = 1,
) -> Rows:
    """Value, effective duration and effective convexity of loss payments under stochastic rates:
    a table, with standard errors.

    On each path a payment is discounted at the rate earned up to its date, and inflated as in
    ALM_EFFDUR by that rate's difference from today's spot rate. The shock moves every path's rates in
    parallel, on the same draws.
    """
    simulated = simulation(rate, model, reversion, volatility, mean, paths, seed, compounding)
    indexation = Indexation(inflation_link, for_each("fixed_share", fixed_share, "flows", flows))
    down, level, up = simulated_values.shocked_values(
        simulated, stream(flows, times), indexation, shock
    )
    return estimated(
        DURATION_MEASURES, simulated_values.effective_estimates(down, level, up, shock)
    )


@declare(
    Example(
        (0.25, [125], [1], [250], [2], 0, "vasicek", 0.2, 0, 0, 20, 1, 0.9, None, 100),
        [
            ESTIMATED,
            *(
                [name, figure, 0]
                for name, figure in zip(
                    SURPLUS_MEASURES, [-40, -40, 0, 0, 0, 1, 40, 0.25], strict=True
                )
            ),
        ],
        "with no volatility, 20 + 100 - 160 on every path",
    ),
    rows="measure",
)
def simsurplus(
    rate: Start,
    asset_flows: AssetFlows,
    asset_times: Times,
    loss_flows: LossFlows,
    loss_times: Times,
    inflation_link: Link,
    model: ModelName,
    reversion: Speed,
    volatility: Volatility,
    fixed_share: FixedShare = 0,
    cash: Cash = 0,
    horizon: Horizon = 1,
    level: Annotated[
        float, Reads(_LEVEL.one, "Confidence level of VaR and TVaR. Default 99.5%.")
    ] = 0.995,
    mean: Mean = None,
    paths: Paths = 10_000,
    seed: Seed = 1,
    compounding: Compounding = 1,
) -> Rows:
    """Distribution of surplus under stochastic rates: mean, deviation, VaR, TVaR, probability of
    ruin and expected policyholder deficit, each with its standard error.

    Surplus at the horizon is the cash built up plus the later flows at the model's prices then,
    discounted along the path to today. VaR and TVaR are falls from today's surplus. Ruin is a surplus
    below 0 at the horizon, and the deficit ratio is over the losses' value today. Rates, and the
    inflation linked to them, are the only risk.
    """
    simulated = simulation(rate, model, reversion, volatility, mean, paths, seed, compounding)
    book = business(
        asset_flows, asset_times, loss_flows, loss_times, inflation_link, fixed_share, cash
    )
    return estimated(
        SURPLUS_MEASURES, simulated_values.surplus_estimates(simulated, book, horizon, level)
    )


@declare(
    Example(
        (0.05, [105], [1], [100], [0], 0, "vasicek", 0.2, 0, "deficit", 0.01, 0, 1, None, 100),
        [ESTIMATED, ["capital", -1, 0], ["shock", -0.010396, 0]],
        "with no volatility, a deficit of 1% is a surplus of -1; 105 / 101 - 1.05 gains that much",
    ),
    rows="measure",
)
def calibrate(
    rate: Start,
    asset_flows: AssetFlows,
    asset_times: Times,
    loss_flows: LossFlows,
    loss_times: Times,
    inflation_link: Link,
    model: ModelName,
    reversion: Speed,
    volatility: Volatility,
    standard: Annotated[
        str,
        Reads(
            Word("deficit", "ruin"),
            '"deficit" for an expected policyholder deficit ratio, or "ruin" for its probability.',
        ),
    ],
    target: Annotated[float, Reads(_CHANCE.one, "The ratio or probability allowed, such as 1%.")],
    fixed_share: FixedShare = 0,
    horizon: Horizon = 1,
    mean: Mean = None,
    paths: Paths = 10_000,
    seed: Seed = 1,
    compounding: Compounding = 1,
) -> Rows:
    """The capital that meets a target deficit ratio or probability of ruin, and the parallel
    shock that costs as much: a table, with standard errors.

    Capital is the economic surplus today, with any change held in cash, at which ALM_SIMSURPLUS shows
    the target. It is negative where the standard allows more deficit than rates alone cause. The shock
    is the smallest move of today's curve, with its inflation, that lowers surplus by the capital;
    "none" if no move within 20 points does.
    """
    simulated = simulation(rate, model, reversion, volatility, mean, paths, seed, compounding)
    book = business(
        asset_flows, asset_times, loss_flows, loss_times, inflation_link, fixed_share, 0
    )
    figures = simulated_values.calibrated(
        simulated, book, horizon, target, for_ruin=standard == "ruin"
    )
    return estimated(["capital", "shock"], figures)
