"""Figures 1, 2, 3 and 5, and the policy-loan example."""

from alm_xl.templates.bond_flows import bond_flow
from alm_xl.templates.feldblum.inputs import BOND_YEARS, CHOICES
from alm_xl.templates.kit.page import Chart
from alm_xl.templates.kit.styles import AMOUNT, CENTS, DECIMAL_1, DECIMAL_2, MOVE, PERCENT_1, WHOLE
from alm_xl.templates.kit.tables import Field, across, table
from alm_xl.templates.kit.template import Template

_BOND = 'bond_flows,"end"'


def figure_1(template: Template) -> None:
    page = template.page(
        "Figure 1",
        "Figure 1: price against reinvestment",
        "The bond's value at each horizon, with coupons reinvested. In $.",
        [44] + [14] * 3,
    )
    page.line("Macaulay duration", f"=ALM_MACDUR(issue_rate,{_BOND})", DECIMAL_2, "bond_duration")
    page.line(
        "Value at that horizon",
        f"=ALM_HORIZON(issue_rate,{_BOND},bond_duration)",
        AMOUNT,
        "value_at_duration",
    )
    page.line(
        "Break-even horizon for this move",
        f"=ALM_BREAKEVEN(issue_rate,new_rate,{_BOND})",
        DECIMAL_2,
        "break_even",
        style="answer",
    )
    page.chart(
        Chart(
            "column",
            "Gain from the move in rates",
            "horizons",
            {"Gain": "gains"},
            "Horizon in years (up to 10)",
            "$",
            first=10,
        )
    )
    page.row += 1
    table(
        page,
        [
            Field("Horizon (years)", "={n}", WHOLE, "horizons"),
            Field(
                "At the old rate",
                f"=ALM_HORIZON(issue_rate,{_BOND},{{horizons}})",
                AMOUNT,
                "planned",
            ),
            Field(
                "At the new rate",
                f"=ALM_HORIZON(new_rate,{_BOND},{{horizons}})",
                AMOUNT,
                "realised",
            ),
            Field("Gain", "={realised}-{planned}", AMOUNT, "gains"),
        ],
        BOND_YEARS,
        "{n}<=term",
    )


def figures_2_and_3(template: Template) -> None:
    page = template.page(
        "Figures 2 and 3", "Figures 2 and 3: the bond's duration", "In $", [24] + [13] * CHOICES
    )
    page.heading("Figure 3: duration against yield")
    fields = [
        Field("Yield", "=INDEX(yields,{n})", PERCENT_1, key="rate"),
        Field(
            "Macaulay duration",
            f"=ALM_MACDUR({{rate}},{_BOND})",
            DECIMAL_2,
            "durations",
            style="answer",
        ),
    ]
    across(page, fields, CHOICES, "{n}<=COUNTA(yields)")
    page.heading("Figure 2: year by year")
    table(
        page,
        [
            Field("Years since issue", "={n}", WHOLE, key="year"),
            Field(
                "Cash flow", bond_flow("par", "coupon", "term"), AMOUNT, "bond_flows", total=True
            ),
            Field(
                "Present value, old rate",
                "={bond_flows}/(1+issue_rate)^{year}",
                CENTS,
                "old_values",
                total=True,
            ),
            Field(
                "Present value, new rate",
                "={bond_flows}/(1+new_rate)^{year}",
                CENTS,
                "new_values",
                total=True,
            ),
            Field(
                "Year x weight, old rate",
                "={year}*{old_values}/{old_values.total}",
                DECIMAL_2,
                "old_products",
                total=True,
            ),
            Field(
                "Year x weight, new rate",
                "={year}*{new_values}/{new_values.total}",
                DECIMAL_2,
                "new_products",
                total=True,
            ),
        ],
        BOND_YEARS,
        "{n}<=term",
    )


def figure_5(template: Template) -> None:
    page = template.page(
        "Figure 5", "Figure 5: zero-coupon bonds when rates move", "In $", [46] + [12] * 4
    )
    fields = [
        Field("Term (years)", "=INDEX(zero_terms,{n})", DECIMAL_1, key="years"),
        Field(
            "Market value",
            "=ALM_PV(zero_rate,zero_par,{years})",
            CENTS,
            "zero_values",
            style="total",
        ),
    ]
    for word, sign in (("fall", "-"), ("rise", "+")):
        fields += [
            Field(
                f"After a {word}",
                f"=ALM_PV(zero_rate{sign}zero_shock,zero_par,{{years}})",
                CENTS,
                f"after_{word}",
            ),
            Field("Change", f"={{after_{word}}}-{{zero_values}}", CENTS, f"change_{word}"),
            Field(
                "Relative change",
                f"={{change_{word}}}/{{zero_values}}",
                MOVE,
                f"relative_{word}",
                style="answer",
            ),
        ]
    fields += [
        Field(
            "Size of change by Macaulay duration, as in the paper",
            "={years}*{zero_values}*zero_shock",
            CENTS,
            "by_macaulay",
        ),
        Field(
            "Size of change by modified duration",
            "=INDEX(ALM_PRICECHANGE(zero_rate,zero_par,{years},-zero_shock),2,4)",
            CENTS,
        ),
    ]
    across(page, fields, 4, "{n}<=COUNTA(zero_terms)")


def policy_loan(template: Template) -> None:
    page = template.page(
        "Policy loan",
        "Section IV: does a policy loan hurt the insurer?",
        "A one-year annuity. In $.",
        [30, 16, 16, 16],
    )
    across(
        page,
        [
            Field("Case", ["Expected", "Rates rise", "And a loan is taken"]),
            Field("Rate earned", "=INDEX(earned_rates,{n})", PERCENT_1, key="rate"),
            Field("Profit", "=deposit*({rate}-promised_rate)", AMOUNT, "profits", style="answer"),
        ],
        3,
    )
