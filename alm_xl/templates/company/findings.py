"""What a reader should know about the data before relying on the study."""

from alm_xl.engine.findings import OPEN_END
from alm_xl.readers.company import Company
from alm_xl.templates.kit.page import Text
from alm_xl.templates.kit.styles import WHOLE
from alm_xl.templates.kit.tables import Field, table
from alm_xl.templates.kit.template import Template


def add(template: Template, company: Company, keys: list[str]) -> None:
    page = template.page(
        "Findings",
        "Findings on the data",
        "None stops the study, but each can move its results.",
        [96, 10],
    )

    def lines(test: str) -> str:
        return "=" + "+".join(f"IF({test.replace('@', key)},1,0)" for key in keys)

    live = {
        "Lines still being paid at the triangle's last age, but given no tail: their duration is understated": lines(
            f'AND(OR(@_tail_used="none",@_tail_used=1),COUNTIF(@_remarks,"{OPEN_END}")>0)'
        ),
        "Lines with other findings on their triangle, listed on their own sheet": lines(
            f'COUNT(@_found)>COUNTIF(@_remarks,"{OPEN_END}")'
        ),
        "Lines whose triangle projects no payments, or net recoveries": lines(
            "AND(@_is_own,@_indicated<=0)"
        ),
        "Lines whose booked reserves are under half, or over twice, the chain ladder's": lines(
            "OR(@_scale<0.5,@_scale>2)"
        ),
        "Lines with no booked reserves whose projection is over twice incurred less paid": lines(
            'AND(@_booked="",COUNT(@_by_year)=0,COUNT(@_incurred)=COUNT(@_latest),'
            "@_indicated>2*MAX(0,SUM(@_incurred)-SUM(@_latest)))"
        ),
        "The triangles are gross, and nothing is ceded: any reinsurance recoverable is left out": (
            '=IF(AND(loss_basis="gross",SUM(ceded_flows)=0),1,0)'
        ),
        "Holdings without a book value, for which the capital charge uses market value": (
            '=COUNT(bond_values)-COUNT(held_book)-SUMPRODUCT((held_kind="cash")*(held_book=""))'
        ),
        "Plain bonds priced more than 5% above, or 2% below, the curve: check price, coupon and call terms": (
            '=SUMPRODUCT((bond_kinds="bond")*ISNUMBER(bond_spreads)*((bond_spreads>0.05)+(bond_spreads<-0.02)))'
        ),
        "Holdings are worth under a fifth of, or over twenty times, the loss payments: check the units": (
            "=IF(OR(5*bond_value<SUM(loss_flows),bond_value>20*SUM(loss_flows)),1,0)"
        ),
        "Surplus is negative, so the sign of its duration is reversed": "=IF(surplus_value<0,1,0)",
    }
    page.heading("Tested live")
    table(
        page,
        [
            Field("Test", list(live), style="text"),
            Field("Found", list(live.values()), WHOLE, "live_findings"),
        ],
        len(live),
    )
    for title, notes in (
        ("Found when the files were read", company.findings),
        ("How the files were read", company.readings),
    ):
        if notes:
            page.heading(title)
        for note in notes:
            page.note(Text(note), "text")
