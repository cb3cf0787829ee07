"""Past each limit in docs/limits.md, a clear refusal, within a cap on memory and processor time."""

import os
import signal
import subprocess
import sys
import zipfile

import pytest

from tests.support.books import parts, replace_in_part, write_book, write_parts

resource = pytest.importorskip("resource")
SHEET = "xl/worksheets/sheet1.xml"


def capped(*arguments, seconds=30, file_bytes=resource.RLIM_INFINITY):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        resource.setrlimit(resource.RLIMIT_FSIZE, (file_bytes, file_bytes))

    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, preexec_fn=cap, env=environment)


CALLS = {
    'ALM_PV(0.05, range(10**12), "end")': "5,000,000 cells",
    'ALM_PV(0.05, [[1.0] * 16_000] * 1_000_000, "end")': "5,000,000 cells",
    'ALM_PV(0.05, np.broadcast_to(1.0, (10**6, 10**4)), "end")': "5,000,000 cells",
    'ALM_PV(0.05, [[1.0] * 16_000, *[[1.0]] * 1_000_000], "end")': "5,000,000 cells",
    'ALM_PV(0.05, [1.0] * 200_000, "end")': "100,000",
    "ALM_PAYOUT([[1.0] * 700] * 700)": "600",
    "ALM_RUNOFF([1e-5] * 100_000, [1.0] * 100_000)": "5,000",
    "ALM_RUNOFF([0.5, 0.5], [1.0] * 100_000)": "2,000",
    'ALM_PRICECHANGE(0.05, [1.0] * 900, "end", [0.01] * 100_000)': "2,000",
    'ALM_DRIFT(0.05, [1.0] * 900, "end", [0.5] * 100_000)': "2,000",
    'ALM_CASHGAP([1.0] * 100_000, "end", 1, 1)': "1,000 years",
    "ALM_SCENARIOS(0.05, 1, 900, 1, 1, paths=[[0.05] * 16_000] * 2)": "2,000",
    'ALM_SIMZERO(0.05, "cir", 0.1, 0.05, 1, paths=10**9)': "1,000,000",
    'ALM_SIMZERO(0.05, "cir", 0.1, 0.05, 1000, paths=10**6)': "fewer paths",
    'ALM_SIMRATES(0.05, "cir", 0.1, 0.05, 150, paths=10**6)': "5,000,000 cells",
    'ALM_CALIBRATE(0.05, *[[1.0] * 99_000] * 4, 0, "vasicek", 0.1, 0.01, "ruin", 0.1, paths=100)': "pool the flows",
}


def test_calls_past_a_limit():
    script = "import numpy as np\nfrom alm_xl.udfs import *\n"
    result = capped("-c", script + "\n".join(f"print(str({call})[:300])" for call in CALLS))
    assert result.returncode == 0, result.stdout + result.stderr
    for line, (call, phrase) in zip(result.stdout.splitlines(), CALLS.items(), strict=True):
        assert line.startswith("#NUM! ") and phrase in line, (call, line)


def too_long(path):
    os.truncate(path, 2**33)


def unpacking_too_far(path):
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/media/a", "w") as member,
    ):
        for _ in range(600):
            member.write(bytes(2**20))


def with_formula(text, far_cell=False):
    def spoil(path):
        write_book(path, {"A1": "=1+1", "B2": 1} | ({"XFD1048576": 1} if far_cell else {}))
        replace_in_part(path, "<f>1+1</f>", text if text.startswith("<") else f"<f>{text}</f>")

    return spoil


@pytest.mark.parametrize(
    ("spoil", "phrase"),
    [
        (too_long, "200 MB"),
        (unpacking_too_far, "500 MB"),
        (with_formula("ABS(" * 1500 + "1" + ")" * 1500), "nested"),
        (with_formula("1+" * 100_000 + "1"), "long"),
        (with_formula('<f t="array" ref="A1:XFD1048576">1</f>'), "claims"),
        (with_formula('ALM_PV(0.05,B2:XFD1048576,"end")', far_cell=True), "5,000,000 cells"),
        (with_formula('ALM_PV(0.05,B:XFD,"end")', far_cell=True), "5,000,000 cells"),
    ],
)
@pytest.mark.parametrize("command", ["refresh", "audit"])
def test_workbooks_past_a_limit(tmp_path, spoil, phrase, command):
    book = write_book(tmp_path / "book.xlsx", {"A1": 1})
    spoil(book)
    result = capped("-m", "alm_xl", command, book, "-o", tmp_path / "out.xlsx")
    assert phrase in result.stdout + result.stderr and "Traceback" not in result.stderr, result
    # An audit leaves a formula without ALM_ calls as it is, and says that it was not calculated.
    assert result.returncode in (1, 2) or (command == "audit" and "Excel allows" in result.stdout)


@pytest.mark.parametrize("command", [["refresh"], ["study", "--triangles"]])
def test_an_external_entity_is_never_read(tmp_path, command):
    book, secret = write_book(tmp_path / "book.xlsx", {"A1": '="x"'}), tmp_path / "secret.txt"
    secret.write_text("hunter")
    content = parts(book)
    declared = f'<!DOCTYPE worksheet [<!ENTITY e SYSTEM "{secret.as_uri()}">]><worksheet'
    content[SHEET] = (
        content[SHEET].replace(b"<worksheet", declared.encode()).replace(b'"x"', b'"&e;"')
    )
    result = capped(
        "-m", "alm_xl", *command, write_parts(book, content), "-o", tmp_path / "out.xlsx"
    )
    assert (
        result.returncode == 2
        and "document type" in result.stderr
        and "hunter" not in result.stdout
    )


# Python ignores the signal for a file that is too large; restored, it kills the process in mid-write.
KILLABLE = "import signal; from alm_xl.cli import app; signal.signal(signal.SIGXFSZ, signal.SIG_DFL); app()"


@pytest.mark.parametrize("killed", [True, False], ids=["killed", "disk full"])
@pytest.mark.parametrize("command", ["refresh", "audit", "study"])
def test_a_write_that_is_cut_short_leaves_the_earlier_file_whole(tmp_path, command, killed):
    book = write_book(tmp_path / "book.xlsx", {"A1": "=ALM_PV(0.05,100,1)"})
    output = write_book(tmp_path / "out.xlsx", {"A1": "earlier"})
    earlier, start = output.read_bytes(), ["-c", KILLABLE] if killed else ["-m", "alm_xl"]
    result = capped(
        *start,
        command,
        *(["--force", "--line", "wkcomp"] if command == "study" else [book]),
        "-o",
        output,
        seconds=120,
        file_bytes=2000,
    )
    drafts = [path.stat().st_size for path in tmp_path.glob(".*.alm-xl")]
    if killed:
        assert (result.returncode, drafts) == (-signal.SIGXFSZ, [2000])
    else:
        assert (result.returncode, drafts) == (2, []) and "unchanged" in result.stderr
    assert output.read_bytes() == earlier
