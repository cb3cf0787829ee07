"""An illustrative long-tailed book, backed by bonds that are longer still."""

from alm_xl.templates.kit import styles
from alm_xl.templates.kit.inputs import (
    MONEY,
    POSITIVE_MONEY,
    RATE,
    SHARE,
    YEARS,
    Column,
    between,
    choice,
    count,
    numbers,
)
from alm_xl.templates.kit.template import Template

LOSS_YEARS, ASSET_ROWS, CURVE_POINTS = 25, 40, 30
BOOK = 'asset_flows,asset_times,loss_flows,"mid"'
_LOSSES = numbers("24000 18000 13500 10000 7500 5800 4500 3600 2900 2400 2000 1700 1500 1400 1200")
_ASSETS = numbers("14000 13500 13000 12500 12000 11500 11000 10500 10000 9500 9000 8500")
_CURVE_YEARS = [*range(1, 11), 12, 15, 20]
_CURVE = numbers("4% 4.1% 4.2% 4.28% 4.35% 4.41% 4.46% 4.5% 4.54% 4.57% 4.62% 4.67% 4.72%")


def add(template: Template) -> None:
    page = template.page(
        "Inputs", "Assumptions", "Amounts are in $000. Rates compound annually.", [44, 12, 52]
    )
    both = template.section(page, "The book")
    both.value("cash", "Cash in hand", 5000, MONEY)
    both.value(
        "link", "Move in claim inflation per move in rates", 0.4, SHARE, "Past rates estimates it."
    )
    both.value(
        "fixed_share",
        "Share of the losses already fixed",
        0.3,
        SHARE,
        "ALM_FIXEDSHARE estimates it.",
    )
    paths = template.section(page, "Paths")
    paths.value(
        "market_rate", "Today's rate", 0.045, RATE, "Also the short rate of Vasicek and CIR."
    )
    paths.value("borrow_spread", "Extra rate paid on debt", 0.015, SHARE)
    paths.value("floor", "Lowest rate on a path", 0, RATE, "Blank for none.", optional=True)
    model = template.section(page, "Stochastic model")
    model.value(
        "model",
        "Model",
        "hull-white",
        choice("hull-white", "vasicek", "cir"),
        "Hull-White is fitted to the curve on Flows.",
    )
    model.value(
        "reversion", "Speed of mean reversion", 0.1, between(0, 5, styles.DECIMAL_2, "0 to 5")
    )
    model.value(
        "volatility",
        "Volatility",
        0.012,
        SHARE.shown_as(styles.PERCENT_2),
        "Absolute; for CIR, over the root of the rate.",
    )
    model.value("long_run", "Long-run rate", 0.05, RATE, "Vasicek and CIR only.")
    model.value("paths", "Paths", 2000, count(100, 1_000_000))
    model.value("seed", "Seed", 1, count(0, 999_999))
    standards = template.section(page, "Standards")
    standards.value("horizon", "Years until surplus is revalued", 1, YEARS)
    standards.value("confidence", "Confidence level of VaR and TVaR", 0.99, SHARE)
    standards.value(
        "ruin_target", "Target probability of ruin", 0.02, SHARE, "Hodes and Feldblum's example."
    )
    standards.value(
        "deficit_target",
        "Target deficit ratio",
        0.001,
        SHARE.shown_as(styles.PERCENT_2),
        "Their example is 1%, for all risks together.",
    )
    _flows(template)


def _flows(template: Template) -> None:
    page = template.page(
        "Flows",
        "Flows and curve",
        "Losses are paid at mid-year, and include the inflation expected today.",
        [7, 11, 3, 11, 11, 3, 11, 11, 3, 7, 11],
    )
    top = page.row
    template.section(page, "Loss payments", 2).columns(
        [Column("loss_flows", "Payment", _LOSSES, MONEY)], LOSS_YEARS, "Year"
    )
    page.move(top, 4)
    times = [year + 1.0 for year in range(len(_ASSETS))]
    assets = [
        Column("asset_times", "Time (years)", times, YEARS),
        Column("asset_flows", "Receipt", _ASSETS, POSITIVE_MONEY),
    ]
    template.section(page, "Bonds held", 2).columns(assets, ASSET_ROWS)
    page.move(top, 7)
    curve = [
        Column("curve_years", "Years", _CURVE_YEARS, YEARS),
        Column("curve_rates", "Spot rate", _CURVE, RATE),
    ]
    template.section(page, "Spot curve", 2).columns(curve, CURVE_POINTS)
    page.define("spot_curve", template.names["curve_years"].first.area(CURVE_POINTS, 2))
    page.move(top, 10)
    own = Column("own_path", "Rate", numbers("6% 8% 9% 8% 7% 6%"), RATE)
    template.section(page, "Your own path", 2).columns([own], LOSS_YEARS, "Year")
