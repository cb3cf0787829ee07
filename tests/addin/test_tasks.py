"""The ribbon's commands and the bundle, as far as they go without Windows."""

import time

import pytest

from alm_xl.addin.bundle import pinned_for
from alm_xl.addin.jobs import STILL_RUNNING, Job
from alm_xl.addin.tasks import answer
from tests.support.books import Named, run, write_parts


def test_a_study_asks_for_what_its_files_leave_open(tmp_path):
    files = {
        "paid.csv": "Paid ($)\nYear,12,24\n2024,40,100\n2025,40",
        "bonds.csv": "Name,Maturity,Coupon,Face ($),Price\nA,01/02/2030,3%,500,100",
        "curve.csv": "Maturity,Par Yield\n1,3%\n30,3%",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    asked = ["study_files", *(str(tmp_path / name) for name in ("study.xlsx", *files)), ""]
    for option, reply, expected in (
        (
            "--as-of",
            "31/12/25",
            '?--as-of Enter the valuation date, as year-month-day.\n\n"31/12/25"',
        ),
        ("--as-of", "2025-12-31", "?--dates Enter dmy or mdy.\n\nbonds.csv row 2"),
        ("--dates", "day", "?--dates"),
        ("--dates", "DMY", "The verdict is qualified."),
    ):
        assert answer(asked := [*asked, option, reply]).startswith(expected)
    assert Named(tmp_path / "study.xlsx")["line1_reserve"] == pytest.approx(60)
    assert answer([*asked[:2], "missing.csv", *asked[3:]]).startswith("#VALUE! ")


@pytest.mark.parametrize(
    ("arguments", "ending"),
    [(["template_file", "Zoë"], "There is no template Zoë."), (["unknown"], "KeyError: 'unknown'")],
)
def test_a_job_ends_with_its_answer_or_its_crash(arguments, ending):
    job = Job(arguments)
    while job.state.startswith(STILL_RUNNING):
        time.sleep(0.05)
    assert job.state.startswith("#VALUE! ") and job.state.endswith(ending)


def test_each_python_gets_one_version_of_each_package():
    older, newer = (dict(pin.split("==") for pin in pinned_for((3, minor))) for minor in (12, 13))
    assert older.keys() == newer.keys() and len(older) == len(pinned_for((3, 12)))
    assert older["numpy"] < newer["numpy"]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (
            {"python310.zip": b"", "python.exe": b"PE\0\0\x64\x86"},
            "not a Python that the add-in can use",
        ),
        (
            {"python311.zip": b"", "python.exe": b"PE\0\0\x4c\x01"},
            "not a Python that the add-in can use",
        ),
        ({"python311.zip": b"", "python.exe": b"PE\0\0\x64\x86"}, "a folder that has them all"),
    ],
)
def test_a_bundle_is_refused_the_wrong_parts(tmp_path, files, cause):
    python, output = write_parts(tmp_path / "python.zip", files), tmp_path / "out.zip"
    result = run("bundle", "-o", output, "--python", python, "--wheels", tmp_path)
    assert result.exit_code == 2 and cause in result.output and not output.exists()
