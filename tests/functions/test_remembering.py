"""The bond functions remember what is slow to find, and are pure all the same."""

import numpy as np
import pytest

from alm_xl import udfs
from alm_xl.engine import bond_values, call_lattice
from alm_xl.engine.memory import MEMORY, Memory

TODAY, CURVE = "2025-01-15", [[1, 0.04], [20, 0.05]]
HELD = [
    ["kind", "maturity", "coupon", "face", "price", "call date", "psa", "id"],
    ["bond", "2040-03-01", 0.06, 100, 101, "2027-03-01", None, None],
    ["pool", "2045-01-01", 0.05, 200, 97, None, 150, None],
    ["indexed", "2032-07-15", 0.01, 300, 95, None, None, None],
    ["abs", "2035-06-15", 0.05, 50, 99, None, None, None],
    ["cmo", "2030-01-15", 0.05, 70, 99, None, None, "X"],
]
FLOWS = [["id", "move", "date", "principal", "interest"], ["X", 0, "2027-01-15", 70, 7]]
USUAL = {"settlement": TODAY, "holdings": HELD, "curve": CURVE, "kinds": True, "projected": FLOWS}


def edited(table, row, column, value):
    rows = [list(cells) for cells in table]
    rows[row][column] = value
    return rows


def everything(**changes):
    given = USUAL | changes
    return [
        udfs.ALM_BONDS(**given),
        udfs.ALM_BONDVALUE(**given, shock=[0.01, -0.02]),
        udfs.ALM_BONDVALUE(**given, shock=[[1, 0.05], [20, 0.045]]),
        udfs.ALM_BONDKEYDUR(**given, keys=[1, 10]),
        udfs.ALM_BONDKEYDUR(**given, keys=[2, 10]),
        udfs.ALM_BONDFLOWS(**given, shock=0.01, period="year"),
        udfs.ALM_BONDFLOWS(**given, shock=0.01, period="half", weights="cash"),
    ]


@pytest.fixture
def revalued(monkeypatch):
    """The kinds whose payments are worked out again, after a first valuation."""
    MEMORY.clear()
    everything()
    kinds, flows, value = set(), bond_values.flows_after, call_lattice.CallLattice.value
    monkeypatch.setattr(
        bond_values, "flows_after", lambda b, *rest: kinds.update(b.terms.kind) or flows(b, *rest)
    )
    monkeypatch.setattr(
        call_lattice.CallLattice, "value", lambda *given: kinds.add("bond") or value(*given)
    )
    return kinds


@pytest.mark.parametrize(
    ("change", "kinds"),
    [
        ({}, ""),
        ({"inflation_link": 0.4}, "indexed"),
        ({"volatility": 0.02}, "bond"),
        ({"reversion": 0.1}, "bond"),
        ({"doubling": 0.01}, "pool"),
        ({"mortgage_rate": 0.06}, "pool"),
        ({"kinds": [["abs", 6]]}, "abs"),
        ({"holdings": edited(HELD, 1, 4, 100.5)}, "bond"),
        ({"holdings": edited(HELD, 2, 3, 250)}, "pool"),
        ({"holdings": edited(HELD, 3, 0, "bond")}, "bond"),
        ({"projected": edited(FLOWS, 1, 4, 9)}, "cmo"),
        ({"curve": [[1, 0.04], [20, 0.051]]}, "bond pool indexed abs cmo"),
        ({"settlement": "2025-01-16"}, "bond pool indexed abs cmo"),
    ],
)
def test_a_change_revalues_only_what_it_touches_and_as_if_afresh(revalued, change, kinds):
    remembering = everything(**change)
    assert revalued == set(kinds.split())
    MEMORY.clear()
    assert all(isinstance(result, list | float) for result in remembering)
    assert remembering == everything(**change)


def test_it_forgets_the_least_recent_beyond_its_size():
    memory, found = Memory(30_000), []
    for key in "abcadab":
        memory.recall(key, lambda key=key: found.append(key) or np.zeros(1000))
        assert memory.bytes <= 30_000
    assert found == list("abcdb")
