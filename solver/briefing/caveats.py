"""What a result rests on: its doubts apart from routine notes, and what no file gave."""

from collections import Counter

from solver.result import Result
from solver.wording import counted, listing


def routine_notes(result: Result) -> list[str]:
    return [warning for warning in result.warnings if warning not in result.doubts]


def stale_model(result: Result) -> str:
    """No doubt about the answer, but news for whoever keeps the network file."""
    if not result.stale_lines:
        return ""
    lines, names = counted(len(result.stale_lines), "line"), listing(result.stale_lines)
    return f"From its start, the record shows {lines} out that the network file has in: {names}."


def assumed_units(result: Result) -> list[str]:
    """Such as `deg for 58 channels of angle`, where neither the header nor the user gave one."""
    assumed = Counter(
        (channel.file_unit.name, channel.quantity.resolved(result.state_quantity))
        for channel in result.channels
        if channel.file_unit and channel.file_unit.is_assumed and channel.file_unit.name
    )
    return [
        f"{unit} for {counted(count, 'channel')} of {quantity}"
        for (unit, quantity), count in assumed.items()
    ]
