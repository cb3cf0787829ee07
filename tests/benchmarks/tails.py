"""The backtest that chose the default tail: python -m tests.benchmarks.tails FILE...

Each file is a line of the CAS loss reserve database with its full ten-by-ten squares.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from alm_xl.udfs import ALM_MODDUR, ALM_PAYOUT, ALM_RESERVEFLOWS, ALM_TAIL

RATE, AGES, SMALLEST = 0.045, 10, 1000


def squares(path):
    """Paid and incurred, for each company."""
    table = pd.read_csv(path)
    names = [next(c for c in table if c.startswith(start)) for start in ("CumPaid", "Incur")]
    for _, rows in table.groupby("GRCODE"):
        if len(rows) == AGES**2:
            yield [
                rows.pivot(index="AccidentYear", columns="DevelopmentLag", values=name).to_numpy(
                    float
                )
                for name in names
            ]


def windows(path, cut=6):
    """Each run of `cut` accident years as it was known then, and what it paid later."""
    for paid, incurred in squares(path):
        for first in range(AGES - cut + 1):
            known = [row[: cut - n].tolist() for n, row in enumerate(paid[first : first + cut])]
            later = np.zeros(AGES)
            for n in range(cut):
                payments = np.diff(paid[first + n])[cut - n - 1 :]
                later[: len(payments)] += payments
            if min(map(min, known)) > 0 and later.sum() >= SMALLEST:
                grid = [["year", *range(1, cut + 1)]]
                grid += [[2000 + n, *row, *[None] * n] for n, row in enumerate(known)]
                yield grid, [incurred[first + n, cut - n - 1] for n in range(cut)], later


RULES = {
    "No tail": lambda grid, incurred: ("none", None),
    "Exponential curve": lambda grid, incurred: ("exponential", 30),
    "Oldest year's incurred, over 15 years": lambda grid, incurred: (
        ALM_TAIL(grid, incurred[:1]),
        15,
    ),
    "Three oldest, over 5 years": lambda grid, incurred: (ALM_TAIL(grid, incurred), 5),
    "Three oldest, over 10 years": lambda grid, incurred: (ALM_TAIL(grid, incurred), 10),
    "Three oldest, over 15 years": lambda grid, incurred: (ALM_TAIL(grid, incurred), 15),
    "Three oldest, over 25 years": lambda grid, incurred: (ALM_TAIL(grid, incurred), 25),
}


def error(rule, grid, incurred, later):
    """In years of modified duration. The squares end at age ten, so the prediction does too."""
    pattern = ALM_PAYOUT(grid, None, *rule(grid, incurred))
    pattern = ALM_PAYOUT(grid) if isinstance(pattern, str) else pattern
    if isinstance(pattern, str):
        return None
    shares = np.ravel(pattern)[:AGES]
    flows = ALM_RESERVEFLOWS(grid, (shares / shares.sum()).tolist())
    if isinstance(flows, str) or np.sum(flows) <= 0:
        return None
    return abs(ALM_MODDUR(RATE, flows, "mid") - ALM_MODDUR(RATE, later.tolist(), "mid"))


def main(paths):
    cases = [list(windows(path)) for path in paths]
    print("| Rule | " + " | ".join(path.stem for path in paths) + " |")
    print("| Triangles | " + " | ".join(str(len(each)) for each in cases) + " |")
    for name, rule in RULES.items():
        errors = ([error(rule, *case) for case in each] for each in cases)
        means = (np.mean([e for e in each if e is not None]) for each in errors)
        print(f"| {name} | " + " | ".join(f"{mean:.2f}" for mean in means) + " |")


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
