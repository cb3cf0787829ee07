"""Figures are EIOPA's: its curves of 2025-12-31, and its example of the method of 2027."""

import numpy as np
import pytest
import QuantLib as ql

from alm_xl.cells.errors import CellError
from alm_xl.functions import CATALOGUE
from alm_xl.templates.kit.inputs import numbers
from tests.audit.cases import MODEL, kinds, of_every_kind

EXTRAPOLATE, SPOTCURVE, SHOCKCURVE, BONDVALUE, ROLLFORWARD = (
    CATALOGUE[f"ALM_{name}"]
    for name in ("EXTRAPOLATE", "SPOTCURVE", "SHOCKCURVE", "BONDVALUE", "ROLLFORWARD")
)
# Alpha; the liquid rates; and those at 60, 80, 100 and 150 years, in tenths of a basis point.
PUBLISHED = {
    "Euro": (
        0.073632,
        "2076 2163 2283 2386 2479 2565 2651 2724 2793 2863 2921 2975 3033 3076 3107 3133 3156 "
        "3176 3194 3209 ",
        [3311, 3310, 3308, 3305],
    ),
    "United States": (
        0.096413,
        "3431 3310 3338 3397 3466 3543 3619 3694 3766 3838 3908 3975 4036 4092 4140 4182 4216 "
        "4244 4266 4283 4294 4300 4302 4300 4294 4285 4274 4261 4246 4231 ",
        [3843, 3710, 3628, 3519],
    ),
    "United Kingdom": (
        0.050000,
        "3540 3492 3532 3592 3665 3731 3811 3892 3971 4045 4115 4183 4247 4308 4361 4408 4448 "
        "4482 4511 4536 4557 4575 4588 4598 4604 4606 4606 4602 4597 4589 4579 4568 4555 4541 "
        "4526 4509 4492 4473 4454 4433 4412 4391 4369 4348 4326 4305 4284 4263 4243 4224 ",
        [4068, 3874, 3759, 3605],
    ),
    "Canada": (
        0.092040,
        "2358 2501 2627 2730 2823 2917 3007 3091 3166 3232 3289 3338 3381 3419 3453 3482 3509 "
        "3532 3553 3571 3587 3601 3613 3624 3633 3640 3646 3651 3654 3656 ",
        [3546, 3487, 3450, 3400],
    ),
    "Australia": (
        0.113020,
        "4079 4188 4257 4318 4385 4453 4527 4597 4661 4718 4772 4821 4863 4900 4931 4957 4978 "
        "4994 5005 5011 5012 5008 5001 4991 4978 4962 4945 4926 4905 4882 ",
        [4219, 3992, 3853, 3669],
    ),
}
LIQUID = [*range(1, 14), 15, 20, 25, 30, 40, 50]
QUOTES = numbers(
    "2.176 2.2621 2.3795 2.48 2.569 2.651 2.732 2.8 2.8631 2.927 2.979 3.027 3.0779 3.143 3.233 "
    "3.25 3.2431 3.206 3.131"
)
SWAPS = [[year, quote / 100 - 0.001] for year, quote in zip(LIQUID, QUOTES, strict=True)]
WEIGHTS = ([20, 25, 30, 40, 50], [0.33, 0.12, 0.48, 0.04, 0.03])


def last_liquid_forward(curve, ufr):
    """The method's formula for a year past the smoothing point, solved for that rate."""
    forward = 21 * np.log1p(curve[20][1]) - 20 * np.log1p(curve[19][1])
    return np.log1p(ufr) + (forward - np.log1p(ufr)) * 0.11 / -np.expm1(-0.11)


@pytest.mark.parametrize(("alpha", "liquid", "later"), PUBLISHED.values(), ids=PUBLISHED)
def test_smith_wilson_gives_eiopas_curves(alpha, liquid, later):
    given = [[year, rate / 100_000] for year, rate in enumerate(numbers(liquid), 1)]
    curve = np.array(EXTRAPOLATE(given, 0.033, alpha))
    assert curve[: len(given)] == pytest.approx(np.array(given), abs=1e-11)
    assert curve[[59, 79, 99, 149], 1] == pytest.approx(np.array(later) / 100_000, abs=0.5e-4)


def test_the_method_of_2027_on_swaps():
    curve = EXTRAPOLATE(SPOTCURVE(SWAPS, 1, 1, None, True), 0.033, 0.11, 2027, 20, *WEIGHTS)
    years, published = (
        (1, 2, 10, 20, 21, 40, 60, 100, 150),
        "2076 2163 2863 3209 3212 3250 3266 3280 3287",
    )
    assert [round(100_000 * curve[year - 1][1]) for year in years] == numbers(published)
    assert last_liquid_forward(curve, 0.033) == pytest.approx(0.03224887127830391, abs=1e-9)


def test_a_shocked_curve_is_extrapolated_again():
    up = [[1, 0.61, 0.0214], [15, 0.28, 0.0098], [20, 0.25, 0.0088], [25, 0.22, 0.0078]]
    up += [[30, 0.2, 0.0069], [40, 0.21, 0.0073], [50, 0.21, 0.0073]]
    down = [[1, -0.58, -0.0116], [15, -0.45, -0.0057], [20, -0.5, -0.005], [25, -0.52, -0.0047]]
    down += [[30, -0.53, -0.0041], [40, -0.57, -0.003], [50, -0.65, -0.0018]]
    higher, lower = (
        EXTRAPOLATE(SHOCKCURVE(SWAPS, table), ufr, 0.11, "2027", 20, *WEIGHTS)
        for table, ufr in ((up, 0.0345), (down, 0.0315))
    )
    assert [round(higher[year][1], 5) for year in (0, 20)] == [0.05482, 0.04761]
    assert last_liquid_forward(higher, 0.0345) == pytest.approx(0.04008083326240101, abs=1e-10)
    assert lower[0][1] == pytest.approx(-0.0028808)
    assert last_liquid_forward(lower, 0.0315) == pytest.approx(0.009993603597301537, abs=1e-10)


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ((None, 17), "no rate for that year"),
        (("2027", 20, [20, 30], [0.5, 0.4]), "sum to 0.9"),
        (("2027", 20, [20, 60], [0.5, 0.5]), "curve's end"),
        (("2027", 20, [20]), "go together"),
        ((None, 20, [20], [1]), "belong to the method"),
    ],
)
def test_what_cannot_be_extrapolated(rest, cause):
    with pytest.raises(CellError, match=cause):
        EXTRAPOLATE(SWAPS, 0.033, 0.11, *rest)


def test_continuous_spot_rates_are_converted_as_quantlib_does():
    rate = ql.InterestRate(0.045, ql.Actual365Fixed(), ql.Continuous, ql.Annual)
    annual = rate.equivalentRate(ql.Compounded, ql.Annual, 5).rate()
    assert SPOTCURVE([[1, 0], [5, 0.045]], None, 1, "continuous")[1][1] == pytest.approx(annual)


def test_a_curve_that_moved_in_parallel_is_that_move_for_every_kind():
    curve = [[1, 0.03], [7, 0.045], [30, 0.04]]
    after = SHOCKCURVE(curve, "parallel", -0.012)
    by_curve, by_move = (
        BONDVALUE(45747, of_every_kind(), curve, shock, *MODEL, *kinds())
        for shock in (after, -0.012)
    )
    assert by_curve == pytest.approx(by_move, rel=1e-12)


def test_a_roll_forward_sums_and_gives_each_cause_its_own_step():
    random = np.random.default_rng(1)
    for _ in range(50):
        flows, later = (random.uniform(1, 100, 8).tolist() for _ in range(2))
        old, new = ([[1, random.uniform(0, 0.1)], [9, random.uniform(0, 0.1)]] for _ in range(2))
        years, span = random.uniform(0, 3), int(random.integers(2))

        def steps(*rest, old=old, flows=flows):
            return dict(ROLLFORWARD(old, flows, "mid", *rest)[1:])

        whole = steps(years, new, later, "mid", 40, span)
        closing = CATALOGUE["ALM_PV"](new, later, "mid")
        assert whole.pop("closing") == pytest.approx(closing) == sum(whole.values())
        aged = steps(years, None, None, None, None, span)
        assert aged["rates"] == aged["estimates"] == 0
        moved = steps(0, new, flows, "mid", None, span)
        assert moved["rates"] == pytest.approx(moved["closing"] - moved["opening"])
