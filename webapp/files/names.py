import os
import re
from collections.abc import Iterable
from pathlib import PurePath

LONGEST_NAME = 200  # bytes, within every file system's limit


def plain_name(name: str) -> str:
    """A name that is safe as the last part of a path and in a header. Its suffix survives."""
    last_part = re.split(r"[/\\]", name)[-1]
    printable = "".join(filter(str.isprintable, last_part))
    short = printable.encode()[-LONGEST_NAME:].decode(errors="ignore")
    return short.strip().lstrip(".") or "file"


def common_name(names: Iterable[str]) -> str:
    """What files that belong together are called: `event` for event.ang.txt and event.mag.txt."""
    stems = [PurePath(name).stem for name in names]
    words = os.path.commonprefix([re.split(r"([._ -])", stem) for stem in stems])
    return "".join(words).rstrip("._ -") or stems[0]
