"""The paper's small examples: Table 1, the allocation example and Appendix A."""

from alm_xl.templates.bond_flows import bond_flow
from alm_xl.templates.hodes_feldblum.inputs import BOND_YEARS
from alm_xl.templates.kit.page import Chart
from alm_xl.templates.kit.styles import (
    AMOUNT,
    AMOUNT_1,
    CENTS,
    DECIMAL_2,
    DECIMAL_4,
    PERCENT_2,
    WHOLE,
)
from alm_xl.templates.kit.tables import Field, across, table
from alm_xl.templates.kit.template import Template


def table_1(template: Template) -> None:
    page = template.page(
        "Table 1",
        "Table 1: capital under three valuation rates",
        "One claim is funded by the longer bond, and rates move just after it is bought. In $.",
        [52, 14, 14, 14],
    )
    page.heading("What one bond provides when the claim is paid")
    page.line("Rate after the move", "=issue_rate+bond_shock", PERCENT_2, "moved_rate")
    page.line("Purchase price", '=ALM_PV(issue_rate,long_flows,"end")', CENTS, "purchase_price")
    grown = "*(1+moved_rate)^claim_year"
    page.line("Sale price", f'=ALM_PV(moved_rate,unsold_flows,"end"){grown}', CENTS, "sale_price")
    page.line("Coupons, with interest", "=proceeds-sale_price", CENTS)
    page.line(
        "Proceeds", f'=ALM_PV(moved_rate,long_flows,"end"){grown}', CENTS, "proceeds", style="total"
    )
    page.heading("Capital requirement")
    across(
        page,
        [
            Field("Valuation", ["Statutory", "Market", "Risk-based capital"]),
            Field(
                "Valuation rate",
                ["=statutory_rate", "=issue_rate", "=reserve_rate"],
                PERCENT_2,
                key="rate",
            ),
            Field(
                "Reserve, invested in the bond",
                "=ALM_PV({rate},claim,claim_year)",
                CENTS,
                "claim_reserves",
            ),
            Field(
                "Cash when the claim is paid",
                "={claim_reserves}*proceeds/purchase_price",
                CENTS,
                "claim_funds",
            ),
            Field(
                "Capital requirement",
                "=claim-{claim_funds}",
                CENTS,
                "claim_capital",
                style="answer",
            ),
        ],
        3,
    )
    page.note(
        "The requirement is the shortfall on the day of payment. Brackets mean cash to spare."
    )


def allocation(template: Template) -> None:
    page = template.page(
        "Allocation",
        "Section 8: should assets be allocated to the reserves?",
        "The same company passes with allocation and falls short without it. In $m.",
        [52, 16, 16],
    )
    across(
        page,
        [
            Field("Assets counted", ["Allocated", "All"]),
            Field("Assets", ["=example_reserves", "=example_assets"], AMOUNT_1, key="assets"),
            Field(
                "Fall in the assets' value", "={assets}*asset_fall", AMOUNT_1, "example_asset_falls"
            ),
            Field(
                "Fall in the reserves' value",
                "=example_reserves*reserve_fall",
                AMOUNT_1,
                "example_reserve_falls",
            ),
            Field(
                "Net fall",
                "={example_asset_falls}-{example_reserve_falls}",
                AMOUNT_1,
                "example_net_falls",
                style="total",
            ),
            Field("Cushion from the valuation rates", "=cushion", AMOUNT_1, key="margin"),
            Field(
                "Surplus left",
                "=example_assets-example_reserves-{example_net_falls}+{margin}",
                AMOUNT_1,
                "example_surplus",
            ),
            Field("Needed for other risks", "=other_risks", AMOUNT_1, key="needed"),
            Field(
                "Further capital needed",
                "={needed}-{example_surplus}",
                AMOUNT_1,
                "example_capital",
                style="answer",
            ),
        ],
        2,
    )


def appendix(template: Template) -> None:
    _table_a1(template)
    _table_a2(template)


def _table_a1(template: Template) -> None:
    page = template.page(
        "Table A.1", "Table A.1: market values of three bonds", "In $", [34] + [14] * 6
    )
    page.heading("Market value")
    rates = ["=issue_rate-bond_shock", "=issue_rate", "=issue_rate+bond_shock"]
    across(
        page,
        [
            Field("Market interest rate", rates, PERCENT_2, "bond_rates"),
            Field(
                "Shorter coupon bond",
                '=ALM_PV({bond_rates},short_flows,"end")',
                CENTS,
                "short_values",
            ),
            Field(
                "Longer coupon bond", '=ALM_PV({bond_rates},long_flows,"end")', CENTS, "long_values"
            ),
            Field(
                "Zero-coupon bond of the longer term",
                '=ALM_PV({bond_rates},zero_flows,"end")',
                CENTS,
                "zero_values",
            ),
        ],
        3,
    )
    values = {"Shorter": "short_values", "Longer": "long_values", "Zero-coupon": "zero_values"}
    flows = {"Shorter": "short_flows", "Longer": "long_flows"}
    page.chart(
        Chart(
            "column",
            "Figure 1: cash flows",
            "bond_years",
            {**flows},
            "Year (up to 10)",
            "$",
            first=10,
        ),
        Chart(
            "column",
            "Figure 2: market values",
            "bond_rates",
            {**values},
            "Market interest rate",
            "$",
            x_format="0.0%",
        ),
    )
    page.heading("Cash flows")
    table(
        page,
        [
            Field("Year", "={n}", WHOLE, "bond_years"),
            Field(
                "Shorter bond",
                bond_flow("par", "coupon", "short_term", "{bond_years}"),
                AMOUNT,
                "short_flows",
            ),
            Field(
                "Longer bond",
                bond_flow("par", "coupon", "long_term", "{bond_years}"),
                AMOUNT,
                "long_flows",
            ),
            Field(
                "Zero-coupon",
                "=IF({bond_years}=long_term,par*(1+issue_rate)^long_term,0)",
                AMOUNT,
                "zero_flows",
            ),
            Field(
                "Longer bond, after the claim",
                "=IF({bond_years}>claim_year,{long_flows},0)",
                AMOUNT,
                "unsold_flows",
            ),
        ],
        BOND_YEARS,
        "{n}<=MAX(short_term,long_term)",
    )


def _table_a2(template: Template) -> None:
    page = template.page(
        "Table A.2",
        "Table A.2: duration of the longer bond",
        "At the rate at issue",
        [44] + [13] * 5,
    )
    page.heading("Duration, and how well it predicts")
    page.line(
        "Macaulay duration",
        '=ALM_MACDUR(issue_rate,long_flows,"end")',
        DECIMAL_4,
        "bond_macaulay",
        style="answer",
    )
    page.line(
        "Adjusted (modified) duration",
        '=ALM_MODDUR(issue_rate,long_flows,"end")',
        DECIMAL_2,
        "bond_modified",
        style="answer",
    )
    page.line(
        "Change predicted for the small move",
        "=-bond_modified*small_shock",
        "0.000%_)",
        "predicted_change",
    )
    page.line(
        "Value after the small move",
        '=ALM_PV(issue_rate+small_shock,long_flows,"end")',
        CENTS,
        "moved_value",
    )
    page.line("Exact change", "=moved_value/purchase_price-1", "0.000%_)", "exact_change")
    page.heading("Year by year")
    table(
        page,
        [
            Field("Year", "={n}", WHOLE, key="year"),
            Field("Cash flow", "=INDEX(long_flows,{year})", AMOUNT, key="flow", total=True),
            Field("Present value factor", "=(1+issue_rate)^-{year}", PERCENT_2, "bond_factors"),
            Field("Present value", "={flow}*{bond_factors}", CENTS, key="value", total=True),
            Field("Weight", "={value}/{value.total}", PERCENT_2, "bond_weights", total=True),
            Field(
                "Year x weight", "={year}*{bond_weights}", DECIMAL_4, "bond_products", total=True
            ),
        ],
        BOND_YEARS,
        "{n}<=long_term",
    )
