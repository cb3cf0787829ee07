"""The tutorial and the README, followed to the letter."""

import re

import pytest

from alm_xl.cells.text import number_in
from tests.support.books import ROOT, parts, refreshed, run, write_book, write_parts

TEXT = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
SHEET, FAILED = "xl/worksheets/sheet1.xml", rb'\1 t="e"\2<v>#NAME?</v>'


def test_the_tutorial_shows_what_it_says(tmp_path, monkeypatch):
    cells = {}
    for row, entries in re.findall(r"^\| (\d+) \|(.*)\|$", TEXT, re.MULTILINE):
        for column, entry in zip("ABCD", map(str.strip, entries.split("|")), strict=True):
            if entry:
                cells[column + row] = number_in(entry) or entry
    steps = re.findall(r"^\| (F\d) \| `(.*)` \| ([\d.]+) \|", TEXT, re.MULTILINE)
    book = write_book(tmp_path / "mine.xlsx", cells | {cell: formula for cell, formula, _ in steps})
    result, sheet = refreshed(book)
    assert result.exit_code == 0 and len(steps) == 6, result.output
    assert [
        f"{sheet[cell].value:.{len(shown.partition('.')[2])}f}" for cell, _, shown in steps
    ] == [s for *_, s in steps]

    def reserves(rate):
        return 180 / (1 + rate) ** 0.5 + 45 / (1 + rate) ** 1.5

    assert sheet["F7"].value == pytest.approx(
        300 - 15 / 1.06 - 315 / 1.06**2 - reserves(0.05) + reserves(0.06)
    )
    # As a program without the add-in saves it.
    content = parts(book)
    content[SHEET] = re.sub(rb"(<c r=.F\d.)[^>]*(><f>.*?</f>)<v>.*?</v>", FAILED, content[SHEET])
    assert content[SHEET].count(b"#NAME?") == 6
    write_parts(book, content)
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^alm-xl (.*)", TEXT, re.MULTILINE)
    assert [run(*command.split()).exit_code for command in commands] == [0, 0]


def test_the_readmes_four_formulas(tmp_path):
    formulas = re.findall(
        r"^\| `(=[^`]*)` \|", (ROOT / "README.md").read_text(encoding="utf-8"), re.MULTILINE
    )
    cells = {
        "A1": [[100, 150, 165], [200, 300], [300]],
        "A5": [[30, 195]],
        "A6": [[15, 315], [1, 2], [300]],
    }
    areas = {
        "paid": "A1:C3",
        "reserves": "A5:B5",
        "flows": "A6:B6",
        "times": "A7:B7",
        "book": "A8",
        "pattern": "E1:E3",
    }
    names = {name: "=Data!" + re.sub(r"([A-Z])", r"$\1$", area) for name, area in areas.items()}
    cells |= dict(zip(["E1:E3", "F1", "F2", "F3"], formulas, strict=True))
    result, sheet = refreshed(write_book(tmp_path / "readme.xlsx", cells, names))
    assert result.exit_code == 0, result.output
    # Of the first year's 180, 30 are three quarters of the way from accident to payment.
    fixed = [0.15 + 0.75 * (30 * 0.75 + 150 * 0.5) / 180, 0.15 + 0.75 * 0.25]

    def owed(move, link=0.4):
        parts = zip([180, 45], fixed, [0.5, 1.5], strict=True)
        return sum(
            x * (f + (1 - f) * (1 + link * move) ** t) / (1.05 + move) ** t for x, f, t in parts
        )

    assert [sheet[cell].value for cell in ("E1", "F1", "F2", "F3")] == pytest.approx(
        [
            100 / 165,
            (1 + 1 / 1.05) / 1.05,
            (owed(-0.01) - owed(0.01)) / (0.02 * owed(0)),
            300 - 15 / 1.06 - 315 / 1.06**2 - owed(0) + owed(0.01, 0),
        ]
    )
