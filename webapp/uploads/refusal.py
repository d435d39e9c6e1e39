from collections.abc import Iterator
from contextlib import contextmanager

from frontend.flags import without_flags
from solver import InputError


class Refusal(Exception):
    """Bad input, and the form field that it came from."""

    def __init__(self, field: str | None, error: InputError) -> None:
        super().__init__(str(error))
        self.as_json = {"field": field, "file": error.file, "message": without_flags(str(error))}


@contextmanager
def blaming(field: str | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise Refusal(field, error) from error
