import compileall
from pathlib import Path

from alm_xl.cli import options

options()  # the command's own set-up; the tests' workers already fill the cores
# Many tests start a process, and some forbid it to write, so each would compile the package anew.
compileall.compile_dir(Path(__file__).parents[1] / "alm_xl", quiet=2)
