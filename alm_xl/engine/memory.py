"""Results that are slow to find, kept by a digest of all that they depend on."""

import hashlib
from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock

import numpy as np

from alm_xl.engine import Floats

MOST_BYTES = 128 * 2**20
# What an entry takes besides its numbers, generously.
_OVERHEAD = 1000


def digest(*parts: object) -> bytes:
    """Of arrays of numbers, and of things that their `repr` tells apart."""
    summary = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            summary.update(f"{part.shape}{part.dtype.str};".encode() + part.tobytes())
        else:
            summary.update(f"{part!r};".encode())
    return summary.digest()


class Memory:
    """When it is full, it forgets what was used longest ago."""

    def __init__(self, most_bytes: int) -> None:
        self._results: OrderedDict[Hashable, Floats] = OrderedDict()
        self._lock, self.most_bytes, self.bytes = Lock(), most_bytes, 0

    def recall(self, key: Hashable, find: Callable[[], Floats]) -> Floats:
        """The array is shared, and so cannot be changed."""
        with self._lock:
            if key in self._results:
                self._results.move_to_end(key)
                return self._results[key]
        found = np.array(find())
        found.flags.writeable = False
        with self._lock:
            self.bytes += (key not in self._results) * (found.nbytes + _OVERHEAD)
            self._results[key] = found
            while self.bytes > self.most_bytes:
                self.bytes -= self._results.popitem(last=False)[1].nbytes + _OVERHEAD
        return found

    def clear(self) -> None:
        with self._lock:
            self._results.clear()
            self.bytes = 0


MEMORY = Memory(MOST_BYTES)
