"""Cash-flow testing along paths of rates."""

from typing import Annotated

from alm_xl.cells import rates, readers, shocks
from alm_xl.cells.results import Rows, table
from alm_xl.engine import Floats, discounting, projection
from alm_xl.functions.arguments import (
    AssetFlows,
    Cash,
    FixedShare,
    LossFlows,
    OptionalLink,
    Times,
    business,
)
from alm_xl.functions.declaration import Example, Reads, declare

SUMMARY = ["scenario", "ending surplus", "present value", "lowest year end", "first shortfall"]
_SPREAD = readers.Bounds("[0, 0.5]", "give a decimal, such as 0.01", percent_hint=True)

Start = Annotated[
    discounting.Rate,
    Reads(
        rates.rate_or_curve,
        "Today's rate; or a spot curve, whose forward rates are then the level path.",
    ),
]
MostFall = Annotated[
    float | None,
    Reads(
        _SPREAD.one,
        "Furthest that a path may fall below the level one. New York's is half of the five-year "
        "yield. Default no limit.",
    ),
]
BorrowSpread = Annotated[
    float, Reads(_SPREAD.one, "Added to the rate on a debt brought forward. Default 0.")
]
Floor = Annotated[
    float | None, Reads(rates.RATE.one, "Lowest rate that a path may reach. Default none.")
]


@declare(
    Example(
        (0.05, "pop up", [220], [2], [100], [1], 0.5, 0, 0, 0.02),
        [
            list(projection.Projection._fields),
            [1, 0.08, 0, 101.5, 0, -101.5],
            [2, 0.08, 220, 0, -10.15, 108.35],
        ],
        "inflation adds 1.5% to the loss, which is borrowed at 10%",
    ),
    Example(
        ([[1, 0], [2, 0.1]], "pop down", [0], [2], [100], [2], 0, 0, 100, 0, None, 0.01),
        [
            list(projection.Projection._fields),
            [1, -0.01, 0, 0, -1, 99],
            [2, 0.2, 0, 100, 19.8, 18.8],
        ],
        "the forward rates are 0% and 21%, and may fall by only 1%",
    ),
    rows="year",
)
def project(
    rate: Start,
    path: Annotated[
        str | Floats,
        Reads(
            shocks.path,
            'Your own rate for each year, the last continuing; or "level", "rising", "falling", '
            '"up down", "down up", "pop up" or "pop down".',
        ),
    ],
    asset_flows: AssetFlows,
    asset_times: Times,
    loss_flows: LossFlows,
    loss_times: Times,
    inflation_link: OptionalLink = 0,
    fixed_share: FixedShare = 0,
    cash: Cash = 0,
    borrow_spread: BorrowSpread = 0,
    floor: Floor = None,
    most_fall: MostFall = None,
) -> Rows:
    """Assets against losses along one path of rates: a table of each year's rate, receipts,
    inflated losses, interest and closing balance.

    The words are the seven paths of New York's Regulation 126, which Hodes and Feldblum cite: level;
    0.5% a year up or down for ten years; 1% a year up or down for five and back over five; 3% up or
    down at once. A year's move holds from its start. Cash earns each year's rate, and claim inflation
    moves by the link times that rate less the level path's. Asset flows are taken as fixed.
    """
    book = business(
        asset_flows, asset_times, loss_flows, loss_times, inflation_link, fixed_share, cash
    )
    result = projection.project(
        book, rate, projection.path_rates(rate, path, book.years, floor, most_fall), borrow_spread
    )
    return table(result._fields, *result)


@declare(
    Example(
        (0.05, [220], [2], [100], [1], 0, 0, 0, 0, None, [[0.05, 0.05], [0.05, 0.25]]),
        [SUMMARY, [1, 115, 104.308390, -100, 1], [2, 95, 72.380952, -100, 1]],
        "220 less 100 borrowed for a year, at 5% and at 25%",
    ),
    rows="scenario",
)
def scenarios(
    rate: Start,
    asset_flows: AssetFlows,
    asset_times: Times,
    loss_flows: LossFlows,
    loss_times: Times,
    inflation_link: OptionalLink = 0,
    fixed_share: FixedShare = 0,
    cash: Cash = 0,
    borrow_spread: BorrowSpread = 0,
    floor: Floor = None,
    paths: Annotated[
        Floats | None,
        Reads(
            shocks.paths,
            "Your own paths: a column each, a row for each year. Default: New York's seven.",
        ),
    ] = None,
    most_fall: MostFall = None,
) -> Rows:
    """Ending surplus, its present value, the lowest year-end balance and the first year of shortfall on
    each of several paths of rates: a table.

    Each row sums up ALM_PROJECT. The present value is at the path's own rates, so compare paths by
    that. A shortfall is a negative balance at a year's end; "none" if there is never one.
    """
    book = business(
        asset_flows, asset_times, loss_flows, loss_times, inflation_link, fixed_share, cash
    )
    rows: Rows = [list(SUMMARY)]
    for number, path in enumerate(projection.NEW_YORK if paths is None else paths, start=1):
        result = projection.project(
            book,
            rate,
            projection.path_rates(rate, path, book.years, floor, most_fall),
            borrow_spread,
        )
        figures = [float(result.balance[-1]), result.present_value, float(result.balance.min())]
        rows.append(
            [
                path if isinstance(path, str) else float(number),
                *figures,
                result.first_shortfall or "none",
            ]
        )
    return rows
