"""Quicker imports."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Imports leave no garbage to speak of, and searching for it takes a fifth of their time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():  # else the first collection would search all that is new
            gc.freeze()
            gc.unfreeze()
        if was_enabled:
            gc.enable()
