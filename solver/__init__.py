"""Swingtrace's solver: detect, locate and reconstruct disturbances on a network."""

from solver.startup import collector_paused

with collector_paused():
    from solver.analysis import analyze
    from solver.errors import ConditionError, InputError
    from solver.network import Network
    from solver.options import Method, Options
    from solver.oscillations.findings import Mode, Oscillation, Survey
    from solver.oscillations.survey import find_oscillations
    from solver.record import Channel, Quantity, Record
    from solver.result import Result, Source

__version__ = "0.1.0"

__all__ = [
    "Channel",
    "ConditionError",
    "InputError",
    "Method",
    "Mode",
    "Network",
    "Options",
    "Oscillation",
    "Quantity",
    "Record",
    "Result",
    "Source",
    "Survey",
    "analyze",
    "find_oscillations",
]
