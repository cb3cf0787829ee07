import json
import re
from pathlib import Path

import pytest
from pytest import approx
from typer.testing import CliRunner

from alm_xl.cli import app
from tests.support.books import Named
from tests.support.schedule_p import CLRD


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(app, ["study", *map(str, arguments)])


def test_the_sample_replaces_another_file_only_by_force(study, saved):
    output = saved("mine", "study.xlsx")
    refused = study()
    assert refused.exit_code == 2 and "--force" in refused.stderr
    assert output.read_text() == "mine"
    forced = study("--force")
    assert forced.exit_code == 0, forced.output
    assert "SAMPLE DATA" in forced.stdout and "How the files were read" not in forced.stdout
    assert "Workers' compensation" in Named(output)["line_names"]
    assert "Reading the holdings" in forced.stderr
    assert re.search(r"Calculating: step 1 of [\d,]+", forced.stderr)
    assert output.read_bytes().startswith(b"PK")


def test_the_cas_database(study):
    assert "--company" in study("--triangles", CLRD).stderr
    result = study("--triangles", CLRD, "--company", 715, "--line", "wkcomp")
    assert result.exit_code == 0, result.output


def test_an_input_is_never_replaced(study, saved):
    result = study("--holdings", saved("mine", "book.xlsx"), "-o", "book.xlsx", "--force")
    assert result.exit_code == 2 and "one of the study's inputs" in result.stderr


BONDS = "Bonds ($000)\n\nName,Maturity,Coupon,Par,Price\nA,2027-12-31,5,400,100\nB,2030-12-31,5,300,100\n"


@pytest.fixture
def own_files(study, saved):
    def run(holdings, *options):
        files = {
            "triangles": "Paid ($000)\nYear,12,24,36,48\n2022,100,150,165,165\n2023,100,150,165\n2024,200,300\n2025,300",
            "curve": "Maturity,Par Yield\n1,4\n10,4",
            "holdings": holdings,
        }
        named = [part for n, text in files.items() for part in (f"--{n}", saved(text, f"{n}.csv"))]
        result = study(*named, "--as-of", "2025-12-31", "--json", "study.json", "--force", *options)
        return result, json.loads(Path("study.json").read_text())

    return run


def test_plain_bonds_are_clean_and_the_json_is_the_workbooks(own_files):
    result, figures = own_files(BONDS, "--strict", "--verbose")
    assert result.exit_code == 0, result.output
    _, *lines, last = filter(None, result.stdout.splitlines())
    assert lines[:4] == figures["answer"] and last.startswith("Verdict: clean")
    assert "How the files were read" in result.stdout
    assert (figures["verdict"], figures["doubts"]) == ("clean", [])
    assert figures["holdings"]["value"] == approx(700) and figures["losses"]["unpaid"] == approx(
        225
    )
    assert figures["losses"]["value"] == approx(180 / 1.02 + 45 / 1.02**3)
    assert figures["surplus"]["effective"] == approx(Named("study.xlsx")["surplus_effective"])
    assert figures["curve"][-1] == approx([10, 0.0404])
    rows = [(r["row"], r["name"], r["kind"], r["method"]) for r in figures["holdings"]["rows"]]
    assert rows == [(4, "A", "bond", "modelled"), (5, "B", "bond", "modelled")]


def test_one_large_unrecognised_row_qualifies_it_and_only_strict_fails(own_files):
    result, figures = own_files(BONDS + "=Mystery,,,100,100\nC,2030-06-15,4.5,1,900")
    assert result.exit_code == 0, result.output
    assert figures["verdict"] == "qualified" and figures["holdings"]["value"] == approx(809)
    assert [(doubt["amount"], doubt["rows"]) for doubt in figures["doubts"]] == [
        (100, [6]),
        (9, [7]),
    ]
    assert "Row 7." in result.stdout
    assert own_files(BONDS + "Mystery,,,100,100", "--strict")[0].exit_code == 1
    assert own_files(BONDS + "Mystery,,,30,100", "--strict")[0].exit_code == 0


def test_files_of_different_dates_qualify_it(own_files):
    _, figures = own_files("As of 2025-09-30\n" + BONDS)
    assert figures["verdict"] == "qualified" and "prices are not of" in figures["doubts"][0]["text"]


def test_the_json_replaces_no_other_file(study, saved):
    assert "--force" in study("--json", saved("mine", "mine.json")).stderr
    assert not Path("study.xlsx").exists()
    assert "inputs" in study("--curve", saved("mine"), "--json", "file.csv", "--force").stderr
