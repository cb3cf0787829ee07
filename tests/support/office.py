"""LibreOffice, as an independent calculator. CI must have it; elsewhere its tests may skip."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

# Without this, LibreOffice keeps a file's stored values, and a comparison proves nothing.
ALWAYS_RECALCULATE = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>"""


def require_program(name):
    if not shutil.which(name):
        if os.environ.get("CI"):
            pytest.fail(f"{name} is not installed, and CI may not skip its tests")
        pytest.skip(f"{name} is not installed")


def recalculated(*paths):
    """Copies of the workbooks, with every formula calculated by LibreOffice."""
    return converted("xlsx", *paths)


def converted(kind, *paths):
    require_program("soffice")
    folder = paths[0].parent / "recalculated"
    with tempfile.TemporaryDirectory() as profile:
        Path(profile, "user").mkdir()
        Path(profile, "user", "registrymodifications.xcu").write_text(ALWAYS_RECALCULATE)
        command = ["soffice", f"-env:UserInstallation={Path(profile).as_uri()}", "--headless"]
        command += ["--convert-to", kind, "--outdir", folder, *paths]
        subprocess.run(command, check=True, capture_output=True, timeout=900)
    return [folder / f"{path.stem}.{kind}" for path in paths]
