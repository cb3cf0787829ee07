"""Bonds against QuantLib and LibreOffice. docs/bonds.md gives the differences of convention."""

import calendar
import datetime as dt
import itertools
import random
from typing import NamedTuple

import numpy as np
import openpyxl
import pytest
import QuantLib as ql

from alm_xl.udfs import ALM_BONDS, ALM_BONDVALUE, ALM_SPOTCURVE
from tests.support import quantlib
from tests.support.calls import column
from tests.support.office import recalculated

MEASURES = ["clean", "accrued", "macaulay", "modified", "convexity"]


class Bond(NamedTuple):
    settlement: dt.date
    maturity: dt.date
    coupon: float
    rate: float
    frequency: int
    basis: int

    def ours(self, price=None):
        quote = {"yield": self.rate} if price is None else {"price": price}
        terms = {"maturity": self.maturity, "coupon": self.coupon, "face": 100, **quote}
        terms |= {"frequency": self.frequency, "basis": self.basis}
        result = ALM_BONDS(self.settlement, [list(terms), list(terms.values())])
        assert isinstance(result, list), (self, result)
        return dict(zip(*result, strict=True))

    def coupon_dates(self):
        """The last one on or before settlement, and all after it."""
        dates = list(quantlib.schedule(self.settlement, self.maturity, self.frequency))
        return dates[sum(date <= quantlib.day(self.settlement) for date in dates) - 1 :]


def random_bonds(seed):
    chance = random.Random(seed)

    def date(start, days):
        found = start + dt.timedelta(chance.randrange(days))
        last = calendar.monthrange(found.year, found.month)[1]
        return found.replace(day=last) if chance.random() < 0.25 else found

    while True:
        settlement = date(dt.date(2020, 1, 1), 3000)
        maturity = date(settlement + dt.timedelta(5), chance.choice([400, 4000, 12000]))
        coupon = chance.choice([0, *[round(chance.uniform(0, 0.1), 5)] * 6])
        rate, frequency = chance.uniform(-0.005, 0.11), chance.choice([1, 2, 2, 4])
        bond = Bond(settlement, maturity, coupon, rate, frequency, chance.randrange(5))
        if maturity.year - settlement.year < 20 or 0.01 < rate < 0.08:
            yield bond


def has_level_coupons(bond):
    """QuantLib sizes each coupon by its day count, where Excel pays the same each time."""
    dates, count = bond.coupon_dates(), quantlib.DAY_COUNTS[bond.basis]
    days = {count.dayCount(start, end) for start, end in itertools.pairwise(dates)}
    return bond.basis == 1 or (bond.basis in (0, 4) and days == {360 // bond.frequency})


def counts_from_february_to_a_31st(bond):
    last = bond.coupon_dates()[0]
    from_february = last.month() == 2 and ql.Date.isEndOfMonth(last)
    return bond.basis == 0 and from_february and bond.settlement.day == 31


def test_2000_bonds_that_quantlib_treats_as_excel_does():
    alike = (
        bond
        for bond in random_bonds(1)
        if len(bond.coupon_dates()) > 2
        and has_level_coupons(bond)
        and not counts_from_february_to_a_31st(bond)
    )
    for bond in itertools.islice(alike, 2000):
        ours, theirs = bond.ours(), quantlib.measures(*bond)
        assert [ours[name] for name in MEASURES[:2]] == pytest.approx(theirs[:2], abs=1e-8, rel=0)
        assert [ours[name] for name in MEASURES[2:]] == pytest.approx(theirs[2:], abs=1e-6, rel=0)
        assert bond.ours(theirs[0])["yield"] == pytest.approx(bond.rate, abs=1e-10)


def test_2000_bonds_of_every_kind_with_excels_conventions_given_to_quantlib():
    """QuantLib counts the days and discounts; level coupons and simple last interest are imposed."""
    for bond in itertools.islice(random_bonds(2), 2000):
        dates, count = bond.coupon_dates(), quantlib.DAY_COUNTS[bond.basis]
        days = count.dayCount(dates[0], quantlib.day(bond.settlement))
        days += counts_from_february_to_a_31st(bond)
        period = {1: dates[1] - dates[0], 3: 365 / bond.frequency}.get(
            bond.basis, 360 / bond.frequency
        )
        times = (np.arange(1, len(dates)) - days / period) / bond.frequency
        flows = np.full(len(times), 100 * bond.coupon / bond.frequency)
        accrued, flows[-1] = flows[0] * days / period, flows[-1] + 100

        def dirty(rate, flows=flows, times=times, frequency=bond.frequency, count=count):
            kind = ql.Compounded if len(times) > 1 else ql.Simple
            rate = ql.InterestRate(rate, count, kind, frequency)
            if len(times) == 1:
                return flows[0] / (1 + (rate.compoundFactor(1.0) - 1) * times[0])
            return flows @ [rate.discountFactor(t + 1) / rate.discountFactor(1.0) for t in times]

        far_down, down, price, up, far_up = (dirty(bond.rate + 2e-4 * k) for k in range(-2, 3))
        ours = bond.ours()
        assert ours["clean"] == pytest.approx(price - accrued, abs=1e-8, rel=0), bond
        slope = (8 * (down - up) - (far_down - far_up)) / (12 * 2e-4)
        bend = (16 * (down + up) - (far_down + far_up) - 30 * price) / (12 * 2e-4**2)
        assert ours["modified"] == pytest.approx(slope / price, abs=1e-6, rel=0), bond
        assert ours["convexity"] == pytest.approx(bend / price, abs=1e-6, rel=0), bond


@pytest.mark.conformance
def test_2000_bonds_against_libreoffices_price_and_yield(tmp_path):
    bonds = list(itertools.islice((b for b in random_bonds(3) if b.rate > 0.001), 2000))
    book = openpyxl.Workbook()
    for row, bond in enumerate(bonds, start=1):
        dates, terms = f"A{row},B{row}", f"E{row},F{row}"
        book.active.append(
            [
                *bond,
                f"=PRICE({dates},C{row},D{row},100,{terms})",
                f"=YIELD({dates},C{row},G{row},100,{terms})",
                *(
                    f"={name}({dates},{terms})"
                    for name in ("COUPDAYBS", "COUPDAYSNC", "COUPDAYS", "COUPNUM")
                ),
            ]
        )
    book.save(tmp_path / "bonds.xlsx")
    sheet = openpyxl.load_workbook(recalculated(tmp_path / "bonds.xlsx")[0], data_only=True).active
    unadjusted = 0
    for bond, row in zip(bonds, sheet.values, strict=True):
        price, their_yield, gone, to_come, period, payments = row[6:]
        ours, growth = bond.ours(), 1 + bond.rate / bond.frequency
        coupon = 100 * bond.coupon / bond.frequency
        dirty, left = price + coupon * gone / period, 1 - gone / period
        # LibreOffice counts the days to come itself, and compounds in the last period too.
        dirty *= growth ** (to_come / period - left)
        dirty *= growth**left / (1 + (growth - 1) * left) if payments == 1 else 1
        assert ours["dirty"] == pytest.approx(dirty, abs=1e-8, rel=0), bond
        if payments > 1 and gone + to_come == period:
            unadjusted += 1
            assert ours["clean"] == pytest.approx(price, abs=1e-8, rel=0), bond
            assert bond.ours(price)["yield"] == pytest.approx(their_yield, abs=1e-8), bond
    assert unadjusted > 900


@pytest.mark.parametrize(
    ("years", "call_after", "coupon", "call_price", "volatility", "reversion", "frequency"),
    [
        (10, 3, 0.05, 100, 0.01, 0.03, 2),
        (30, 10, 0.055, 100, 0.01, 0.03, 2),
        (20, 5, 0.07, 102, 0.015, 0.1, 2),
        (5, 1, 0.04, 100, 0.02, 0.001, 4),
        (15, 1, 0.045, 101, 0.005, 0.05, 1),
    ],
)
def test_callable_values_match_quantlibs_hull_white_tree(
    years, call_after, coupon, call_price, volatility, reversion, frequency
):
    today, count = dt.date(2025, 1, 15), quantlib.DAY_COUNTS[4]
    maturity, first_call = dt.date(2025 + years, 4, 15), dt.date(2025 + call_after, 4, 15)
    curve = [[0, 0.035], [40, 0.055]]
    ql.Settings.instance().evaluationDate = quantlib.day(today)
    bond = quantlib.callable_bond(today, maturity, coupon, first_call, call_price, frequency)

    def dirty(shock):
        points = [quantlib.day(today) + ql.Period(month, ql.Months) for month in range(481)]
        factors = [(1.035 + shock + month / 24000) ** (-month / 12) for month in range(481)]
        handle = ql.YieldTermStructureHandle(ql.DiscountCurve(points, factors, count))
        model = ql.HullWhite(handle, reversion, volatility)
        bond.setPricingEngine(ql.TreeCallableFixedRateBondEngine(model, 600))
        return bond.dirtyPrice()

    shocks, theirs = [-0.02, 0.02], dirty(0)
    holdings = [
        ["maturity", "coupon", "face", "price", "frequency", "call date", "call price"],
        [maturity, coupon, 100, theirs - bond.accruedAmount(), frequency, first_call, call_price],
    ]
    headings, row = ALM_BONDS(today, holdings, curve, None, volatility, reversion)
    # Priced by QuantLib, the bond has no spread if the models agree.
    spread = row[headings.index("spread")]
    ours = column(
        ALM_BONDVALUE(
            today, holdings, curve, [s - spread for s in [0, *shocks]], volatility, reversion
        )
    )
    assert ours == pytest.approx([theirs, *map(dirty, shocks)], abs=0.05, rel=0)


def test_spot_rates_match_quantlibs_bootstrap():
    today, count = ql.Date(15, 1, 2025), quantlib.DAY_COUNTS[4]
    ql.Settings.instance().evaluationDate = today
    years, rates = [0.5, 1, 2, 5, 10, 30], [0.055, 0.052, 0.047, 0.044, 0.046, 0.05]
    helpers = []
    for half in range(1, 61):
        end = today + ql.Period(6 * half, ql.Months)
        dates = ql.MakeSchedule(today, end, ql.Period(6, ql.Months))
        coupon, par = np.interp(half / 2, years, rates), ql.QuoteHandle(ql.SimpleQuote(100))
        helpers.append(ql.FixedRateBondHelper(par, 0, 100, dates, [coupon], count, ql.Unadjusted))
    theirs = ql.PiecewiseLogLinearDiscount(today, helpers, count)
    ours = ALM_SPOTCURVE([years, rates])
    assert len(ours) == 60
    for time, spot in ours:
        assert (1 + spot) ** -time == pytest.approx(theirs.discount(time), abs=1e-10)
