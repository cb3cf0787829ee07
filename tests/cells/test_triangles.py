import datetime as dt

import pytest
from pytest import approx

from alm_xl.udfs import ALM_RESERVEFLOWS
from tests.support.calls import T, assert_refused, column


def labelled(top=None, side=None, corner=None, body=T):
    rows = [[label, *row] for label, row in zip(side, body, strict=True)] if side else body
    return [[corner] * bool(side) + top, *rows] if top else rows


YEARS = [2021, 2022, 2023]


@pytest.mark.parametrize(
    "triangle",
    [
        T,
        [[100, 150, 165], [200, 300], [300]],
        labelled([12, 24, 36], YEARS),
        labelled([12, 24, 36], YEARS, corner=0),
        labelled([1, 2, 3], [1, 2, 3], corner="Year"),
        labelled([0, 1, 2], ["AY21", "AY22", "AY23"], corner="Year"),
        labelled(["12 months", "24 months", "36 months"], YEARS, corner="Year"),
        labelled([12, 24, 36], [20231, 20232, 20233]),
        labelled([12, 24, 36]),
        labelled(["12m", "24m", "36m"]),
        labelled(side=YEARS),
        labelled(side=["2021", "2022", "2023"]),
        labelled(side=["2021/22", "2022/23", "2023/24"]),
        labelled(side=["2023Q1", "2023Q2", "2023Q3"]),
        labelled(side=[1, 2, 3]),
        labelled(side=[21, 22, 23]),
        labelled(side=[202311, 202312, 202401]),
        labelled(side=[1, 2, 3], body=labelled(side=YEARS)),
        [[None, "Age"], *labelled([12, 24, 36], YEARS, corner="Year")],
        labelled(side=[dt.datetime(year, 12, 31) for year in YEARS]),
        [*labelled([12, 24, 36, 48, 60], YEARS), [2024], [2025]],
    ],
)
def test_labels_change_nothing(triangle):
    assert column(ALM_RESERVEFLOWS(triangle)) == approx([180, 45])


def test_small_amounts_are_not_taken_for_labels():
    assert column(ALM_RESERVEFLOWS([[1, 1.5, 1.65], [2, 3], [3]])) == approx([1.8, 0.45])
    assert column(ALM_RESERVEFLOWS([[1, 2, 3], [2, 4], [3]])) == approx([5, 3])


def test_any_rectangle():
    assert column(ALM_RESERVEFLOWS([[10, 15, 16.5], *T])) == approx([180, 45])
    assert column(ALM_RESERVEFLOWS(T[:2])) == approx([30])


def test_half_yearly_columns_for_accident_years():
    triangle = labelled([6, 12, 18, 24], [2022, 2023], body=[[10, 20, 30, 33], [20, 40]])
    assert column(ALM_RESERVEFLOWS(triangle)) == approx([20, 6])


@pytest.mark.parametrize(
    ("triangle", "code", "phrase"),
    [
        ([[100, 150, 165], [200, "#N/A"], [300]], "#N/A", "triangle row 2, column 2"),
        ([[100, 150, 165], [200, 300, 0], [300, 0, 0]], "#NUM!", "future cells filled with 0"),
        ([[100, 150, 165], [200, 300, 300], [300, 300, 300]], "#NUM!", "the latest amounts"),
        ([[100, 150, 165], [200, 300, 330], [300, 450, 495]], "#NUM!", "nothing is left to pay"),
        ([[100, 50, 15], [200, 100], [300]], "#NUM!", "give cumulative amounts"),
        (
            [[10, 30, 25, 15, 6], [11, 33, 26, 14], [12, 35, 30], [12, 36], [13]],
            "#NUM!",
            "cumulative",
        ),
        ([[100, 150, 165], [200], [300]], "#NUM!", "ragged"),
        ([[100, 150, 165], [200, 300, 310], [300]], "#NUM!", "ragged"),
        ([[100, None, 165], [200, 300], [300]], "#VALUE!", "row 1, column 2 is blank"),
        ([[100, "n/a", 165], [200, 300], [300]], "#VALUE!", 'row 1, column 2 is "n/a"'),
        ([[100, 150, 165], [None, 200, 300], [None, None, 300]], "#VALUE!", "first column"),
        (T[::-1], "#NUM!", "oldest year first"),
        (labelled([12, 24, 36], YEARS[::-1]), "#NUM!", "oldest accident year on top"),
        (labelled([12, 24, 30], YEARS), "#NUM!", "part of a period"),
        (labelled([24, 36, 48], YEARS), "#NUM!", "one whole period"),
        (
            [["Year", "Age", "Paid"], [2022, 1, 5], [2022, 2, 9], [2023, 1, 5]],
            "#VALUE!",
            "ALM_TRIANGLE",
        ),
        (labelled(YEARS, YEARS), "#NUM!", "by age"),
        ([*labelled(side=YEARS), ["Total", 600, 450, 165]], "#VALUE!", "total row"),
        ([*T, [600, 450, 165]], "#NUM!", "totals"),
        ([[12, 24, 36, 48], *T], "#VALUE!", "ages or amounts"),
        (labelled(side=["Prior", 2022, 2023]), "#VALUE!", "different ages"),
        (
            labelled(["Premium", 12, 24, 36], YEARS, "Year", labelled(side=[210, 420, 600])),
            "#VALUE!",
            'row 1, column 2 is "Premium"',
        ),
        (
            [[50, 32, 26, 9, 17], [1, 42, 11, 53], [34, 56, 49], [57, 59], [11]],
            "#NUM!",
            "cumulative",
        ),
        ([[0, 0], [0]], "#NUM!", "all zero"),
        ([100, 200], "#VALUE!", "two or more"),
    ],
)
def test_what_would_project_wrongly_is_refused(triangle, code, phrase):
    assert_refused(ALM_RESERVEFLOWS(triangle), code, phrase)
