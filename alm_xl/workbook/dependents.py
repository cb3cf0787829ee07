"""Which formulas use which cells."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

import numpy as np

from alm_xl.workbook.addresses import Area, Place


class Dependents:
    def __init__(self, precedents: Mapping[Place, Iterable[Area]]) -> None:
        self._users: dict[Area, list[Place]] = defaultdict(list)
        for place, areas in precedents.items():
            for area in areas:
                self._users[area].append(place)
        self._ranges: dict[str, list[Area]] = defaultdict(list)
        for area in self._users:
            if not area.is_cell:
                self._ranges[area.sheet].append(area)
        self._edges = {
            sheet: np.array([area[1:] for area in areas]).T for sheet, areas in self._ranges.items()
        }

    def of(self, area: Area) -> list[Place]:
        """The formulas that refer to any cell of `area`."""
        touched = [area] if area.is_cell else [place.area() for place in area.places()]
        if area.sheet in self._edges:
            top, left, bottom, right = self._edges[area.sheet]
            rows = (top <= area.bottom) & (bottom >= area.top)
            hits = np.flatnonzero(rows & (left <= area.right) & (right >= area.left))
            touched += [self._ranges[area.sheet][hit] for hit in hits]
        return [user for used in touched for user in self._users.get(used, ())]

    def downstream(
        self,
        sources: Iterable[Place],
        filled_by: Callable[[Place], Area],
        reaches: Callable[[Place], bool] = lambda user: True,
    ) -> dict[Place, Place]:
        """Every formula that the sources reach, with the source that reaches it first."""
        origin = {source: source for source in sources}
        queue = list(origin)
        for place in queue:
            for user in self.of(filled_by(place)):
                if user not in origin and reaches(user):
                    origin[user] = origin[place]
                    queue.append(user)
        return origin
