"""Commands that build, install, diagnose and remove the Excel add-in."""

from pathlib import Path
from typing import Annotated

import typer

from alm_xl.addin.layout import ADDIN_NAME, Layout
from alm_xl.cli.output import FAILED, one_line_errors, progress, say
from alm_xl.cli.workbooks import output_option
from alm_xl.files import require_suffix, write_file


def addin(
    output: Annotated[Path, output_option("The file to write.")] = Path(ADDIN_NAME),
) -> None:
    """Build the Excel add-in file. This works on any system."""
    from alm_xl.addin.build import build_addin

    with one_line_errors():
        require_suffix(output, ".xlam")
        write_file(output, build_addin())
    say(f"Wrote {output}")


def bundle(
    output: Annotated[Path, output_option("The file to write.")] = Path("alm_xl.zip"),
    python: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="python.org's 64-bit embeddable zip. Default: download 3.11.9."
        ),
    ] = None,
    wheels: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="The pinned wheels for Windows. Default: pip downloads them."
        ),
    ] = None,
) -> None:
    """Make one zip that installs the add-in with no Python and no network. This works on any system."""
    from alm_xl.addin.bundle import build_bundle

    with one_line_errors(), progress() as show:
        require_suffix(output, ".zip")
        write_file(output, build_bundle(python, wheels, show))
    say(f"Wrote {output}. Extract it, and double-click install.bat.")


def install() -> None:
    """Install the add-in for this Windows user, as install.bat does."""
    from alm_xl.addin import installer

    raise typer.Exit(installer.main())


def uninstall() -> None:
    """Remove the add-in and its private environment. Workbooks are left alone."""
    from alm_xl.addin import removal

    with one_line_errors():
        say(removal.uninstall(Layout.of_this_user()))


def doctor() -> None:
    """Check each link from Excel to Python and give the remedy. It changes no setting."""
    from alm_xl.addin.doctor import describe, diagnose
    from alm_xl.addin.office import PROBLEM

    problems = 0
    with one_line_errors():
        for finding in diagnose(Layout.of_this_user()):
            problems += finding.state == PROBLEM
            for line in describe(finding).splitlines():
                say(line)
    raise typer.Exit(FAILED if problems else 0)
