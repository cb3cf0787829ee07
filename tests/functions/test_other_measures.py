import numpy as np
import pytest
from pytest import approx
from scipy import stats

from alm_xl import udfs
from tests.support.calls import assert_refused, column, table_column

seeds = pytest.mark.parametrize("seed", range(10))


def stream(seed):
    random = np.random.default_rng(seed)
    return random.uniform(1, 100, 15), random.uniform(0.1, 20, 15)


@seeds
def test_horizons(seed):
    flows, times = stream(seed)
    assert udfs.ALM_HORIZON(0.06, flows, times, 7, 2) == approx(
        (flows * 1.03 ** (2 * (7 - times))).sum()
    )
    even = udfs.ALM_BREAKEVEN(0.06, 0.02, flows, times)
    assert udfs.ALM_HORIZON(0.06, flows, times, even) == approx(
        udfs.ALM_HORIZON(0.02, flows, times, even)
    )
    for small in (0, 1e-7):
        assert udfs.ALM_BREAKEVEN(0.06, 0.06 + small, flows, times) == approx(
            udfs.ALM_MACDUR(0.06, flows, times), rel=1e-5
        )


@seeds
def test_with_continuous_compounding_moments_are_derivatives(seed):
    given = ([[1, 0.02], [20, 0.05]], *stream(seed), "continuous")
    first, second, _, dispersion = udfs.ALM_MOMENTS(*given)[1]
    assert (first, second) == approx((udfs.ALM_MODDUR(*given), udfs.ALM_CONVEXITY(*given)))
    assert dispersion == approx(second - first**2)


@seeds
def test_convexity_leaves_an_error_of_the_third_order(seed):
    changes = udfs.ALM_PRICECHANGE(0.05, *stream(seed), [0.001, 0.002])
    small, double = np.subtract(
        table_column(changes, "exact"), table_column(changes, "with convexity")
    )
    assert double / small == approx(8, rel=0.01)


def test_a_zero_shortens_year_for_year():
    assert table_column(udfs.ALM_DRIFT(0.05, 100, 10, [0, 3.5, 10]), "macaulay") == approx(
        [10, 6.5, 0]
    )


def test_the_closed_forms_are_the_limit_of_long_flows():
    flows = 0.3 * 0.7 ** np.arange(200)
    expected = [
        udfs.ALM_MACDUR(0.04, flows, "end"),
        udfs.ALM_MODDUR(0.04, flows, "end"),
        udfs.ALM_EFFDUR(0.04, flows, "end", 0.6),
    ]
    assert udfs.ALM_DECAYDUR(0.04, 0.3, 0.6)[1] == approx(expected)
    assert_refused(udfs.ALM_DECAYDUR(-0.05, 0.02, 0), "#NUM!", "too low")


def test_dividend_duration_is_the_derivative_of_the_price():
    down, middle, up = ((1.05 + 0.6 * d) / (0.04 + 0.4 * d) for d in (-1e-7, 0, 1e-7))
    assert udfs.ALM_DIVIDENDDUR(0.09, 0.05, 0.6) == approx((down - up) / 2e-7 / middle)
    assert_refused(udfs.ALM_DIVIDENDDUR(0.05, 0.06), "#NUM!", "growth is 6.00%")


@pytest.mark.parametrize("changes", [False, True])
def test_regression_agrees_with_scipy(changes):
    response, driver = np.random.default_rng(0).normal(size=(2, 40)).cumsum(axis=1)
    y, x = (np.diff(response), np.diff(driver)) if changes else (response, driver)
    peer = stats.linregress(x[:-2], y[2:])
    expected = [2, len(x) - 2, peer.rvalue, peer.slope, peer.intercept, peer.stderr]
    assert udfs.ALM_REGRESS(response, driver, [0, 2], changes)[2] == approx(expected)


def test_regressions_without_an_answer():
    assert_refused(udfs.ALM_REGRESS([1, 2, 4], [5, 5, 5]), "#NUM!", "driver never varies")
    assert_refused(udfs.ALM_REGRESS([1, 2, 4], [1, 2, 3], 5), "#NUM!", "0 pairs")


def test_a_gamma_fit_recovers_its_distribution():
    exact = stats.gamma.cdf(np.arange(1, 30), 0.511, scale=8.6)
    for tail in ("gamma", "smoothed"):
        assert column(udfs.ALM_PATTERN(exact[:10], tail, 30)) == approx(
            np.diff([0, *exact, 1]), abs=1e-9
        )


def test_a_gamma_fit_settles_where_rounding_cannot_move_it():
    """A change in the last digit of the data is what another processor makes of them."""
    paid = np.array([0.225, 0.486, 0.635, 0.727, 0.785, 0.822, 0.847, 0.867, 0.88, 0.891])
    nudges = 1 + np.random.default_rng(1).integers(-2, 3, (20, len(paid))) * 2.0**-52
    patterns = [column(udfs.ALM_PATTERN(paid * nudge, "smoothed", 30)) for nudge in nudges]
    assert np.ptp(patterns, axis=0).max() < 1e-13


@pytest.mark.parametrize("tail", ["even", "exponential", "gamma"])
def test_a_tail_keeps_the_given_shares(tail):
    pattern = column(udfs.ALM_PATTERN([0.225, 0.486, 0.635, 0.727], tail, 20))
    assert pattern[:4] == approx([0.225, 0.261, 0.149, 0.092])
    assert (len(pattern), sum(pattern)) == (20, approx(1))
    assert min(pattern) > 0


def test_tails_without_a_basis():
    assert_refused(udfs.ALM_PATTERN([0.5, 0.8, 0.8], "exponential", 9), "#NUM!", "does not rise")
    assert_refused(udfs.ALM_PATTERN([0.5, 0.8], "gamma", 9), "#NUM!", "three shares")
    assert_refused(udfs.ALM_FIXEDSHARE([0.5, 0.5], 1, 0.7, 0.4, 1), "#NUM!", "100% or less")


def test_the_immunising_duration_meets_its_target():
    duration = udfs.ALM_IMMUNEDUR(1000, [600, 100], [3, 1], 2.5)
    assert udfs.ALM_SURPLUSDUR(1000, duration, [600, 100], [3, 1]) == approx(2.5)


def test_a_parallel_shift_of_the_curve_is_the_shock_of_other_functions():
    curve, flows = [[1, 0.02], [10, 0.04]], stream(0)
    change = udfs.ALM_PV(udfs.ALM_SHOCKCURVE(curve, "parallel", 0.01), *flows) - udfs.ALM_PV(
        curve, *flows
    )
    assert table_column(udfs.ALM_PRICECHANGE(curve, *flows, 0.01), "exact") == approx([change])
    assert udfs.ALM_SHOCKCURVE(curve, "twist", 0.01, 1) == [[1, 0.02], [10, approx(0.05)]]
    assert_refused(udfs.ALM_SHOCKCURVE(curve, "twist"), "#VALUE!", "size is blank")
