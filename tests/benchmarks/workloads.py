"""Seeded inputs, as the cell values that a spreadsheet would hand over."""

import datetime as dt
import random
import timeit

import xlsxwriter

from alm_xl.cells.grid import DAY_ZERO

SETTLEMENT = 45672.0  # 2025-01-15


def best_time(call, repeat=5):
    """Seconds for one call, in the quickest of several runs."""
    timer = timeit.Timer(call, "import gc; gc.enable()")
    number, first = timer.autorange()
    return min([first, *timer.repeat(repeat - 1, number)]) / number


def plain_bonds(count):
    """Semiannual 30/360 bonds of 1 to 30 years, on days of the month where conventions agree."""
    chance, rows = random.Random(1), [["maturity", "coupon", "face", "yield"]]
    for _ in range(count):
        maturity = dt.datetime(
            chance.randint(2026, 2054), chance.randint(1, 12), chance.randint(1, 27)
        )
        rows.append(
            [
                float((maturity - DAY_ZERO).days),
                chance.uniform(0, 0.08),
                100.0,
                chance.uniform(0.01, 0.08),
            ]
        )
    return rows


def cell_formulas(count):
    return [f'=ALM_MODDUR(A{row + 1},$C$1:$C$30,"end")' for row in range(count)]


def write_cells(path, count):
    """Each cell has its own rate, so no call repeats another."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("S")
        sheet.write_column("A1", [0.01 + 0.05 * row / count for row in range(count)])
        sheet.write_column("B1", cell_formulas(count))
        sheet.write_column("C1", [5.0] * 29 + [105.0])
    return path


def write_model(path, count):
    """Plain formulas in ten columns, with the values that they give, and three ALM_ cells."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("S")
        for row in range(count // 10):
            sheet.write_number(row, 0, value := 100.0 + row % 97)
            for column in range(1, 11):
                left, value = (
                    xlsxwriter.utility.xl_rowcol_to_cell(row, column - 1),
                    value * 1.01 + 1,
                )
                sheet.write_formula(row, column, f"=SUM({left}*1.01,$N$1)", None, value)
        sheet.write("N1", 1)
        sheet.write_column(
            "M1", [f'=ALM_{name}(5%,K1:K30,"mid")' for name in ("PV", "MODDUR", "CONVEXITY")]
        )
    return path
