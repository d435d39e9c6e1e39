"""Progress for one stage of a longer job."""

from solver.options import Progress


def within(progress: Progress, start: float, end: float) -> Progress:
    return lambda share, step: progress(start + share * (end - start), step)
