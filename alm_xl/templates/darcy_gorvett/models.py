"""The closed forms of section 4, and Figure 1's model of how a claim becomes fixed."""

from alm_xl.templates.kit.page import Chart
from alm_xl.templates.kit.styles import DECIMAL_3, PERCENT, PERCENT_1
from alm_xl.templates.kit.tables import Field, table
from alm_xl.templates.kit.template import Template

_STEPS = 20


def closed_forms(template: Template) -> None:
    page = template.page(
        "Closed forms",
        "Section 4: a reserve that decays in proportion",
        "Payments fall at year ends, and none is fixed in amount.",
        [36, 12, 50],
    )
    durations = "=INDEX(ALM_DECAYDUR(interest_rate,payout_ratio,decay_link,shock),2,{})".format
    page.line(
        "Present value of a reserve of 1",
        "=payout_ratio/(interest_rate+payout_ratio)",
        DECIMAL_3,
        aside="c / (r + c)",
    )
    page.line("Macaulay duration", durations(1), DECIMAL_3, "decay_macaulay", "(1 + r) / (r + c)")
    page.line("Modified duration", durations(2), DECIMAL_3, "decay_modified", "1 / (r + c)")
    page.line(
        "Effective duration", durations(3), DECIMAL_3, "decay_effective", "Equation 4.9", "answer"
    )


def figure_1(template: Template) -> None:
    page = template.page(
        "Figure 1",
        "Figure 1: how a claim becomes fixed in value",
        "k + (1 - k - m)(t / T)^n; the last m is fixed at settlement.",
        [22, 10, 10, 10, 3, 72],
    )
    top = page.row
    fixed = "=loss_k+(1-loss_k-loss_m)*{progress}^{head}"
    shares = table(
        page,
        [
            Field(
                "Time gone, t / T",
                [step / _STEPS for step in range(_STEPS + 1)],
                PERCENT,
                "progress",
            ),
            Field("=INDEX(shapes,{j})", fixed, PERCENT_1, span=3, heading_format='"n = "0.0'),
        ],
        _STEPS + 1,
    )[1]
    page.move(top - 1, 6)
    curves = {
        name: shares._replace(left=shares.left + i, right=shares.left + i)
        for i, name in enumerate(("Concave: first n", "Linear: second n", "Convex: third n"))
    }
    page.chart(
        Chart(
            "curve",
            "Share fixed in value",
            "progress",
            {**curves},
            "Time to settlement gone",
            "Share fixed",
            "0%",
            "0%",
        )
    )
