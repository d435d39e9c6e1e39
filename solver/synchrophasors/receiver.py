"""Measurements from one device, through dropped connections and changes of configuration."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter
from threading import Event

from solver.errors import InputError
from solver.synchrophasors.configuration import Configuration
from solver.synchrophasors.conversation import Conversation
from solver.synchrophasors.data import Layout, Measurements
from solver.synchrophasors.frames import Command, Frame, Framer, Kind
from solver.synchrophasors.link import Address, Link

SILENCE = 10.0  # s with no data, or three frames' time, after which a connection counts as lost
FIRST_PAUSE, LONGEST_PAUSE = 0.25, 10.0  # s between attempts
BATCH_SECONDS = 0.25  # reading many frames costs little more than reading one
BATCH_FRAMES = 64


@dataclass
class Receiver:
    address: Address
    stream_id: int
    warn: Callable[[str], object]
    kinds: deque[Kind] = field(
        default_factory=lambda: deque([Kind.CONFIGURATION_3, Kind.CONFIGURATION_2])
    )
    local_port: int = 0
    patience: float = math.inf  # s without data, after which it gives up
    stopping: Event = field(default_factory=Event)
    damaged: int = 0
    connections: int = 0

    def batches(self) -> Iterator[tuple[Configuration, Measurements]]:
        """Until it is stopped. Raises `InputError` when its patience ends."""
        pause, deadline = FIRST_PAUSE, time.monotonic() + self.patience
        while not self.stopping.is_set():
            try:
                for batch in self._one_connection():
                    pause, deadline = FIRST_PAUSE, time.monotonic() + self.patience
                    yield batch
            except OSError as error:
                trouble = f"No data from {self.address}: {error.strerror or error}."
                if time.monotonic() + pause > deadline:
                    remedy = "Check the address, and that --id is the stream's ID code."
                    raise InputError(trouble, remedy=remedy) from None
                self.warn(f"{trouble} Trying again.")
                self.stopping.wait(pause)
                pause = min(2 * pause, LONGEST_PAUSE)

    def _one_connection(self) -> Iterator[tuple[Configuration, Measurements]]:
        framer = Framer()
        conversation = Conversation(self.stream_id, self.kinds, self.warn, framer)
        waiting: list[tuple[Layout, Frame]] = []
        with closing(Link(self.address, self.local_port)) as link:
            self.connections += 1
            try:
                yield from self._listen(link, conversation, framer, waiting)
            except OSError:
                if conversation.layout is None:
                    self.kinds.rotate()  # some devices hang up on a command that they lack
                yield from _read(waiting)
                raise
            finally:
                if conversation.layout:  # frame 2 cuts names short, and the columns go by names
                    self.kinds = deque([self.kinds[0]])
                with suppress(OSError):
                    link.send(bytes(conversation.command(Command.STOP)))
            yield from _read(waiting)

    def _listen(
        self,
        link: Link,
        conversation: Conversation,
        framer: Framer,
        waiting: list[tuple[Layout, Frame]],
    ) -> Iterator[tuple[Configuration, Measurements]]:
        heard_at = read_at = time.monotonic()
        while not self.stopping.is_set():
            for command in conversation.commands(time.monotonic()):
                link.send(bytes(command))
            damaged, readable = framer.damaged, conversation.hear(link.receive())
            if framer.damaged > damaged:
                self.damaged += framer.damaged - damaged
                self.warn("A damaged frame was left out.")
            now, layout = time.monotonic(), conversation.layout
            heard_at = now if readable else heard_at
            step = 1 / layout.configuration.rate_hz if layout else 0.0
            if now - heard_at > max(min(SILENCE, self.patience), 3 * step):
                raise TimeoutError("it is silent" if layout else "it sends no configuration")
            waiting += readable
            if len(waiting) >= BATCH_FRAMES or now - read_at >= BATCH_SECONDS:
                yield from _read(waiting)
                read_at = now


def _read(waiting: list[tuple[Layout, Frame]]) -> Iterator[tuple[Configuration, Measurements]]:
    """Empties the list."""
    pairs, waiting[:] = list(waiting), []
    for layout, alike in groupby(pairs, key=itemgetter(0)):
        yield layout.configuration, layout.read([frame for _, frame in alike])
