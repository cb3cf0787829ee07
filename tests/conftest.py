import compileall
import gc
import os
from pathlib import Path

# As the command does for itself. The tests' own workers already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(1_000_000)
# Many tests start a process, and some forbid it to write, so each would compile the package anew.
compileall.compile_dir(Path(__file__).parents[1] / "alm_xl", quiet=2)
