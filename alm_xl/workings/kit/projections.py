"""A vendor's projected flows, each at its holding's nearest payment and weighted for a move."""

from typing import TYPE_CHECKING

import numpy as np

from alm_xl.cells.grid import as_number
from alm_xl.cells.projections import id_in
from alm_xl.workings.kit.block import DATE, FACTOR, PERCENT, WHOLE, Column, Entry
from alm_xl.workings.kit.phrases import number_from

if TYPE_CHECKING:
    from alm_xl.workings.kit.holdings import HoldingsTable


class ProjectedFlows:
    def __init__(self, held: "HoldingsTable") -> None:
        work, inventory = held.work, held.inventory
        work.require_unchanged("settlement")
        self._given, self._source = work.now("projected"), work.source("projected")
        ids = {
            holding: id_in(inventory.source.rows[held.rows[holding] + 1][inventory.places["id"]])
            for holding in np.flatnonzero(held.today.is_projected).tolist()
        }
        self._rows: list[tuple[int, int]] = []
        self._spans: dict[int, tuple[int, int]] = {}
        for holding, name in ids.items():
            places = self._given.after(work.now("settlement"), name).tolist()
            self._spans[holding] = len(self._rows), len(places)
            self._rows += [(holding, place) for place in places]
        faces = {
            name: "+".join(held.face.cell(i) for i in ids if ids[i] == name)
            for name in ids.values()
        }
        self._table = table = work.table("Projected flows", len(self._rows))
        table.label("Holding", [held.rows[holding] + 1.0 for holding, _ in self._rows])
        self._move = table.copy("Move", [self._cell("move", p) for _, p in self._rows], PERCENT)
        self._below, self._above = self._neighbour("below", -1), self._neighbour("above", 1)
        date = table.copy("Date", [self._given.flows.date[p].item() for _, p in self._rows], DATE)

        def nearest(holding: int) -> str:
            months = held.months(date, held.maturity.cell(holding))
            periods = f"INT(({months}*{held.frequency.cell(holding)}+6)/12)"
            return f"MAX(1,{held.to_maturity.cell(holding)}-{periods})"

        self._payment = table.copy("Nearest payment", [nearest(i) for i, _ in self._rows], WHOLE)
        self._parts = [
            table.copy(
                f"{name.capitalize()}, per unit of face",
                [f"{self._cell(name, place)}/({faces[ids[i]]})" for i, place in self._rows],
                FACTOR,
            )
            for name in ("principal", "interest")
        ]

    def _cell(self, name: str, place: int) -> str:
        row, column = place + 1, self._given.columns[name]
        if as_number(self._source.rows[row][column]) is None:
            return "0"
        return number_from(self._source, row, column)

    def _neighbour(self, side: str, step: int) -> Column:
        moves, contents = self._given.flows.move, list[Entry]()
        for start, count in self._spans.values():
            own = moves[[place for _, place in self._rows[start : start + count]]]
            known, at = np.unique(own, return_inverse=True)
            contents += [
                Entry(known[i].item() if 0 <= i < len(known) else None, "value", PERCENT)
                for i in at + step
            ]
        return self._table.copy(f"The vendor's next move {side}", contents, PERCENT)

    def last_payments(self) -> dict[int, str]:
        return {i: f"MAX({self._payment.rows(*span)})" for i, span in self._spans.items()}

    def weights(self, move: str, label: str) -> Column:
        def towards(other: Column) -> str:
            return f'IF({other}="",1,MAX(0,({move}-{other})/({self._move}-{other})))'

        weight = f"IF({move}<={self._move},{towards(self._below)},{towards(self._above)})"
        return self._table.add(f"Weight, {label}", weight)

    def amounts(self, holding: int, number: Column, weights: Column) -> tuple[str, str]:
        """The principal and the interest of one payment."""
        span = self._spans[holding]
        due = f"({self._payment.rows(*span)}={number})*{weights.rows(*span)}"
        principal, interest = (f"SUMPRODUCT({due}*{part.rows(*span)})" for part in self._parts)
        return principal, interest
