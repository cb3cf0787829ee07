import gc
import os

# As the command does for itself. The tests' own workers already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(1_000_000)
