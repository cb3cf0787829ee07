"""The kinds beyond fixed-rate bonds, against QuantLib and against arithmetic."""

import datetime as dt
import random

import numpy as np
import pytest
import QuantLib as ql
from pytest import approx

from alm_xl.udfs import ALM_BONDFLOWS, ALM_BONDKEYDUR, ALM_BONDS, ALM_BONDVALUE, ALM_PV
from tests.audit.cases import PROJECTED, of_every_kind, table_of
from tests.support import quantlib
from tests.support.calls import assert_refused, column, table_column

TODAY, CURVE = "2025-01-15", [[0, 0.035], [40, 0.055]]
B = {"maturity": "2030-01-15", "coupon": 0.05, "face": 100, "price": 100, "frequency": 1}


def measured(row, curve=0.05, settlement=TODAY, **options):
    result = ALM_BONDS(settlement, table_of(row), curve, **{"kinds": True} | options)
    assert isinstance(result, list), result
    return dict(zip(*result, strict=True))


def yearly(*rows, heading="flow", **options):
    flows = ALM_BONDFLOWS(TODAY, table_of(*rows), 0.05, period="year", **{"kinds": True} | options)
    return table_column(flows, heading)


def test_without_kinds_such_columns_are_still_the_users_own():
    own = {"kind": "Corporate", "duration": 2, "type": "x", "value": 7, "method": "FIFO", "life": 1}
    assert ALM_BONDS(TODAY, table_of(B | own), 0.04) == ALM_BONDS(TODAY, table_of(B), 0.04)


@pytest.mark.parametrize("seed", range(20))
def test_floaters_match_quantlibs(seed):
    """Fixed until a reset, which for some is the next payment, and priced at a spread."""
    chance, count = random.Random(seed), quantlib.DAY_COUNTS[4]
    today, frequency = dt.date(2025, 1, chance.randint(1, 27)), chance.choice([1, 2, 4, 12])
    maturity = dt.date(chance.randint(2028, 2040), chance.randint(1, 12), chance.randint(1, 27))
    coupon, margin, spread = (chance.uniform(0, most) for most in (0.07, 0.03, 0.03))
    start = ql.Settings.instance().evaluationDate = quantlib.day(today)
    dates = list(quantlib.schedule(today, maturity, frequency))
    reset = [date for date in dates if date > start][chance.choice([0, 0, 1])]

    def handle(shift):
        days = [start, *(date for date in dates if date > start)]
        times = [count.yearFraction(start, date) for date in days]
        factors = [(1.035 + t / 2000 + shift) ** -t for t in times]
        return ql.YieldTermStructureHandle(ql.DiscountCurve(days, factors, count))

    def bond(shock):
        tenor, calendar = ql.Period(12 // frequency, ql.Months), ql.NullCalendar()
        index = ql.IborIndex(
            "index",
            tenor,
            0,
            ql.USDCurrency(),
            calendar,
            ql.Unadjusted,
            False,
            count,
            handle(shock),
        )
        fixed, floating = (
            ql.Schedule(part)
            for part in ([d for d in dates if d <= reset], [d for d in dates if d >= reset])
        )
        leg = ql.FixedRateLeg(fixed, count, [100], [coupon], ql.Unadjusted)
        leg += ql.IborLeg([100], floating, index, count, ql.Unadjusted, spreads=[margin])
        result = ql.Bond(0, calendar, dates[0], leg)
        result.setPricingEngine(ql.DiscountingBondEngine(handle(shock + spread)))
        return result

    row = {"kind": "floater", "maturity": maturity, "coupon": coupon, "face": 100, "margin": margin}
    row |= {
        "price": bond(0).cleanPrice(),
        "frequency": frequency,
        "basis": 4,
        "reset date": reset.ISO(),
    }
    assert measured(row, CURVE, today)["spread"] == approx(spread, abs=1e-10)
    ours = column(ALM_BONDVALUE(today, table_of(row), CURVE, [-0.02, 0, 0.02], kinds=True))
    assert ours == approx([bond(shock).dirtyPrice() for shock in (-0.02, 0, 0.02)], abs=1e-8, rel=0)


@pytest.mark.parametrize("seed", range(200))
def test_odd_first_coupons_and_ex_dividend_bonds_match_quantlibs(seed):
    chance = random.Random(seed)
    frequency, basis = chance.choice([1, 2, 4]), chance.choice([0, 1, 4])
    maturity = dt.date(chance.randint(2030, 2050), chance.randint(1, 12), chance.randint(1, 27))
    issue = dt.date(2025, chance.randint(1, 12), chance.randint(1, 27))
    regular = [d for d in quantlib.schedule(issue, maturity, frequency) if d > quantlib.day(issue)]
    first, is_ex = regular[seed % 2], seed % 5 == 0
    room = first - quantlib.day(issue)
    today = first - chance.randint(1, min(room, 6) if is_ex else room)
    today += today.dayOfMonth() == 31 and today + 1 < first
    coupon, rate, count = (
        chance.uniform(0.01, 0.09),
        chance.uniform(0.01, 0.08),
        quantlib.DAY_COUNTS[basis],
    )
    calendar, tenor = ql.NullCalendar(), ql.Period(12 // frequency, ql.Months)
    dates = ql.Schedule(
        quantlib.day(issue),
        quantlib.day(maturity),
        tenor,
        calendar,
        ql.Unadjusted,
        ql.Unadjusted,
        ql.DateGeneration.Backward,
        False,
        first,
    )
    ex = {"exCouponPeriod": ql.Period(7, ql.Days), "exCouponCalendar": calendar} if is_ex else {}
    bond = ql.FixedRateBond(0, 100, dates, [coupon], count, ql.Unadjusted, **ex)
    row = {
        "maturity": maturity,
        "coupon": coupon,
        "face": 100,
        "yield": rate,
        "frequency": frequency,
    }
    row |= {"basis": basis, "issue date": issue, "first coupon": first.ISO()}
    row["accrued"] = min(bond.accruedAmount(today), -1e-12) if is_ex else None
    ours, theirs = (
        measured(row, settlement=today.ISO()),
        ql.InterestRate(rate, count, ql.Compounded, frequency),
    )
    assert ours["accrued"] == approx(bond.accruedAmount(today), abs=1e-10)
    assert ours["clean"] == approx(
        ql.BondFunctions.cleanPrice(bond, theirs, today), abs=1e-8, rel=0
    )
    assert ours["modified"] == approx(
        ql.BondFunctions.duration(bond, theirs, ql.Duration.Modified, today), abs=1e-8
    )


def test_a_short_first_coupon_accrues_from_issue():
    row = {"maturity": "2029-09-30", "coupon": 0.09, "face": 100, "price": 100}
    assert measured(row, settlement="2023-06-30")["accrued"] == approx(2.25)
    assert measured(row | {"issue date": "2023-04-10"}, settlement="2023-06-30")[
        "accrued"
    ] == approx(2)
    assert measured(row | {"issue date": "2023-04-10"}) == measured(row)


def test_a_floater_at_its_own_margin_has_the_duration_of_its_next_payment():
    floater = measured(B | {"kind": "floater"})
    assert floater["modified"] == approx(1 / 1.05)
    assert floater["effective"] == approx((105 / 1.04 - 105 / 1.06) / 2)
    assert yearly(B | {"kind": "floater"}, shock=0.02) == approx([5, 7, 7, 7, 107])
    keys = ALM_BONDKEYDUR(TODAY, table_of(B | {"kind": "floater"}), 0.05, [1, 5], kinds=True)
    assert column(keys) == approx([floater["effective"], 0])


@pytest.mark.parametrize("more", [{"reset date": "2029-01-15"}, {}])
def test_with_no_margin_a_fixed_to_floating_bond_is_repaid_at_its_reset(more):
    assert yearly(B | {"kind": "fixed-to-floating"} | more) == approx([5, 5, 5, 105])


def test_an_indexed_bond_moves_with_real_rates():
    zero = B | {"kind": "indexed", "coupon": 0, "price": 100 / 1.02**5}

    def value(link):
        return ALM_BONDVALUE(TODAY, table_of(zero), 0.05, 0.01, kinds=True, inflation_link=link)

    assert [value(0), value(0.4)] == approx([100 / 1.03**5, 100 * (1.004 / 1.03) ** 5])


def test_a_perpetual_has_a_duration_of_one_over_its_yield():
    perpetual = measured(B | {"kind": "perpetual", "maturity": None, "coupon": 0.06, "price": 75})
    assert [perpetual["yield"], perpetual["modified"]] == approx([0.08, 12.5], rel=1e-4)


def test_cash_and_what_is_set_aside_keep_their_value():
    rows = B, {"kind": "cash", "value": -20}, B | {"method": "Set Aside", "coupon": "?", "price": 1}
    value = ALM_BONDVALUE(TODAY, table_of(*rows), 0.05, 0.03, kinds=True)
    assert value == approx(ALM_PV(0.08, [5, 5, 5, 5, 105], "end") - 19)
    assert yearly(*rows) == approx([5 - 19, 5, 5, 5, 105])
    assert yearly(*rows, weights="cash")[0] == approx(5 - 20)


@pytest.mark.parametrize("life", [0.5, 1.3, 2.5, 4, 5, 9])
def test_principal_is_repaid_at_the_average_life(life):
    flows = ALM_BONDFLOWS(
        TODAY, table_of(B | {"kind": "abs", "life": life, "frequency": 12}), kinds=True
    )
    principal = table_column(flows, "principal")
    assert sum(principal) == approx(100)
    assert np.average(table_column(flows, "time"), weights=principal) == approx(
        min(life, 5), abs=0.005
    )


def test_a_table_of_kinds_replaces_a_default():
    row = B | {"kind": "clo"}
    own = measured(row, kinds=[["Kind", "Default", "Floats"], ["CLO", 2, "no"]])
    assert own == measured(row | {"kind": "abs", "life": 2}) | {"kind": "clo", "method": "assumed"}


def test_a_vendors_duration_and_convexity_are_those_shown_and_those_in_the_flows():
    row = B | {"duration": 2, "convexity": -80}
    bond = measured(row)
    assert [bond["modified"], bond["effective"], bond["effective convexity"]] == approx([2, 2, -80])
    assert ALM_PV(0.07, yearly(row, shock=0.02), "end") == approx(100 * (1 - 0.04 - 0.016))
    assert yearly(row, shock=0.02, weights="cash") == approx([5, 5, 5, 5, 105])
    assert measured(row | {"method": "modelled"}) == measured(B)


def test_a_vendors_flows_are_interpolated_between_its_moves():
    projected = [
        ["id", "move", "date", "principal", "interest"],
        ["x", 0, "2026-01-15", 100, 10],
        ["x", 0, "2027-01-15", 100, 5],
        ["x", -0.02, "2026-01-15", 200, 10],
    ]
    lots = B | {"id": "X", "face": 150}, B | {"id": "x", "face": 50}
    for shock, flows in {0.01: [110, 105], -0.005: [135, 78.75], -0.05: [210, 0]}.items():
        assert yearly(*lots, shock=shock, projected=projected) == approx(flows)


def test_a_pool_responds_along_the_s_curve():
    pool = {"maturity": "2050-01-15", "coupon": 0.06, "face": 100, "price": 100, "psa": 150}
    # At 5%, refinancing is 0.2406 + 0.1389 atan(0.6607) = 0.32170; at 6% it is 0.17294.
    rate = 0.09 * 0.32170 / 0.17294
    scheduled = (1 - 1.005**-288) / (1 - 1.005**-300)
    first_year = yearly(pool, heading="principal", shock=-0.01, mortgage_rate=0.06)[0]
    assert first_year == approx(100 * (1 - scheduled * (1 - rate)), abs=0.002)


def test_a_pool_far_below_the_mortgage_rate_hardly_responds():
    pool = {"maturity": "2051-06-01", "coupon": 0.02, "face": 100, "price": 81, "psa": 90}
    on_s_curve = measured(pool, 0.042, "2025-12-15", mortgage_rate=0.062)
    assert on_s_curve["effective"] == approx(7, abs=0.35)
    assert measured(pool, 0.042, "2025-12-15")["effective"] > on_s_curve["effective"] + 1


def test_key_rates_of_every_kind_sum_to_the_effective_duration():
    table, options = of_every_kind(), {"kinds": True, "inflation_link": 0.4, "projected": PROJECTED}
    result = ALM_BONDS(45747, table, CURVE, **options)
    mean = np.average(table_column(result, "effective"), weights=table_column(result, "value"))
    assert sum(column(ALM_BONDKEYDUR(45747, table, CURVE, [1, 3, 10], **options))) == approx(mean)


@pytest.mark.parametrize(
    ("change", "phrase"),
    [
        ({"kind": "muni"}, "use one of bond, bill"),
        ({"method": "supplied"}, "give a duration, a life or projected flows"),
        ({"method": "assumed"}, "have a default"),
        ({"kind": "pool", "method": "modelled", "frequency": 12}, "make the method assumed"),
        ({"kind": "equity", "price": None}, "give its market value"),
        ({"first coupon": "2026-01-15"}, "issue date is blank"),
        ({"reset date": "2031-01-15"}, "up to maturity"),
        ({"price": None, "value": -5}, "set the holding aside"),
        ({"margin": 1.5}, "did you mean 1.5%?"),
    ],
)
def test_one_bad_holding_is_named_by_row(change, phrase):
    result = ALM_BONDS(TODAY, table_of(B, B | change), kinds=True)
    assert_refused(result, result.split()[0], "holdings row 3", phrase)


def test_projected_flows_that_cannot_be_used_are_refused():
    def refusal(*flow, kinds=True):
        return ALM_BONDS(
            TODAY, table_of(B | {"id": "x"}), kinds=kinds, projected=[PROJECTED[0], list(flow)]
        )

    assert_refused(refusal("y", 0, "2026-01-15", 1, 1), "#VALUE!", "no holding has that id")
    assert_refused(refusal("x", 0.01, "2026-01-15", 1, 1), "#NUM!", "a move of 0")
    assert_refused(refusal("x", 0, "2031-01-15", 100, 1), "#NUM!", "as late as")
    assert_refused(refusal("x", 0, "2026-01-15", 1, 1, kinds=False), "#VALUE!", "set kinds to TRUE")
    assert_refused(
        ALM_BONDFLOWS(TODAY, table_of(B | {"kind": "floater"}), kinds=True),
        "#VALUE!",
        "curve is blank",
    )
