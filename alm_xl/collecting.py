"""Keeping Python's garbage collector out of the way of large workbooks."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

OBJECTS = 1_000_000


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """A workbook is millions of small objects that live to the end; searching them doubles the time."""
    usual = gc.get_threshold()
    if not 0 < usual[0] < OBJECTS:
        yield
        return
    gc.set_threshold(OBJECTS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
