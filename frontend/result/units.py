"""Units are chosen in `solver.briefing`, which the command line shares."""

from solver.briefing.units import Units

__all__ = ["Units"]
