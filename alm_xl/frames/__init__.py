"""The catalogue for Python: ALM_RESERVEFLOWS is `frames.reserveflows`, and so on, with `frames.study`.

Each takes Series, DataFrames, arrays and chainladder's Triangle, and keeps the caller's labels.
Bad input raises ValueError, with the sentence that Excel would show.
"""

import keyword
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from alm_xl.cells.errors import CellError
from alm_xl.frames.arguments import Given, read, require_same_order
from alm_xl.frames.results import labelled, with_label
from alm_xl.frames.studies import Tables, study
from alm_xl.functions import CATALOGUE
from alm_xl.functions.declaration import Function


def _name(function: Function) -> str:
    name = function.name.removeprefix("ALM_").lower()
    return name + "_" * keyword.iskeyword(name)


def _for_python(function: Function) -> Callable[..., Any]:
    def call(*values: object, **named: object) -> Any:
        bound = function.parameters.bind(*values, **named).arguments
        given: dict[str, Given] = {a.name: read(a, bound.get(a.name)) for a in function.arguments}
        require_same_order(given)
        try:
            result = function(*(argument.cells for argument in given.values()))
        except CellError as error:
            raise ValueError(with_label(error.sentence, given)) from None
        return labelled(function, result, given)

    arguments = "\n".join(f"{a.name}: {a.help}" for a in function.arguments)
    call.__doc__ = "\n\n".join(filter(None, (function.summary, function.method, arguments)))
    call.__name__ = call.__qualname__ = _name(function)
    call.__signature__ = function.parameters  # type: ignore[attr-defined]
    return call


globals().update({_name(function): _for_python(function) for function in CATALOGUE.values()})
__all__ = ["Tables", "study", *map(_name, CATALOGUE.values())]

if TYPE_CHECKING:

    def __getattr__(name: str) -> Callable[..., Any]: ...
