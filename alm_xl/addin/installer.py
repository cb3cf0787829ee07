"""Installing for one user: build beside the old installation, test, and only then swap."""

import io
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from alm_xl import __version__
from alm_xl.addin import suitability
from alm_xl.addin.layout import (
    ADDIN_NAME,
    ENVIRONMENT,
    REQUIREMENTS,
    Layout,
    SetupError,
    is_bundled,
    packages_in,
    python_in,
)
from alm_xl.addin.office import office_findings, read_registry
from alm_xl.addin.processes import make_real_call, run_python
from alm_xl.addin.removal import note_made_folders, require_excel_closed
from alm_xl.files import UnusableFile, write_file

PACKAGE = Path(__file__).parents[1]
Say = Callable[[str], None]
_LAUNCHER = f'@"%~dp0{ENVIRONMENT}\\Scripts\\python.exe" -I -m alm_xl %*\r\n'


def install(layout: Layout, source: Path, say: Say) -> None:
    """`source` is the folder that may hold `wheels` and a signed add-in."""
    if reason := suitability.objection():
        raise SetupError(f"{sys.executable} {reason}. Double-click install.bat to find another.")
    if layout.is_running_python:
        raise SetupError("An installation cannot replace itself. Double-click install.bat.")
    staged, previous = layout.home / "env-new", layout.home / "env-old"
    try:
        require_excel_closed(layout)
        if previous.exists() and not layout.environment.exists():
            previous.rename(layout.environment)  # an earlier run was stopped halfway through a swap
        for leftover in (staged, previous):
            if leftover.exists():
                shutil.rmtree(leftover)
        _stage(staged, source, say)
        with _swapped(layout, staged, previous):
            say("Testing a call through the COM server ...")
            make_real_call(layout.environment)
            write_file(layout.launcher, _LAUNCHER.encode())
            note_made_folders(layout)
            layout.addin.parent.mkdir(parents=True, exist_ok=True)
            write_file(layout.addin, (layout.environment / ADDIN_NAME).read_bytes())
    except (OSError, UnusableFile) as error:
        raise SetupError(
            f"{error}\nClose Excel, see that the disk has room, and try again."
        ) from None
    finally:
        shutil.rmtree(staged, ignore_errors=True)
        if layout.home.is_dir() and not any(layout.home.iterdir()):
            layout.home.rmdir()
    _conclude(layout, say)


def _stage(staged: Path, source: Path, say: Say) -> None:
    if is_bundled():
        say("Copying Python and its packages ...")
        _copy(Path(sys.prefix), staged)
    else:
        _make_environment(staged, source, say)
    python, signed = python_in(staged), source / ADDIN_NAME
    if signed.is_file():
        say(f"Using the add-in {signed} ...")
        shutil.copyfile(signed, staged / ADDIN_NAME)
        run_python(python, "-m", "alm_xl.addin.stamp", staged / ADDIN_NAME)
    elif not is_bundled():
        say("Building the add-in ...")
        run_python(python, "-m", "alm_xl", "addin", "-o", staged / ADDIN_NAME)


def _copy(folder: Path, target: Path) -> None:
    """Without a source's attributes, such as being read-only or from the internet."""
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(folder, target, ignore=ignore, copy_function=shutil.copyfile)


def _make_environment(staged: Path, source: Path, say: Say) -> None:
    say(f"Making a private environment from Python {sys.version.split()[0]} ...")
    run_python(Path(sys.base_prefix, "python.exe"), "-m", "venv", staged)
    python, wheels = python_in(staged), source / "wheels"
    offline = wheels.is_dir()
    say(
        f"Installing packages from {wheels if offline else 'the package index'}; allow a few minutes ..."
    )
    origin: list[str | Path] = ["--no-index", "--find-links", wheels.as_uri()] if offline else []
    options = ["--no-deps", "--only-binary=:all:", "--no-cache-dir", "--disable-pip-version-check"]
    try:
        # --no-compile halves the time; Python compiles the few modules that are used.
        run_python(
            python, "-m", "pip", "install", "--no-compile", *options, *origin, "-r", REQUIREMENTS
        )
    except SetupError as error:
        remedy = (
            f"The wheels folder must hold every package, for Python {sys.version_info[0]}.{sys.version_info[1]}."
            if offline
            else "If this PC has no access to the package index, ask IT for the bundle."
        )
        raise SetupError(f"{error}\n{remedy} See docs\\it.md.") from None
    _copy(PACKAGE, packages_in(staged) / PACKAGE.name)


@contextmanager
def _swapped(layout: Layout, staged: Path, previous: Path) -> Iterator[None]:
    """The staged environment in place, with the old one back if anything then fails."""
    if layout.environment.exists():
        _rename(layout.environment, previous)
    try:
        _rename(staged, layout.environment)
        yield
    except BaseException:
        if layout.environment.exists():
            _rename(layout.environment, staged)
        if previous.exists():
            _rename(previous, layout.environment)
        raise
    shutil.rmtree(previous, ignore_errors=True)


def _rename(folder: Path, target: Path) -> None:
    """A virus scanner, or a server that is ending, can hold new files for a moment."""
    for seconds in (0.5, 1, 2, 4):
        try:
            folder.rename(target)
            return
        except PermissionError:
            time.sleep(seconds)
    folder.rename(target)


def _conclude(layout: Layout, say: Say) -> None:
    say(f"\nalm_xl {__version__} is installed, and a real call gave the right answer.")
    obstacles = [finding for finding in office_findings(read_registry) if finding.remedy]
    for finding in obstacles:
        say(f"But: {finding.detail} {finding.remedy}")
    if not obstacles:
        say("Open Excel and type =ALM_ in a cell.")
    say(f'If anything goes wrong, run: "{layout.launcher}" doctor')


def main() -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace", line_buffering=True)
    try:
        source = Path(sys.prefix).parent if is_bundled() else PACKAGE.parent
        install(Layout.of_this_user(), source, print)
    except (SetupError, KeyboardInterrupt) as error:
        print(f"\nalm_xl was NOT installed. Any earlier installation is as it was.\n{error}")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
