"""python -m tests.benchmarks [WORD]: the tables of docs/speed.md, or the rows whose name has WORD."""

import os
import platform
import sys
import tempfile
from importlib.metadata import version

from alm_xl.cli import options

options()  # the command line's own set-up, which has to come before NumPy is imported

from tests.benchmarks import insurer, peers, scaling  # noqa: E402

wanted = "".join(sys.argv[1:2])
packages = ", ".join(
    f"{name} {version(name)}" for name in ("numpy", "QuantLib", "chainladder", "xlwings")
)
print(
    f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, {packages}\n"
)
print("| Work | Ours | Peer | Peer / ours | Target |\n|---|---|---|---|---|")
for race in peers.RACES:
    for work, ours, theirs, target in race() if wanted in race.__name__ else ():
        missed = "" if theirs / ours >= target else ", **missed**"
        print(
            f"| {work} | {ours * 1e3:.4g} ms | {theirs * 1e3:.4g} ms | {theirs / ours:.3g} | {target:.3g}{missed} |",
            flush=True,
        )
print("\n| Ten times the | From | Time | Memory | Peak |\n|---|---|---|---|---|")
for name, size in scaling.SIZES.items():
    if wanted in f"scaling {name}":
        (time, memory, _), (more_time, more_memory, peak) = (
            scaling.measured(name, n) for n in (size, 10 * size)
        )
        print(
            f"| {name} | {size:,} | {more_time / time:.1f}x | {more_memory / memory:.1f}x | {peak / 2**20:,.0f} MB |",
            flush=True,
        )
if wanted in "scaling holdings":
    with tempfile.TemporaryDirectory() as folder:
        few, many = (insurer.study_and_audit(folder, count) for count in (1_000, 10_000))
    for name, (time, peak), (more_time, more_peak) in zip(
        ("study", "audit"), few, many, strict=True
    ):
        print(
            f"| holdings: {name} | 1,000 | {more_time / time:.1f}x | {more_peak / peak:.1f}x | {more_peak:,.0f} MB |"
        )
