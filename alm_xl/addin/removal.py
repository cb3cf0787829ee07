"""Removing all that the installer made."""

import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from alm_xl.addin.layout import Layout, SetupError, is_bundled
from alm_xl.addin.processes import NO_WINDOW

_MADE_FOLDERS = "made-folders.txt"
# Windows will not delete a running program, so the base Python does it once we have ended.
_REMOVE_LATER = """
import os, shutil, sys, time
for _ in range(60):
    time.sleep(2)
    shutil.rmtree(sys.argv[1], ignore_errors=True)
    if not os.path.exists(sys.argv[1]):
        break
"""
# A bundle has no other Python. With no console, a ping of this PC is the only way for cmd to wait.
_REMOVE_BY_CMD = (
    'for /l %n in (1,1,60) do @(ping -n 3 127.0.0.1 & rd /s /q "%ALM_XL_HOME%" '
    '& if not exist "%ALM_XL_HOME%" exit)'
)


def require_excel_closed(layout: Layout) -> None:
    """Excel holds the add-in and the DLL open while it has them loaded."""
    for file in (layout.addin, *layout.environment.glob("xlwings*.dll")):
        try:
            with suppress(FileNotFoundError):
                file.open("r+b").close()
        except PermissionError:
            raise SetupError(
                f"{file} is in use or read-only. Close Excel, then try again."
            ) from None


def note_made_folders(layout: Layout) -> None:
    """Record how many of the add-in's parent folders are about to be made."""
    if missing := sum(not folder.exists() for folder in layout.addin.parents):
        (layout.home / _MADE_FOLDERS).write_text(str(missing))


def uninstall(layout: Layout) -> str:
    """What happened, in a sentence."""
    if not (layout.home.exists() or layout.addin.exists()):
        return "alm_xl is not installed for this user."
    require_excel_closed(layout)
    try:
        layout.addin.unlink(missing_ok=True)
        with suppress(OSError, ValueError):  # a folder that has gained other files stays
            for folder in layout.addin.parents[: int((layout.home / _MADE_FOLDERS).read_text())]:
                folder.rmdir()
        if layout.is_running_python:
            _remove_later(layout.home)
            return f"The add-in is removed, and {layout.home} will be gone in a few seconds."
        if layout.home.exists():
            shutil.rmtree(layout.home)
    except OSError as error:
        raise SetupError(f"{error}. Close Excel, then try again.") from None
    return f"The add-in and {layout.home} are removed."


def _remove_later(folder: Path) -> None:
    system = Path(os.environ["SYSTEMROOT"], "System32")
    by_python = [str(Path(sys.base_prefix, "pythonw.exe")), "-I", "-c", _REMOVE_LATER, str(folder)]
    subprocess.Popen(
        f'"{system / "cmd.exe"}" /d /c {_REMOVE_BY_CMD}' if is_bundled() else by_python,
        cwd=system,
        env={**os.environ, "ALM_XL_HOME": str(folder)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=NO_WINDOW,
    )
