"""Files that version 0.1.0 made: a study, the study's template, and a paper's template."""

import shutil
from pathlib import Path

import pytest

from tests.support.audits import assert_same_values, audited, index_rows
from tests.support.books import ROOT, Named, parts, run
from tests.support.office import recalculated

RELEASED = ROOT / "tests" / "released"


@pytest.mark.parametrize("name", ["study", "company", "hodes_feldblum"])
def test_a_refresh_passes_and_changes_no_value(name, tmp_path):
    result = run("refresh", RELEASED / f"{name}.xlsx", "-o", tmp_path / "now.xlsx")
    assert result.exit_code == 0, result.output
    assert parts(tmp_path / "now.xlsx") == parts(RELEASED / f"{name}.xlsx")


def edition_of(name, folder):
    return audited(Path(shutil.copy(RELEASED / f"{name}.xlsx", folder)), "audit")


def assert_all_in_use_pass(edition):
    assert {"pass"} <= {row["Mark"] for row in index_rows(edition)} <= {"pass", "not in use"}


def test_it_can_be_audited(tmp_path):
    assert_all_in_use_pass(edition_of("hodes_feldblum", tmp_path))


@pytest.mark.conformance
@pytest.mark.parametrize("name", ["study", "company"])
def test_its_edition_gives_its_values_in_libreoffice(name, tmp_path):
    assert_all_in_use_pass(edition := edition_of(name, tmp_path))
    assert_same_values(recalculated(edition)[0], RELEASED / f"{name}.xlsx")


@pytest.mark.parametrize(("name", "options"), [("company", []), ("study", ["--line", "wkcomp"])])
def test_it_serves_as_the_prior(name, options, tmp_path):
    released, book = RELEASED / f"{name}.xlsx", tmp_path / "now.xlsx"
    result = run("study", "--prior", released, "-o", book, *options)
    assert result.exit_code == 0 and "Carried over" not in result.output, result.output
    then, now = Named(released), Named(book)
    first, time, rates, *_, latest = now["movement_amounts"]
    assert [first, latest] == pytest.approx([then["surplus_value"], now["surplus_value"]])
    assert [time, rates] == pytest.approx([0, 0], abs=1e-6)
