"""The book in run-off on New York's seven paths, reconciled to the balance sheet."""

from alm_xl.engine.kinds import SET_ASIDE
from alm_xl.templates.kit.styles import AMOUNT, DECIMAL_2, PERCENT_2
from alm_xl.templates.kit.tables import Field, table
from alm_xl.templates.kit.template import Template
from alm_xl.templates.new_york import new_york_table


def _paths(borrow_spread: str) -> str:
    book = "path_flows,today_times,loss_runoff,loss_times,link,loss_fixed,path_cash"
    return f"ALM_SCENARIOS(spot_curve,{book},{borrow_spread},,,most_fall)"


def add(template: Template) -> None:
    page = template.page(
        "Paths",
        "Run-off on the seven paths of New York's Regulation 126",
        "The level path is the curve's forward rates. Holdings pay as expected today.",
        [52, *[14] * 4],
    )
    page.heading("Results")
    new_york_table(page, _paths("MAX(0,borrow_rate-reinvest_rate)"))
    page.note(
        "Credit spread is not counted as income: it is taken to pay for defaults and costs, so "
        "the holdings' flows are cut until they are worth their market value on the curve."
    )
    page.heading("From Summary's surplus to the level path")
    losses = "reserve_value+unearned_value-ceded_value-ALM_PV(spot_curve,loss_runoff,loss_times)"
    # Without either, the difference is only rounding, and would show as (0).
    losses = f"IF(AND(illiquidity=0,SUM(loss_flows)>=0),0,{losses})"
    parts = {
        "Economic surplus": "=surplus_value",
        "Equities, which are left out": "=-equities",
        "Holdings that are set aside, likewise": "=path_value-bond_value",
        "Illiquidity premium, and any net recovery, likewise": f"={losses}",
        "Cost of borrowing in a shortfall": f"=INDEX(path_values,1)-INDEX({_paths('0')},2,3)",
    }
    amounts = Field("Present value", list(parts.values()), AMOUNT, "path_parts", total=True)
    table(page, [Field("", list(parts)), amounts], len(parts))
    template.checks.tie_out(
        "The level path's present value ties to Summary", "INDEX(path_values,1)", "SUM(path_parts)"
    )

    page.heading("Basis")
    page.line(
        "Other assets less other liabilities, as cash",
        "=other_assets-other_liabilities",
        AMOUNT,
        "path_cash",
    )
    half_years = "{0.5;1;1.5;2;2.5;3;3.5;4;4.5;5}"
    annuity = f"ALM_PV(spot_curve,{{1;1;1;1;1;1;1;1;1;1}},{half_years})"
    page.line(
        "Five-year par yield",
        f"=2*(1-ALM_PV(spot_curve,1,5))/{annuity}",
        PERCENT_2,
        "five_year_yield",
    )
    page.line(
        "Furthest that rates fall: half of it", "=MAX(0,five_year_yield/2)", PERCENT_2, "most_fall"
    )
    paying = f'=bond_value-SUMIF(bond_methods,"{SET_ASIDE}",bond_values)'
    page.line("Market value of the holdings that pay", paying, AMOUNT, "path_value")
    flows = "today_flows,today_times"
    spread = f"ALM_YIELD(path_value,{flows})-ALM_YIELD(ALM_PV(spot_curve,{flows}),{flows})"
    page.line("Their yield over the curve's", f"=IFERROR({spread},0)", PERCENT_2, "path_spread")
    worth = "ALM_PV(spot_curve,cut_flows,today_times)"
    page.line(
        "Scale to their market value",
        f"=IF({worth}=0,0,path_value/{worth})",
        "0.0000",
        "path_scale",
    )
    page.heading("The holdings' flows")
    page.repeated_row = page.row
    table(
        page,
        [
            Field("Time (years)", "=INDEX(today_times,{n})", DECIMAL_2, key="time", style="figure"),
            Field("Expected", "=INDEX(today_flows,{n})", AMOUNT, key="flow"),
            Field("Less spread", "={flow}/(1+path_spread)^{time}", AMOUNT, "cut_flows"),
            Field("Counted", "={cut_flows}*path_scale", AMOUNT, "path_flows"),
        ],
        template.names["today_flows"].height,
        "{n}<=COUNT(today_times)",
    )
