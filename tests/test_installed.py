"""The product as a wheel and from a git URL, used outside the checkout."""

import compileall
import os
import shutil
import subprocess
import sys
import sysconfig

import pytest

from alm_xl import __version__
from tests.support.books import ROOT
from tests.support.office import require_program

pytestmark = pytest.mark.skipif(
    sys.platform == "win32", reason="it would install the add-in for real"
)


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """Only what git would keep."""
    require_program("git")
    folder = tmp_path_factory.mktemp("repository")
    shutil.copytree(ROOT / "alm_xl", folder / "alm_xl")
    for name in ("pyproject.toml", "README.md", "install.bat", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.com"]
    for step in (["init"], ["add", "."], ["commit", "-m", "test"]):
        subprocess.run([*git, *step], check=True, capture_output=True)
    return folder


def pip(*arguments):
    options = ["-q", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([sys.executable, "-m", "pip", *arguments, *options], check=True)


def installed(source, folder):
    pip("install", "--no-compile", "--target", folder, source)
    files = (path for name in ("alm_xl", "bin") for path in (folder / name).rglob("*"))
    return {path.relative_to(folder): path.read_bytes() for path in files if path.is_file()}


def test_every_command(repository, tmp_path):
    """A wheel and a git URL install the same files, so the commands are run once."""
    pip("wheel", repository, "-w", tmp_path)
    files = installed(next(tmp_path.glob("*.whl")), tmp_path / "site")
    is_same = files == installed(f"git+{repository.as_uri()}", tmp_path / "from git")
    assert is_same
    compileall.compile_dir(tmp_path / "site", quiet=2)  # or each command may compile it anew
    # Without site, the checkout's editable install is out of reach; the dependencies are lent.
    paths = os.pathsep.join(
        [str(tmp_path / "site"), sysconfig.get_path("purelib"), sysconfig.get_path("platlib")]
    )

    def alm_xl(*arguments, code=0):
        command = [sys.executable, "-S", tmp_path / "site" / "bin" / "alm-xl", *arguments]
        result = subprocess.run(
            command,
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": paths},
            capture_output=True,
            text=True,
        )
        assert result.returncode == code and "Traceback" not in result.stderr, result.stderr
        return result.stdout + result.stderr

    assert __version__ in alm_xl("--version")
    assert "Wrote" in alm_xl("new", "hodes_feldblum")
    assert "8,64" in alm_xl("refresh", "hodes_feldblum.xlsx")
    assert "pass" in alm_xl("audit", "hodes_feldblum.xlsx", "-o", "audit.xlsx")
    assert "Economic surplus" in alm_xl("study", "--line", "wkcomp")
    assert "Wrote" in alm_xl("addin", "-o", "alm_xl.xlam")
    for command, code in {"install": 1, "uninstall": 2, "doctor": 2}.items():
        assert "Windows" in alm_xl(command, code=code)
