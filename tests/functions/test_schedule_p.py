"""Every triangle of the CAS Loss Reserve Database."""

import math
import warnings

import chainladder
import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.worksheet.formula import ArrayFormula
from pytest import approx

from alm_xl.udfs import ALM_FACTORS, ALM_PAYOUT, ALM_RESERVEFLOWS
from tests.support.books import refreshed
from tests.support.calls import assert_refused, column
from tests.support.schedule_p import CLRD, paid_triangles, plain_factors, plain_payments

STATE_FARM_AUTO = (1767, "ppauto")
FALLS_BY_A_QUARTER = (17299, "comauto")  # from 4 to 3, so it is taken for payments by period


@pytest.fixture(scope="module")
def peer():
    return chainladder.Triangle(
        pd.read_csv(CLRD),
        origin="AccidentYear",
        development="DevelopmentYear",
        index=["GRCODE", "LOB"],
        columns="CumPaidLoss",
        cumulative=True,
    )


def test_each_agrees_with_a_plain_calculation_or_is_refused_by_name():
    assert len(paid_triangles()) == 779
    for key, triangle in paid_triangles().items():
        pattern, payments = ALM_PAYOUT(triangle), ALM_RESERVEFLOWS(triangle)
        factors = plain_factors(triangle)
        if factors is None or key == FALLS_BY_A_QUARTER:
            for result in (pattern, payments):
                assert_refused(result, "#NUM!", "triangle ")
                assert any(
                    cause in result for cause in ("all zero", "no positive factor", "falls")
                ), key
            continue
        paid = [1 / math.prod(factors[age:]) for age in range(len(factors) + 1)]
        assert np.cumsum(column(pattern)) == approx(paid), key
        assert column(payments) == approx(plain_payments(triangle, factors), abs=1e-6), key


@pytest.mark.parametrize("average", ["volume", "simple"])
@pytest.mark.parametrize("latest", [None, 3])
def test_agrees_with_chainladder_where_no_cell_is_zero(peer, average, latest):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        developed = chainladder.Development(average=average, n_periods=latest or -1).fit_transform(
            peer
        )
        model = chainladder.Chainladder().fit(developed)
        squares = model.full_triangle_.set_backend("numpy").values[:, 0, :, :10]
    compared = 0
    for key, square in zip(map(tuple, peer.index.values), squares, strict=True):
        triangle = paid_triangles()[int(key[0]), key[1]]
        amounts = [amount for row in triangle for amount in row if amount is not None]
        result = ALM_RESERVEFLOWS(triangle, ALM_PAYOUT(triangle, average, latest=latest))
        if 0 in amounts or (min(amounts) < 0 and isinstance(result, str)):
            continue
        steps = np.diff(square, axis=1)
        expected = [sum(steps[y, 9 - y + k] for y in range(k + 1, 10)) for k in range(9)]
        assert column(result) == approx(expected, rel=1e-8, abs=1e-6), key
        compared += 1
    assert compared > 300


@pytest.mark.parametrize("curve", ["exponential", "inverse_power"])
def test_fitted_tails_agree_with_chainladder(peer, curve):
    one = peer[(peer["GRCODE"] == STATE_FARM_AUTO[0]) & (peer["LOB"] == STATE_FARM_AUTO[1])]
    tail = chainladder.TailCurve(curve, extrap_periods=100).fit(one).tail_.values[0, 0]
    pattern = column(ALM_PAYOUT(paid_triangles()[STATE_FARM_AUTO], "volume", curve))
    assert 1 / sum(pattern[:10]) == approx(tail, rel=1e-8)


def test_from_triangle_to_charge_in_a_workbook_from_another_library(tmp_path):
    triangle = paid_triangles()[STATE_FARM_AUTO]
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Data"
    sheet.append(["Year", *range(12, 121, 12)])
    for year, row in enumerate(triangle, start=1988):
        sheet.append([year, *row])
    sheet["M1"] = ArrayFormula("M1:M9", "=ALM_RESERVEFLOWS(A1:K11)")
    sheet["N1"] = '=ALM_RBCCHARGE(0.05,0.02,2E7,8,1.35E7,M1:M30,"mid")'
    book.save(tmp_path / "own.xlsx")

    result, values = refreshed(tmp_path / "own.xlsx")

    assert column(ALM_FACTORS(triangle)) == approx(plain_factors(triangle))
    payments = plain_payments(triangle, plain_factors(triangle))
    booked, shocked = (
        sum(p / (1 + r) ** (t + 0.5) for t, p in enumerate(payments)) for r in (0.05, 0.07)
    )
    assert result.exit_code == 0
    assert values["N1"].value == approx((1.35e7 - 2e7 / 1.07**8) - (booked - shocked))
