"""Using the cores for whole factorisations, which gains more than threads inside BLAS do."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

MOST_THREADS = 8
# With fewer, handing a factorisation to a thread costs more than it saves.
FEWEST_STATES = 300

Answer = TypeVar("Answer")
_pool: ContextVar[ThreadPoolExecutor | None] = ContextVar("pool", default=None)
_threads: ContextVar[int] = ContextVar("threads", default=1)


@contextmanager
def own_threads() -> Iterator[None]:
    """Take over as many threads as BLAS was allowed, so that a worker's limit still holds."""
    blas = ThreadpoolController().select(user_api="blas")
    count = min([MOST_THREADS, *(library["num_threads"] for library in blas.info())])
    with blas.limit(limits=1), ThreadPoolExecutor(count) as pool:
        tokens = _pool.set(pool if count > 1 else None), _threads.set(count)
        try:
            yield
        finally:
            _pool.reset(tokens[0])
            _threads.reset(tokens[1])


def each(function: Callable[..., Answer], *arguments: Iterable[Any], states: int) -> list[Answer]:
    """`map`, in parallel inside `own_threads`, for work on a model of so many states."""
    pool = _pool.get() if states > FEWEST_STATES else None
    return list((pool.map if pool else map)(function, *arguments))


def in_parts(items: int, fewest: int, states: int) -> int:
    """Into how many parts to cut so many items for `each`, so that no thread is left idle."""
    threads = _threads.get() if states > FEWEST_STATES else 1
    return max(min(-(-fewest // threads) * threads, items), 1)
