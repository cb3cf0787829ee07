"""Exhibit 2: from the triangle to the reserves' payments."""

from alm_xl.templates.hodes_feldblum.inputs import (
    PERIODS,
    YEARS_HELD,
)
from alm_xl.templates.kit.page import Chart
from alm_xl.templates.kit.styles import (
    AMOUNT,
    DECIMAL_3,
    PERCENT_2,
    WHOLE,
)
from alm_xl.templates.kit.tables import Field, across, table
from alm_xl.templates.kit.template import Template

_PATTERN = "ALM_PAYOUT(triangle,average,tail,tail_years,latest)"


def exhibit_2(template: Template) -> None:
    page = template.page(
        "Exhibit 2",
        "Exhibit 2: from the paid triangle to the payout of reserves",
        "The triangle itself is on Losses. Reserves and payments are in $000.",
        [17, 7, 10, 9] + [8.5] * (YEARS_HELD + 1),
    )
    page.frozen = (2, 1)
    page.line("Accident years", "=COUNTA(INDEX(paid,0,1))", WHOLE, "year_count", indent=3)
    page.line("Newest accident year", "=oldest_year+year_count-1", WHOLE, "newest_year", indent=3)
    page.line(
        "Factors", "=ROWS(ALM_FACTORS(triangle,average,latest))", WHOLE, "factor_count", indent=3
    )
    page.heading("Averages and payment pattern")
    across(
        page,
        [
            Field("Age in months", "=12*{n}", WHOLE),
            Field(
                "Average age-to-age factor",
                '=IF({n}>factor_count,"",INDEX(ALM_FACTORS(triangle,average,latest),{n}))',
                DECIMAL_3,
                "average_factors",
            ),
            Field("Age to ultimate", "=1/SUM({share.so_far})", DECIMAL_3, "to_ultimate"),
            Field("Payment pattern", "=INDEX(pattern,{n})", DECIMAL_3, key="share", style="answer"),
        ],
        YEARS_HELD,
        "{n}<=factor_count+1",
        indent=4,
    )
    page.heading("Payout of reserves by calendar year")
    booked = (
        "IF({age}>COUNTA(booked_reserves),0,INDEX(booked_reserves,COUNTA(booked_reserves)-{age}+1))"
    )
    projected = "IF({age}>year_count,0,triangle_unit*INDEX(latest_paid,year_count-{age}+1)*{unpaid}/(1-{unpaid}))"
    table(
        page,
        [
            Field(
                "Accident year",
                "=newest_year-MAX(year_count,COUNTA(booked_reserves))+{n}",
                WHOLE,
                key="year",
            ),
            Field("Age", "=newest_year-{year}+1", WHOLE, key="age"),
            Field(
                "Reserve",
                f'=IF(reserve_basis="booked",{booked},{projected})',
                AMOUNT,
                "reserves",
                total=True,
            ),
            Field("Share unpaid", '=SUMIF(periods,">"&{age},pattern)', DECIMAL_3, key="unpaid"),
            Field(
                '=IF({j}<period_count,newest_year+{j},"")',
                '=IF(OR({reserves}=0,{age}+{j}>period_count),"",{reserves}*INDEX(pattern,{age}+{j})/{unpaid})',
                AMOUNT,
                "reserve_payments",
                total=True,
                span=YEARS_HELD,
                heading_format=WHOLE,
            ),
            Field(
                f'=IF(period_count>{YEARS_HELD + 1},"Later","")',
                '=IF({head}="","",ROUND({reserves}-SUM({reserve_payments}),6))',
                AMOUNT,
                total=True,
            ),
        ],
        YEARS_HELD,
        "{n}<=MAX(year_count,COUNTA(booked_reserves))",
    )
    page.heading("Age-to-age factors, by the age in months from which they develop")
    ratio = '=IF(OR(INDEX(paid,{n},{j}+1)="",INDEX(paid,{n},{j})=0),"",INDEX(paid,{n},{j}+1)/INDEX(paid,{n},{j}))'
    table(
        page,
        [
            Field("Accident year", "=oldest_year+{n}-1", WHOLE),
            Field("Periods", "=COUNTA(INDEX(paid,{n},0))", WHOLE, "periods_paid"),
            Field("Latest paid", "=INDEX(paid,{n},{periods_paid})", AMOUNT, "latest_paid"),
            Field("", []),
            Field(
                '=IF({j}>factor_count,"",12*{j})',
                ratio,
                DECIMAL_3,
                "ratios",
                span=YEARS_HELD - 1,
                heading_format=WHOLE,
            ),
        ],
        YEARS_HELD,
        "{n}<=year_count",
    )


def payout(template: Template) -> None:
    page = template.page(
        "Payout",
        "Exhibit 2, continued: the whole pattern",
        "Any tail is included. Payments are in $000.",
        [22, 12, 14, 3, 66],
    )
    page.line("Periods in the pattern", f"=ROWS({_PATTERN})", WHOLE, "period_count")
    page.row += 1
    top = page.row
    table(
        page,
        [
            Field("Year", "={n}", WHOLE, "periods"),
            Field(
                "Share of ultimate",
                f"=INDEX({_PATTERN},{{periods}})",
                PERCENT_2,
                "pattern",
                total=True,
            ),
            Field(
                "Paid from the reserves",
                '=IF({periods}<period_count,INDEX(ALM_RUNOFF(pattern,reserves),{periods}),"")',
                AMOUNT,
                "loss_flows",
                total=True,
            ),
        ],
        PERIODS,
        "{n}<=period_count",
    )
    page.frozen = (top, 0)
    page.move(top, 5)
    page.chart(
        Chart(
            "column",
            "An accident year's payout",
            "periods",
            {"Share": "pattern"},
            "Year of development (up to 15)",
            "Share of ultimate",
            "0%",
            first=15,
        )
    )
    page.chart(
        Chart(
            "column",
            "The reserves' payout",
            "periods",
            {"Paid": "loss_flows"},
            "Year from now (up to 15)",
            "$000",
            first=15,
        )
    )
