"""Lists of nodes as people type and paste them."""

import re
from collections.abc import Sequence

from solver.network import Network


def split_names(text: str, network: Network) -> tuple[str, ...]:
    """Split at line breaks, tabs, commas, semicolons and spaces, but not inside a node's name.

    An unknown name raises `InputError`.
    """
    names: list[str] = []
    for line in map(str.strip, re.split(r"[\r\n\t]", text)):
        for piece in [line] if line in network else map(str.strip, re.split("[,;]", line)):
            # A mistyped "North 3" is reported whole, and "1 2 99" by the one that is wrong.
            spaced = piece not in network and any(word in network for word in piece.split())
            names += piece.split() if spaced else [piece]
    distinct = tuple(dict.fromkeys(filter(None, names)))
    network.indices(distinct)
    return distinct


def join_names(names: Sequence[str]) -> str:
    """Text that `split_names` reads back."""
    return ("\n" if any(re.search("[,;]", name) for name in names) else ", ").join(names)
