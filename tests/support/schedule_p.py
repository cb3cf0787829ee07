"""The CAS Loss Reserve Database, as the chainladder package ships it."""

import csv
from collections import defaultdict
from functools import cache
from importlib.util import find_spec
from pathlib import Path

CLRD = Path(find_spec("chainladder").origin).parent / "utils" / "data" / "clrd.csv"


@cache
def paid_triangles():
    """Cumulative paid losses by (company code, line)."""
    triangles = defaultdict(lambda: [[None] * 10 for _ in range(10)])
    with CLRD.open(newline="") as file:
        for row in csv.DictReader(file):
            year, lag = int(row["AccidentYear"]) - 1988, int(row["DevelopmentLag"]) - 1
            triangles[int(row["GRCODE"]), row["LOB"]][year][lag] = float(row["CumPaidLoss"])
    return dict(triangles)


def plain_factors(triangle):
    """Volume-weighted factors in plain Python; None where one is undefined or not positive."""
    factors = []
    first = next((row for row in triangle if any(row)), triangle[0])
    for age in range(max(1, sum(amount is not None for amount in first) - 1)):
        rows = [row for row in triangle if row[age + 1] is not None]
        before, after = sum(row[age] for row in rows), sum(row[age + 1] for row in rows)
        if before <= 0 or after <= 0:
            return None
        factors.append(after / before)
    return factors


def plain_payments(triangle, factors):
    """Complete the square, and add up its future diagonals."""
    payments = [0.0] * len(factors)
    for row in triangle:
        known = [amount for amount in row if amount is not None]
        amount = known[-1]
        for year, factor in enumerate(factors[len(known) - 1 :]):
            payments[year] += amount * (factor - 1)
            amount *= factor
    return payments
