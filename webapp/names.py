"""Names that users give, and names of files."""

import re
from collections.abc import Iterable
from itertools import takewhile
from pathlib import PurePath

NAME_LENGTH = 200  # characters, of a name or a title
LONGEST_NAME = 200  # bytes, within every file system's limit


def plain_name(name: str) -> str:
    """A name that is safe as the last part of a path and in a header. Its suffix survives."""
    last_part = re.split(r"[/\\]", name)[-1]
    printable = "".join(filter(str.isprintable, last_part))
    short = printable.encode()[-LONGEST_NAME:].decode(errors="ignore")
    return short.strip().lstrip(".") or "file"


def common_name(names: Iterable[str]) -> str:
    """What files that belong together are called: `event` for event.ang.txt and event.mag.txt."""
    stems = [PurePath(name.removesuffix(".gz")).stem for name in names]
    columns = zip(*(re.split(r"([._ -])", stem) for stem in stems), strict=False)
    shared = takewhile(lambda words: len(set(words)) == 1, columns)
    return "".join(words[0] for words in shared).rstrip("._ -") or stems[0]
