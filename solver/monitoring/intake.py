"""Taking chunks in: each sample once and in order, in the solver's units, with angles unwrapped."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import tau

import numpy as np

from solver.arrays import Floats, Ints
from solver.errors import InputError
from solver.monitoring.chunks import Chunk
from solver.monitoring.clock import Clock
from solver.monitoring.samples import Samples
from solver.monitoring.wiring import Wiring
from solver.record import Record

MOST_SLOTS = 20_000  # from a chunk's first row to its last
MOST_VALUES = 1_000_000  # in those slots
# One stamp in the far future would make every true one late, so time may leap no further than
# the sender has been away, and this many seconds.
LEAP_ALLOWED = 300.0
GAPS_REMEMBERED = 10


class Conflict(InputError):
    """The chunk is well formed, but does not fit what the stream holds."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Intake:
    """All that is remembered between chunks. `take` returns the next one."""

    clock: Clock
    wiring: Wiring
    latest: Floats  # (C,), each channel's latest value, still wrapped
    turns: Floats  # (C,), what unwraps it
    heard_at: Ints  # (C,), its slot, or −1
    next_slot: int = 0
    gaps: tuple[tuple[int, int], ...] = ()  # the latest, each from a slot up to another
    missing: int = 0  # the slots in all gaps so far

    @classmethod
    def start(cls, clock: Clock, wiring: Wiring) -> "Intake":
        count = len(wiring.channels)
        return cls(
            clock=clock,
            wiring=wiring,
            latest=np.full(count, np.nan),
            turns=np.zeros(count),
            heard_at=np.full(count, -1),
        )

    def take(
        self, chunk: Chunk, held: Callable[[int, int], Samples | None], away: float = 0.0
    ) -> tuple["Intake", Samples]:
        """The chunk's new rows. The others must repeat what is `held` from one slot up to another.

        `away` is the seconds since the previous chunk arrived. Raises `InputError` or `Conflict`.
        """
        slots, sent = self.clock.slots(chunk.times), self.wiring.columns_of(chunk)
        self._check_reach(slots, away)
        is_new = slots >= self.next_slot
        if not is_new.all():
            repeated = Samples(slots[~is_new], self.wiring.converted(sent[~is_new]))
            self._check_repeats(repeated, held(int(slots[0]), int(repeated.slots[-1]) + 1))
        if not is_new.any():
            return self, Samples(slots[:0], sent[:0])
        wiring = self.wiring.calibrated(sent[is_new])
        wrapped = Samples(slots[is_new], wiring.converted(sent[is_new]))
        return replace(self, wiring=wiring)._noting_gaps(wrapped)._unwrapping(wrapped)

    def silent_channels(self, seconds: float) -> list[int]:
        """Those that have sent nothing in the stream's last seconds."""
        since = self.next_slot - 1 - max(seconds * self.clock.rate_hz, 2)
        return np.flatnonzero((self.heard_at < since) | (self.heard_at < 0)).tolist()

    def record(self, samples: Samples) -> Record:
        """On the sender's own time axis, or from 0 where that has dates. Silent channels go."""
        first, end = int(samples.slots[0]), int(samples.slots[-1]) + 1
        values = samples.filled(first, end)
        heard = np.flatnonzero(np.isfinite(values).sum(axis=0) > 1)
        start = 0.0 if self.clock.has_dates else self.clock.time(first)
        return Record(
            times=start + np.arange(end - first) / self.clock.rate_hz,
            values=values[:, heard],
            channels=tuple(self.wiring.channels[at] for at in heard),
            started_at=self.clock.date(first),
        )

    def _check_reach(self, slots: Ints, away: float) -> None:
        most = min(MOST_SLOTS, MOST_VALUES // len(self.latest))
        if (span := slots[-1] - slots[0] + 1) > most:
            raise InputError(
                f"The chunk spans {span:,} samples, and one may span {most:,}.",
                remedy="Check its times, or send it in shorter chunks.",
            )
        last = self.next_slot - 1
        leaps = np.diff(np.maximum(slots, last), prepend=last) - 1
        if (leap := leaps.max() / self.clock.rate_hz) > away + LEAP_ALLOWED:
            landing = self.clock.describe(slots[leaps.argmax()])
            raise Conflict(
                f"The time leaps by {leap:,.0f} s, to {landing}, "
                f"though the last chunk came only {away:,.0f} s ago.",
                remedy="Check the sender's clock. If it is right, start the monitor again.",
            )

    def _check_repeats(self, repeated: Samples, held: Samples | None) -> None:
        first, end = int(repeated.slots[0]), int(repeated.slots[-1]) + 1
        stored = (held or repeated[:0]).filled(first, end)[repeated.slots - first]
        difference = repeated.values - stored
        difference -= tau * np.round(difference / tau) * self.wiring.wraps
        differs = np.isfinite(repeated.values) & ~(abs(difference) <= 1e-12 * (1 + abs(stored)))
        if not differs.any():
            return
        row, column = np.argwhere(differs)[0]
        name, time = self.wiring.channels[column].name, self.clock.describe(repeated.slots[row])
        problem = (
            "comes too late: the stream has moved on"
            if np.isnan(stored[row, column])
            else "differs from the one that was sent before"
        )
        raise Conflict(
            f"The sample of {name!r} at {time} {problem}. Nothing of this chunk was kept.",
            remedy=f"Go on from {self.clock.describe(self.next_slot)}, or start the monitor again.",
        )

    def _noting_gaps(self, samples: Samples) -> "Intake":
        """A gap is counted when it ends. Empty rows are as much a gap as rows never sent."""
        present = np.isfinite(samples.values)
        heard = np.r_[self.heard_at.max(), samples.slots[present.any(axis=1)]]
        gaps = [(int(heard[at]) + 1, int(heard[at + 1])) for at in np.where(np.diff(heard) > 1)[0]]
        heard_at = np.where(present, samples.slots[:, None], -1).max(axis=0)
        return replace(
            self,
            next_slot=int(samples.slots[-1]) + 1,
            heard_at=np.maximum(self.heard_at, heard_at),
            gaps=(*self.gaps, *gaps)[-GAPS_REMEMBERED:],
            missing=self.missing + sum(end - first for first, end in gaps),
        )

    def _unwrapping(self, samples: Samples) -> tuple["Intake", Samples]:
        """Whole turns are counted, and not summed as floats, so no rounding error builds up."""
        values = np.vstack([self.latest, samples.values])
        rows = np.where(np.isfinite(values), np.arange(len(values))[:, None], 0)
        carried = np.take_along_axis(values, np.maximum.accumulate(rows), axis=0)
        jumps = np.nan_to_num(np.round(np.diff(carried, axis=0) / tau)) * self.wiring.wraps
        turns = self.turns - np.cumsum(jumps, axis=0)
        following = replace(self, latest=carried[-1], turns=turns[-1])
        return following, Samples(samples.slots, samples.values + tau * turns)
