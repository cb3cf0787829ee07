import gc

import pytest

from alm_xl.collecting import seldom_collecting


@pytest.fixture
def thresholds():
    before = gc.get_threshold()
    yield gc.set_threshold
    gc.set_threshold(*before)


def test_a_programs_own_setting_comes_back_even_after_an_error(thresholds):
    thresholds(500)
    with pytest.raises(ValueError, match="bad file"), seldom_collecting():
        with seldom_collecting():
            pass
        assert gc.get_threshold()[0] > 100_000
        raise ValueError("bad file")
    assert gc.get_threshold()[0] == 500


def test_a_collector_that_was_turned_off_stays_off(thresholds):
    thresholds(0)
    with seldom_collecting():
        assert gc.get_threshold()[0] == 0
