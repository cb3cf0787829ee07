"""Paths of rates over time, and shocks to today's curve."""

from alm_xl.templates.decisions.inputs import ASSET_ROWS, BOOK, CURVE_POINTS
from alm_xl.templates.kit.inputs import SIGNED_SHARE, YEARS, Column, between
from alm_xl.templates.kit.page import Chart
from alm_xl.templates.kit.results import result_table
from alm_xl.templates.kit.styles import AMOUNT, DECIMAL_1, PERCENT_2, WHOLE
from alm_xl.templates.kit.tables import Field, table
from alm_xl.templates.kit.template import Template
from alm_xl.templates.new_york import new_york_table

_TERMS = "link,fixed_share,cash,borrow_spread,floor"


def paths(template: Template) -> None:
    page = template.page(
        "Paths",
        "Run-off along paths of rates",
        "Spare cash is reinvested, and a shortfall is borrowed.",
        [13] * 7,
    )
    page.heading("The seven paths of New York's Regulation 126")
    new_york_table(page, f"ALM_SCENARIOS(market_rate,{BOOK},{_TERMS})")
    page.line("Lowest", "=MIN(path_values)", AMOUNT, "worst_path", style="answer", indent=2)
    page.chart(
        Chart(
            "column",
            "Ending surplus, in today's money",
            "path_names",
            {"Surplus": "path_values"},
            "Path",
            "$000",
        )
    )
    page.heading("Your own path, year by year")
    fields = [
        Field("", [], WHOLE),
        Field("", [], PERCENT_2),
        *(Field("", [], AMOUNT, f"own_{n}") for n in ("assets", "losses", "interest", "balance")),
    ]
    result_table(
        template,
        page,
        f"ALM_PROJECT(market_rate,own_path,{BOOK},{_TERMS})",
        fields,
        ASSET_ROWS,
        "Years",
        headed=True,
    )
    template.checks.tie_out(
        "Your path's last balance is cash, receipts and interest less losses",
        "INDEX(own_balance,COUNT(own_balance))",
        "cash+SUM(asset_flows)+SUM(own_interest)-SUM(own_losses)",
    )


def curves(template: Template) -> None:
    page = template.page(
        "Curves",
        "The charge on shocked curves",
        "The Solvency II tables are those in force from 1 January 2016 to 29 January 2027.",
        [26, *[12] * 4],
    )
    small = between(-0.1, 0.1, PERCENT_2, "a move, such as 1%")
    own = [
        Column("own_years", "Years", [1, 10, 30], YEARS),
        Column("own_relative", "Relative", [0.5, 0.3, 0.2], SIGNED_SHARE),
        Column("own_absolute", "Absolute", [0.015, 0.01, 0.005], small),
        Column("own_floor", "Floor", [-0.01] * 3, small),
    ]
    template.section(page, "Your own table (illustrative; not any regulation's)").columns(own, 10)
    page.define("own_table", template.names["own_years"].first.area(10, 4))
    scenarios = {
        "Solvency II up": '"solvency2 up"',
        "Solvency II down": '"solvency2 down"',
        "Your own table": "own_table",
    }
    shocked = {
        label: f"ALM_SHOCKCURVE(spot_curve,{scenario})" for label, scenario in scenarios.items()
    }

    page.heading("Fall in surplus, with both sides at market value and flows fixed")
    page.line("Bonds' value", "=ALM_PV(spot_curve,asset_flows,asset_times)", AMOUNT, "asset_value")
    page.line("Losses' value", '=ALM_PV(spot_curve,loss_flows,"mid")', AMOUNT, "loss_value")
    page.line("Surplus today", "=cash+asset_value-loss_value", AMOUNT, "surplus_today")
    charges = [
        page.line(
            label,
            f'=ALM_RBCCHARGE(spot_curve,{curve},asset_flows,asset_times,asset_value,loss_flows,"mid",,,,loss_value)',
            AMOUNT,
        ).a1
        for label, curve in shocked.items()
    ]
    page.line(
        "The worse of Solvency II's",
        f"=MAX(0,{charges[0]},{charges[1]})",
        AMOUNT,
        "solvency_charge",
        style="answer",
    )
    series = {"Today": "today_rates"} | {
        label: f"shocked_rates{n}" for n, label in enumerate(shocked)
    }
    page.chart(
        Chart("curve", "Spot curves", "curve_points", dict(series), "Years", "Rate", "0%", "0")
    )
    page.heading("The curves")
    fields = [
        Field("Years", "=INDEX(curve_years,{n})", DECIMAL_1, "curve_points"),
        Field("Today", "=INDEX(curve_rates,{n})", PERCENT_2, "today_rates"),
    ]
    fields += [
        Field(label, f"=INDEX({curve},{{n}},2)", PERCENT_2, series[label])
        for label, curve in shocked.items()
    ]
    table(page, fields, CURVE_POINTS, "{n}<=COUNT(curve_years)")
