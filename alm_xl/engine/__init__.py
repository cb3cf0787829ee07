"""The mathematics: NumPy in and out."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class IllPosed(ValueError):
    """The inputs have no defensible answer. The message gives the cause and the remedy."""


class NoValue(IllPosed):
    """A ratio was asked of something worth nothing."""
