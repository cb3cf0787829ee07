"""Triangles as they are kept, and rolling them forward."""

import datetime as dt

import numpy as np
import pytest
from pytest import approx

from alm_xl.udfs import (
    ALM_ELAPSE,
    ALM_FACTORS,
    ALM_MODDUR,
    ALM_PAYOUT,
    ALM_PV,
    ALM_REAGE,
    ALM_RESERVEFLOWS,
    ALM_TAIL,
    ALM_TRIANGLE,
    ALM_UPRFLOWS,
)
from tests.support.calls import T, assert_refused, column, table_column

ROW = [400, 700, 900, 1000]
STANDARD = [["year", 1, 2, 3], [2021, 100, 150, 165], [2022, 200, 300, ""], [2023, 300, "", ""]]


def aged(ages, rows):
    return [["Year", *ages], *([year, *row] for year, row in enumerate(rows, 2022))]


@pytest.mark.parametrize(
    ("triangle", "unpaid"),
    [
        ([[None, None, 900, 1000], [None, 700, 900], [400, 700], [400]], 1000),
        ([[0, 0, 0, 0], [400, 800, 1000], [400, 800], [400]], 800),
        ([[400, 800, 1000], [400, 800, 1000], [400, 800]], 200),
        (aged([15, 27, 39], [[400, 800, 1000], [400, 800], [400]]), 800),
        (aged([9, 21, 33], [[400, 800, 1000], [400, 800], [400]]), 200 + 750 - 400),
    ],
)
def test_triangles_as_they_are_kept(triangle, unpaid):
    assert sum(column(ALM_RESERVEFLOWS(triangle))) == approx(unpaid)


def test_a_short_diagonal_is_left_out_of_the_factors_and_projected_from_between_them():
    """Each year pays 400, 300, 200, 100, and the newest has run for half a year."""
    triangle = [[*ROW, 1000], [*ROW[:3], 950], [*ROW[:2], 800], [400, 550], [100]]
    assert column(ALM_FACTORS(triangle, diagonal=0.5)) == approx([7 / 4, 9 / 7, 10 / 9])
    assert column(ALM_PAYOUT(triangle, diagonal=0.5)) == approx([0.4, 0.3, 0.2, 0.1])
    assert sum(column(ALM_RESERVEFLOWS(triangle, diagonal=0.5))) == approx(50 + 200 + 450 + 400)
    assert_refused(ALM_PAYOUT(aged([9, 21, 33], T), diagonal=0.5), "#NUM!", "leave it out")


@pytest.mark.parametrize(
    ("data", "amounts"),
    [
        (
            [[y, lag, x] for y, row in enumerate(T, 2021) for lag, x in enumerate(row, 1) if x][
                ::-1
            ],
            None,
        ),
        (
            [
                ["AY", "CY", "Paid"],
                *([y, y + n, x] for y, row in enumerate(T, 2021) for n, x in enumerate(row)),
            ],
            None,
        ),
        ([["Year", 1, 2, 3], [2021, 100, 50, 15], [2022, 200, 100], [2023, 300]], "incremental"),
        (
            [[None, 2021, 2022, 2023], [2021, *T[0]], [2022, 0, 200, 300], [2023, None, None, 300]],
            None,
        ),
        (
            [
                ["Year", 1, 2, 3],
                *([f"AY {y}", *row] for y, row in zip((2023, 2022, 2021), T[::-1], strict=True)),
            ],
            None,
        ),
    ],
)
def test_any_layout_becomes_the_standard_one(data, amounts):
    assert ALM_TRIANGLE(data, amounts) == STANDARD
    assert column(ALM_RESERVEFLOWS(ALM_TRIANGLE(data, amounts))) == approx([180, 45])


def test_single_payments_are_added_up_and_missing_history_stays_blank():
    day = dt.date
    payments = [
        [day(2023, 3, 1), day(2023, 5, 1), 4],
        [day(2023, 3, 1), day(2023, 9, 1), 6],
        [day(2021, 7, 1), day(2022, 1, 9), 3],
    ]
    assert ALM_TRIANGLE(payments, "incremental") == [
        ["year", 1, 2],
        [2021, 0, 3],
        [2022, 0, 0],
        [2023, 10, ""],
    ]
    assert_refused(ALM_TRIANGLE(payments), "#NUM!", '"incremental"')
    assert ALM_TRIANGLE([[2022, 2023, 9], [2023, 2023, 5], [2023, 2024, 8], [2022, 2024, 10]])[
        1
    ] == [2022, "", 9, 10]


def test_no_refusal_advises_zeros_for_history():
    result = ALM_PAYOUT([[100, None, 165], [200, 300], [300]])
    assert_refused(result, "#VALUE!", "clear the amounts before it")
    assert " 0" not in result


def test_the_tail_that_the_evidence_implies():
    assert ALM_TAIL(T) == ALM_TAIL(T, [160, 300, 400]) == 1
    assert ALM_TAIL(T, [198]) == approx(1.2)
    assert ALM_TAIL([[0, 0, 0, 0], *T], [0, 198, 396, 594], 33) == approx(1.2)
    assert_refused(ALM_TAIL(T, [1, 2, 3, 4]), "#VALUE!", "incurred has 4")


def test_a_pattern_at_other_ages_keeps_what_is_paid_by_each():
    assert column(ALM_REAGE([0.4, 0.4, 0.2], 1)) == approx([0.4, 0.4, 0.2])
    assert np.cumsum(column(ALM_REAGE([0.3, 0.4, 0.3], 1, 0.75))) == approx([0.4, 0.775, 1])


@pytest.mark.parametrize("seed", range(10))
def test_rolling_by_no_time_changes_nothing_and_by_a_year_drops_the_first(seed):
    flows = np.random.default_rng(seed).uniform(-10, 100, seed + 2).tolist()
    for years in (0, 1):
        rolled = ALM_ELAPSE(flows, years)
        times, left = table_column(rolled, "time"), table_column(rolled, "flow")
        assert left == [0] * years + flows[years:]
        assert ALM_PV(0.05, left, times) == approx(ALM_PV(0.05, flows[years:], "mid"))


def test_unearned_premium_timed_from_the_policy_term():
    """CAS Exam 6C, spring 2018, question 14."""
    result = ALM_UPRFLOWS(1, 1, [0.25] * 4, 1 / 3 - 0.5)
    flows, times = table_column(result, "flow"), table_column(result, "time")
    assert ALM_PV(0.03, flows, times) == approx(0.9478, abs=5e-5)
    assert ALM_MODDUR(0.03, flows, times) == approx(1.744, abs=5e-4)
    assert_refused(ALM_UPRFLOWS(1, 1, [1], -0.6), "#NUM!", "in the past")


def quarterly_payments(step):
    ages = [step * lag for lag in range(1, 11)]
    return [["year", *ages], [2023, *[10] * 10], [2024, *[10] * 6], [2025, 10, 10]]


@pytest.mark.parametrize("step", [3, 0.25])
def test_payments_by_quarter_leave_each_years_future_blank(step):
    rows = ALM_TRIANGLE(quarterly_payments(step), "incremental")
    assert [row.count("") for row in rows[1:]] == [0, 4, 8]


def test_lags_that_may_count_quarters_are_refused():
    assert_refused(ALM_TRIANGLE(quarterly_payments(1), "incremental"), "#NUM!", "4 ages")
