import re

_FLAGS = re.compile(r" \(--(?:'[^']*'|[^()'])*\)")


def without_flags(message: str) -> str:
    """The solver's remedies name command-line options in brackets. A page has fields for them."""
    return _FLAGS.sub("", message)
