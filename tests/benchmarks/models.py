"""Refresh on workbooks that Excel saved: python -m tests.benchmarks.models FILE...

openpyxl reads each formula's stored value before and after, so no code of ours judges the result.
"""

import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path

import openpyxl

from alm_xl.workbook.calculation import calculate
from alm_xl.workbook.package import Package
from alm_xl.workbook.reading import read_book
from alm_xl.workbook.trusted import CLOCK


def values(path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book = openpyxl.load_workbook(path, data_only=True, read_only=True)
        cells = (
            (sheet.title, cell)
            for sheet in book.worksheets
            for row in sheet.iter_rows()
            for cell in row
        )
        return {(name, c.row, c.column): c.value for name, c in cells if c.value is not None}


def outcome(path, output):
    command = [sys.executable, "-m", "alm_xl", "refresh", path, "-o", output]
    if (
        subprocess.run(command, capture_output=True, check=False).returncode > 1
        or not output.exists()
    ):
        return Counter(refused=1)
    before, after = values(path), values(output)
    changed = {cell for cell in before if before[cell] != after.get(cell)}
    result = calculate(read_book(Package.open(path)))
    clocks = [place for place, t in result.translations.items() if t.functions & CLOCK]

    def cells(places):
        return {cell for place in places for cell in result.areas[place].places()}

    volatile = cells(
        result.dependents.downstream(clocks, result.areas.__getitem__) if clocks else ()
    )
    named = cells([*result.changed, *result.uncalculated])
    return Counter(
        formulas=len(result.book.formulas),
        kept=len(result.kept),
        disputed=len(result.disputed),
        volatile=len(changed & volatile),
        stale=len(changed & named - volatile),
        silently_changed=len(changed - named - volatile),
    )


if __name__ == "__main__":
    total = Counter()
    for name in sys.argv[1:]:
        with tempfile.TemporaryDirectory() as folder:
            found = +outcome(Path(name), Path(folder, "out").with_suffix(Path(name).suffix))
        print(Path(name).name, dict(found), flush=True)
        total += found + Counter(workbooks=1)
    print(dict(total))
