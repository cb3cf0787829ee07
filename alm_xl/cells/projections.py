"""A vendor's projected flows: a row for each holding, move in rates and date."""

from typing import NamedTuple

import numpy as np

from alm_xl.cells.errors import VALUE, CellError
from alm_xl.cells.grid import LARGEST, Cells
from alm_xl.cells.holdings import Table
from alm_xl.cells.readers import Bounds
from alm_xl.cells.text import word_in
from alm_xl.engine.coupons import Whole
from alm_xl.engine.holdings import Projection

HEADINGS = ("id", "move", "date", "principal", "interest")
_MOVE = Bounds("[-0.2, 0.2]", "give a decimal, such as 0.01 for 100 basis points")
_AMOUNT = Bounds(f"[0, {LARGEST}]", "give an amount of 0 or more")


class Projections(NamedTuple):
    """`rows` has each id's places in `flows`, from 0."""

    table: Table
    columns: dict[str, int]
    flows: Projection
    rows: dict[str, Whole]

    def after(self, settlement: int, name: str) -> Whole:
        rows = self.rows[name]
        return np.asarray(rows[self.flows.date[rows] > settlement])


def id_in(cell: object) -> str:
    if cell is None:
        return ""
    return f"{cell:.15g}" if isinstance(cell, float) else word_in(str(cell))


def projections(cells: Cells) -> Projections | None:
    """Headings alone are a table with no flows in it."""
    words = list(map(id_in, cells.row(0)))
    if missing := [name for name in HEADINGS if words.count(name) != 1]:
        raise CellError(
            VALUE,
            f"{cells.name} needs one column headed {missing[0]}; give a header row of "
            f"{', '.join(HEADINGS)}.",
        )
    if cells.height == 1:
        return None
    columns = {name: words.index(name) for name in HEADINGS}
    table = Table(cells, columns)
    ids, dates = np.array(list(map(id_in, table.cells("id")))), table.column("date", None)
    table.refuse(ids == "", "id", "give the holding's id", VALUE)
    table.refuse(np.isnan(dates), "date", "give the day of the payment", VALUE)
    move, principal, interest = (
        np.nan_to_num(table.column(name, bounds))
        for name, bounds in (("move", _MOVE), ("principal", _AMOUNT), ("interest", _AMOUNT))
    )
    order = np.argsort(ids, kind="stable")
    names, starts = np.unique(ids[order], return_index=True)
    rows = dict(zip(names.tolist(), np.split(order, starts[1:]), strict=True))
    return Projections(table, columns, Projection(move, dates, principal, interest), rows)
