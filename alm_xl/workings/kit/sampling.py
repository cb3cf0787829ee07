"""Which holdings of a large portfolio are re-performed in full."""

import random
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from alm_xl.cells.projections import id_in
from alm_xl.engine import Floats
from alm_xl.engine.holdings import Holdings, Mask
from alm_xl.workbook.model import Value
from alm_xl.workings.kit.block import Block

MOST_IN_FULL, LARGEST, OF_EACH_KIND = 100, 10, 2


class Coverage(NamedTuple):
    """`share` is of market value, long and short alike."""

    holdings: str
    chosen: int
    of: int
    share: float

    def __str__(self) -> str:
        # Rounded down, so that nearly all never reads as all.
        return f"{self.chosen:,} of {self.of:,} holdings, {int(1000 * self.share) / 10:g}% of market value"


@dataclass
class Sampling:
    """A holding is `named` by any text in its row, such as its name or id, or as "row 17".

    The others' rows go on the `annex`. With none, every holding is re-performed.
    """

    annex: Block | None = None
    named: Sequence[str] = ()
    seed: int = 1
    # The rows that each name has matched.
    found: dict[str, set[int]] = field(default_factory=dict)

    def chosen(
        self,
        held: Holdings,
        sizes: Callable[[], Floats],
        rows: Sequence[Sequence[Value]],
        top: int,
        columns: Mapping[str, int],
    ) -> Mask:
        """`rows` are the holdings' cells, from the sheet's row `top`; `columns` are those that are read."""
        ids = columns.get("id")
        chosen = self._named(rows, top, set(columns.values()) - {ids})
        if not self.annex or len(rows) <= MOST_IN_FULL:
            return np.ones(len(rows), bool)
        chosen[np.argsort(-sizes(), kind="stable")[:LARGEST]] = True
        chance, alike = (
            random.Random(self.seed),
            defaultdict[Hashable, list[tuple[float, int]]](list),
        )
        terms = map(np.isfinite, (held.call_date, held.sink_start, held.duration))
        for row, kind in enumerate(
            zip(held.kind, held.method, held.is_projected, *terms, strict=True)
        ):
            alike[kind].append((chance.random(), row))
        chosen[[row for drawn in alike.values() for _, row in sorted(drawn)[:OF_EACH_KIND]]] = True
        if ids is not None and held.is_projected.any():
            # Rows with one id share a vendor's flows by face, and so stay together.
            names = np.array([id_in(row[ids]) for row in rows])
            chosen |= held.is_projected & np.isin(names, names[chosen & held.is_projected])
        return chosen

    def _named(self, rows: Sequence[Sequence[Value]], top: int, terms: Collection[object]) -> Mask:
        """A whole cell that matches is preferred to part of one, such as a CUSIP beside a name."""
        chosen, texts = np.zeros(len(rows), bool), list[set[str]]()
        for row in rows if self.named else ():
            texts.append(
                {id_in(c) for at, c in enumerate(row) if isinstance(c, str) or at not in terms}
            )
        for name in filter(id_in, self.named):
            word = id_in(name)
            found = [i for i, cells in enumerate(texts) if word in cells or word == f"row{top + i}"]
            if not found and not re.fullmatch(r"row\d+", word):
                found = [i for i, cells in enumerate(texts) if any(word in c for c in cells)]
            chosen[found] = True
            self.found.setdefault(name, set()).update(top + index for index in found)
        return chosen
