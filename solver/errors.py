"""The errors that a user can mend. Anything else is a bug."""


class InputError(ValueError):
    """Bad input: where it is, what is wrong and what to do about it."""

    def __init__(
        self, cause: str, *, remedy: str = "", file: str | None = None, line: int | None = None
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.remedy = remedy
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else None]))
        explanation = f"{self.cause} {self.remedy}".strip()
        return f"{place}: {explanation}" if place else explanation


class ConditionError(InputError):
    """The chosen method's conditions do not hold; the remedy names what to use instead."""
