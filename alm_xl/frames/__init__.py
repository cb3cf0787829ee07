"""The catalogue for Python: ALM_RESERVEFLOWS is `frames.reserveflows`, and so on, with `frames.study`.

Each takes Series, DataFrames, arrays and chainladder's Triangle, and keeps the caller's labels.
Bad input raises ValueError, with the sentence that Excel would show.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from alm_xl.frames.calls import for_python, name_of
from alm_xl.frames.studies import Tables, study
from alm_xl.functions import CATALOGUE

globals().update({name_of(function): for_python(function) for function in CATALOGUE.values()})
__all__ = ["Tables", "study", *map(name_of, CATALOGUE.values())]

if TYPE_CHECKING:

    def __getattr__(name: str) -> Callable[..., Any]: ...
