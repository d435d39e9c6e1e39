"""Small helpers for messages."""

from collections.abc import Iterable, Sequence


def listing(names: Iterable[str], most: int = 6) -> str:
    """`a, b and c`, cut short with a count when there are many."""
    *first, last = list(names) or ["none"]
    if len(first) >= most:
        return f"{', '.join(first[:most])} and {len(first) + 1 - most:,} more"
    return f"{', '.join(first)} and {last}" if first else last


def node_listing(nodes: Sequence[str]) -> str:
    """`node a`, or `nodes a and b`."""
    return f"{'node' if len(nodes) == 1 else 'nodes'} {listing(nodes)}"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
