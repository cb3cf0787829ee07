"""Calling the catalogue as a Python user does."""

import re

import pytest

from alm_xl.functions.examples import as_rows

T = [[100, 150, 165], [200, 300, None], [300, None, None]]


def column(result):
    assert isinstance(result, list), result
    return [value for (value,) in result]


def table_column(result, heading):
    assert isinstance(result, list), result
    return [row[result[0].index(heading)] for row in result[1:]]


def assert_refused(result, code, *phrases):
    assert isinstance(result, str), f"expected a refusal, got {result}"
    assert result.startswith(code + " "), result
    assert re.search(r"[.?]$", result) and "\n" not in result, result
    for phrase in phrases:
        assert phrase in result, result


def close_to(expected, **tolerance):
    return pytest.approx(expected, **tolerance) if type(expected) in (int, float) else expected


def assert_rows_close(actual, expected, **tolerance):
    actual, expected = as_rows(actual), as_rows(expected)
    assert len(actual) == len(expected), actual
    for actual_row, expected_row in zip(actual, expected, strict=True):
        assert actual_row == [close_to(cell, **tolerance) for cell in expected_row]


def assert_same_cells(actual, expected, **tolerance):
    """Two mappings of place to value. A workbook's whole difference would bury the cause."""
    wrong = [
        f"{place}: {actual.get(place)!r} should be {expected.get(place)!r}"
        for place in {**expected, **actual}
        if actual.get(place) != expected.get(place)
        and not (tolerance and actual.get(place) == close_to(expected.get(place), **tolerance))
    ]
    if wrong:
        first = "\n".join(line[:300] for line in wrong[:5])
        pytest.fail(f"{len(wrong):,} cells differ; the first are\n{first}", pytrace=False)
