"""One zip that installs with no Python and no network. It can be made on any system."""

import hashlib
import io
import re
import subprocess
import sys
import tempfile
import urllib.request
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath

from alm_xl.addin.build import build_addin
from alm_xl.addin.layout import ADDIN_NAME, ENVIRONMENT, REQUIREMENTS, SetupError
from alm_xl.addin.suitability import NEWEST, OLDEST
from alm_xl.files import read_file
from alm_xl.workbook.package import zipped

PYTHON_ADDRESS = "https://www.python.org/ftp/python/3.11.9/python-3.11.9-embed-amd64.zip"
PYTHON_SHA256 = "009d6bf7e3b2ddca3d784fa09f90fe54336d5b60f0e0f305c37f400bf83cfd3b"
_PACKAGE = Path(__file__).parents[1]
_PACKAGES = "Lib/site-packages"
_X64 = b"PE\0\0\x64\x86"
# The embeddable Python lies where a virtual environment has its launchers, and then acts as one.
_AS_ENVIRONMENT = """import os, site, sys

sys.prefix = sys.exec_prefix = os.path.dirname(os.path.dirname(sys.executable))
site.addsitedir(os.path.join(sys.prefix, "Lib", "site-packages"))
"""

Files = Iterator[tuple[str, bytes]]


def build_bundle(python: Path | None, wheels: Path | None, say: Callable[[str], object]) -> bytes:
    """`python` and `wheels` are downloaded unless they are given."""
    say("Getting Python")
    version, runtime = _runtime(read_file(python) if python else _downloaded_python())
    say("Getting the packages")
    with tempfile.TemporaryDirectory() as folder:
        files = runtime | {
            name: content
            for wheel in _wheels(version, wheels, Path(folder))
            for name, content in _installed(wheel)
        }
    say("Writing the bundle")
    files |= {**dict(_own_package()), ADDIN_NAME: build_addin()}
    # A wheel of ours has its copy of install.bat inside the package.
    script = next(
        path for path in (_PACKAGE / "addin", _PACKAGE.parent) if (path / "install.bat").is_file()
    )
    placed = {f"{ENVIRONMENT}/{name}": content for name, content in sorted(files.items())}
    return zipped({"install.bat": (script / "install.bat").read_bytes(), **placed})


def _downloaded_python() -> bytes:
    try:
        with urllib.request.urlopen(PYTHON_ADDRESS, timeout=60) as response:
            content = bytes(response.read())
    except OSError as error:
        raise SetupError(
            f"{PYTHON_ADDRESS} could not be fetched ({error}); download it, and give it with --python."
        ) from None
    if hashlib.sha256(content).hexdigest() != PYTHON_SHA256:
        raise SetupError(
            f"{PYTHON_ADDRESS} is not the file that was expected; its SHA-256 differs."
        )
    return content


def _runtime(archive: bytes) -> tuple[tuple[int, int], dict[str, bytes]]:
    remedy = 'give --python the "Windows embeddable package (64-bit)" of Python 3.11 to 3.14.'
    try:
        with zipfile.ZipFile(io.BytesIO(archive)) as opened:
            files = {
                PurePosixPath(name).name: opened.read(name)
                for name in opened.namelist()
                if name[-1] != "/"
            }
    except zipfile.BadZipFile:
        raise SetupError(f"That Python is no zip file; {remedy}") from None
    minors = [
        int(found[1]) for name in files if (found := re.fullmatch(r"python3(\d+)\.zip", name))
    ]
    if (
        not minors
        or not OLDEST <= (3, minors[0]) <= NEWEST
        or _X64 not in files.get("python.exe", b"")[:1024]
    ):
        raise SetupError(f"That is not a Python that the add-in can use; {remedy}")
    files[f"python3{minors[0]}._pth"] = f"python3{minors[0]}.zip\r\n.\r\nimport site\r\n".encode()
    files["sitecustomize.py"] = _AS_ENVIRONMENT.encode()
    return (3, minors[0]), {f"Scripts/{name}": content for name, content in files.items()}


def pinned_for(version: tuple[int, int]) -> list[str]:
    """pip would judge the markers by the Python that runs it."""
    form = r'^([\w-]+==[\w.]+)(?:; python_version (<|>=) "3\.(\d+)")?'
    found = re.findall(form, REQUIREMENTS.read_text(), re.MULTILINE)
    return [
        pin for pin, test, minor in found if not test or (version[1] < int(minor)) == (test == "<")
    ]


def _wheels(version: tuple[int, int], given: Path | None, folder: Path) -> list[Path]:
    command = [
        sys.executable,
        "-m",
        "pip",
        "download",
        "--quiet",
        "--no-deps",
        "--dest",
        str(folder),
    ]
    command += ["--platform=win_amd64", f"--python-version=3.{version[1]}", "--only-binary=:all:"]
    command += ["--no-index", "--find-links", given.resolve().as_uri()] if given else []
    result = subprocess.run(
        [*command, *pinned_for(version)], capture_output=True, text=True, check=False
    )
    if result.returncode:
        cause = (result.stderr.strip().splitlines() or ["pip failed"])[-1]
        raise SetupError(
            f"The packages could not be had ({cause}); give --wheels a folder that has them all."
        )
    return sorted(folder.glob("*.whl"))


def _installed(wheel: Path) -> Files:
    """Where pip would put each file, without the packages' own tests and scripts."""
    with zipfile.ZipFile(wheel) as archive:
        for name in archive.namelist():
            top, *rest = parts = PurePosixPath(name).parts
            if name.endswith("/") or "tests" in parts or ".." in parts:
                continue
            if not top.endswith(".data"):
                yield f"{_PACKAGES}/{name}", archive.read(name)
            elif rest[0] in ("data", "purelib", "platlib"):
                yield "/".join([_PACKAGES] * (rest[0] != "data") + rest[1:]), archive.read(name)


def _own_package() -> Files:
    for path in _PACKAGE.rglob("*"):
        if path.is_file() and "__pycache__" not in path.parts:
            yield f"{_PACKAGES}/{path.relative_to(_PACKAGE.parent).as_posix()}", path.read_bytes()
