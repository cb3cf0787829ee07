"""Checking each link from Excel to Python. It changes no setting."""

from collections.abc import Iterator
from pathlib import Path

from alm_xl.addin.layout import Layout, SetupError, dll_name, packages_in, pins, python_in
from alm_xl.addin.office import OK, PROBLEM, Finding, Registry, office_findings, read_registry
from alm_xl.addin.processes import import_packages, make_real_call, run_python
from alm_xl.addin.stamp import current_stamp, mismatch

REINSTALL = "Close Excel and double-click install.bat."


def diagnose(
    layout: Layout, registry: Registry = read_registry, *, is_connected: bool = False
) -> Iterator[Finding]:
    python = _python(layout.environment)
    yield python
    yield _versions(layout.environment)
    yield _dlls(layout.environment)
    yield _addin(layout.addin)
    yield from office_findings(registry)
    if python.state == OK:
        yield _real_call(layout.environment, is_connected)


def describe(finding: Finding) -> str:
    line = f"{finding.state.upper():8}{finding.link}: {' '.join(finding.detail.split())}"
    return f"{line}\n        {finding.remedy}" if finding.remedy else line


def _python(environment: Path) -> Finding:
    python = python_in(environment)
    if not python.is_file():
        return Finding("Python", PROBLEM, f"There is none at {python}.", REINSTALL)
    try:
        return Finding("Python", OK, f"{run_python(python, '--version').strip()} at {python}.")
    except SetupError as error:
        detail = f"It does not start, perhaps as the Python it was made from has gone: {error}"
        return Finding(
            "Python", PROBLEM, detail, f"{REINSTALL} If policy blocks it, see docs\\it.md."
        )


def _versions(environment: Path) -> Finding:
    folders = packages_in(environment).glob("*.dist-info")
    installed = dict(folder.stem.lower().partition("-")[::2] for folder in folders)
    wrong = [
        f"{name} is {installed.get(name, 'missing')}, not {' or '.join(allowed)}"
        for name, allowed in pins().items()
        if installed.get(name) not in allowed
    ]
    if wrong:
        more = f"; and {len(wrong) - 3} more" * (len(wrong) > 3)
        return Finding("Versions", PROBLEM, f"{'; '.join(wrong[:3])}{more}.", REINSTALL)
    return Finding("Versions", OK, f"All {len(pins())} packages are as pinned.")


def _dlls(environment: Path) -> Finding:
    wanted = [dll_name(bits) for bits in (32, 64)]
    present = sorted(dll.name for dll in environment.glob("xlwings*.dll"))
    if missing := [name for name in wanted if name not in present]:
        others = [name for name in present if name not in wanted]
        found = f" There is {', '.join(others)}, of another version." if others else ""
        remedy = f"{REINSTALL} If it goes again, ask IT whether antivirus removed it."
        return Finding(
            "DLL", PROBLEM, f"{environment} lacks {' and '.join(missing)}.{found}", remedy
        )
    return Finding("DLL", OK, f"{' and '.join(wanted)} are there.")


def _addin(addin: Path) -> Finding:
    if not addin.is_file():
        return Finding("Add-in", PROBLEM, f"{addin} is missing.", REINSTALL)
    if reason := mismatch(addin):
        return Finding("Add-in", PROBLEM, reason, REINSTALL)
    if Path(f"{addin}:Zone.Identifier").exists():
        remedy = "Right-click the file, choose Properties, and tick Unblock."
        return Finding("Add-in", PROBLEM, f"{addin} is marked as from the internet.", remedy)
    return Finding("Add-in", OK, f"{current_stamp()} at {addin}.")


def _real_call(environment: Path, is_connected: bool) -> Finding:
    """Windows will not let a process under the COM server start another through the DLL."""
    try:
        if is_connected:
            import_packages(environment)
            return Finding("Real call", OK, "This request came through the DLL and the COM server.")
        make_real_call(environment)
    except SetupError as error:
        return Finding("Real call", PROBLEM, str(error), f"Mend any problem above. {REINSTALL}")
    return Finding("Real call", OK, "ALM_YIELD answered through the DLL and the COM server.")
