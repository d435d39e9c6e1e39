"""Channels that share their times: a wide table, or one sensor of a long one."""

from dataclasses import dataclass

from solver.arrays import Floats
from solver.formats.records.clock import Clock
from solver.formats.records.recording import Column


@dataclass(frozen=True, eq=False, kw_only=True)
class Part:
    times: Floats  # (T,), s from the clock's origin, strictly increasing
    values: Floats  # (T, C)
    columns: tuple[Column, ...]
    clock: Clock  # of the whole file
    rows: int
    warnings: tuple[str, ...] = ()
