"""Where an installation lives, and what it consists of."""

import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path

ADDIN_NAME = "alm_xl.xlam"
REQUIREMENTS = Path(__file__).with_name("requirements.txt")

# The add-in's VBA is generated from these, so that it starts what the installer has tested.
HOME = "alm_xl"
ENVIRONMENT = "env"
SERVER_PROGRAM = r"Scripts\pythonw.exe"
# -I keeps the current folder and the PYTHON variables from choosing what is imported.
SERVER_ARGUMENTS = "-I -m alm_xl.addin.server $(CLSID)"


class SetupError(Exception):
    """Installing or removing cannot go on. The message gives the cause and the remedy."""


@dataclass(frozen=True)
class Layout:
    home: Path
    addin: Path

    @classmethod
    def of_this_user(cls) -> "Layout":
        folders = [os.environ.get(name) for name in ("LOCALAPPDATA", "APPDATA")]
        if os.name != "nt":
            raise SetupError(
                "The add-in runs in Excel for Windows only. Here, use alm-xl refresh to "
                "recalculate a workbook."
            )
        if not (folders[0] and folders[1]):
            raise SetupError("LOCALAPPDATA or APPDATA is not set; sign in to Windows as yourself.")
        return cls(
            Path(folders[0], HOME), Path(folders[1], "Microsoft", "Excel", "XLSTART", ADDIN_NAME)
        )

    @property
    def environment(self) -> Path:
        return self.home / ENVIRONMENT

    @property
    def launcher(self) -> Path:
        return self.home / "alm-xl.cmd"

    @property
    def is_running_python(self) -> bool:
        return Path(sys.prefix).resolve() == self.environment.resolve()


def is_bundled() -> bool:
    """Whether this Python came in a bundle, and so lies inside its own environment."""
    return Path(sys.base_prefix).resolve() == python_in(Path(sys.prefix)).parent.resolve()


def python_in(environment: Path) -> Path:
    return environment / "Scripts" / "python.exe"


def packages_in(environment: Path) -> Path:
    return environment / "Lib" / "site-packages"


def pins() -> dict[str, list[str]]:
    """The versions allowed for each package: more than one where Python's version decides."""
    found: dict[str, list[str]] = {}
    for name, version in re.findall(r"^([\w-]+)==([\w.]+)", REQUIREMENTS.read_text(), re.MULTILINE):
        found.setdefault(name.lower().replace("-", "_"), []).append(version)
    return found


def dll_name(bits: int) -> str:
    """The DLL's name carries xlwings' version, so the add-in works with that version alone."""
    return f"xlwings{bits}-{pins()['xlwings'][0]}.dll"
