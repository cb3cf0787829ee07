"""Running an environment's Python, for a step of installing or diagnosing, or a ribbon's job."""

import subprocess
import threading
from pathlib import Path

from alm_xl.addin.layout import SetupError, python_in

_MOST_SECONDS, _SECONDS_FOR_LAST_LINES, _LINES_SHOWN = 1800, 2, 6

NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)


def start_python(python: Path, *arguments: str | Path) -> "subprocess.Popen[str]":
    """With no window, and with its errors among its output."""
    return subprocess.Popen(
        [python, "-I", "-X", "utf8", *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        creationflags=NO_WINDOW,
    )


def run_python(python: Path, *arguments: str | Path) -> str:
    """The step's output. A failure carries its last lines."""
    try:
        process = start_python(python, *arguments)
    except OSError as error:
        raise SetupError(f"{python} could not be run: {error}") from None
    # Whatever the DLL starts inherits the pipe, so its end may never come: wait for the process.
    lines: list[str] = []
    reader = threading.Thread(target=lines.extend, args=(process.stdout,), daemon=True)
    reader.start()
    try:
        process.wait(_MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise SetupError(f"{python} did not finish in {_MOST_SECONDS // 60} minutes.") from None
    finally:
        process.kill()
    reader.join(_SECONDS_FOR_LAST_LINES)
    if process.returncode:
        last = [line.rstrip()[:300] for line in lines if line.strip()][-_LINES_SHOWN:]
        raise SetupError("\n".join(last) or f"Exit code {process.returncode}.")
    return "".join(lines)


def import_packages(environment: Path) -> None:
    imports = "import alm_xl.udfs, scipy.optimize, xlwings.com_server"
    run_python(python_in(environment), "-c", imports)


def make_real_call(environment: Path) -> None:
    """In a process of its own, so that the DLL is free again afterwards."""
    python = python_in(environment)
    try:
        run_python(python, "-m", "alm_xl.addin.connection")
    except SetupError:
        # The DLL says only that Python ended. If an import is why, this names it.
        import_packages(environment)
        raise
