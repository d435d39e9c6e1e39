"""How much a reader accepts. Each limit is checked before the memory is spent."""

from dataclasses import dataclass

from solver.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Limits:
    file_mb: float = 512  # of one file, after unpacking
    values: int = 50_000_000
    channels: int = 5_000
    nodes: int = 30_000

    @property
    def file_bytes(self) -> int:
        return int(self.file_mb * 2**20)

    def check_bytes(self, size: int, file: str) -> None:
        if size > self.file_bytes:
            raise InputError(
                f"Unpacked, the file is over the limit of {self.file_mb:g} MB.",
                remedy="Export a shorter period, or raise the limit (--max-file-mb).",
                file=file,
            )

    def check_values(self, count: float, file: str | None) -> None:
        _check(count, self.values, "values", "Export a shorter period", file)

    def check_channels(self, count: int, file: str | None) -> None:
        _check(count, self.channels, "channels", "Export fewer channels", file)

    def check_nodes(self, count: int, file: str) -> None:
        _check(count, self.nodes, "nodes", "Use a reduced network", file)


DEFAULT_LIMITS = Limits()


def _check(count: float, limit: int, things: str, remedy: str, file: str | None) -> None:
    if count > limit:
        raise InputError(
            f"{count:,.0f} {things} are over the limit of {limit:,}.",
            remedy=f"{remedy}, or raise the limit (--max-{things}).",
            file=file,
        )
