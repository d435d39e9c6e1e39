"""Reading back what a stream holds."""

from solver.monitoring.lookout import Sighting
from solver.monitoring.samples import Samples
from webapp.monitors.models import Stream


def sightings(stream: Stream, first: int, end: int) -> list[Sighting]:
    """The blocks that reach into these slots, oldest first."""
    blocks = stream.blocks.filter(end_slot__gt=first, first_slot__lt=end)
    return [block.load() for block in blocks]


def held(stream: Stream, first: int, end: int) -> Samples | None:
    parts = [seen.samples for seen in sightings(stream, first, end)]
    return Samples.joined(parts).between(first, end) if parts else None
