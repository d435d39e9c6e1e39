"""The quadratic saturation curve that DYR files give by two points."""

from math import sqrt


def saturation(x: float, x1: float, s1: float, x2: float, s2: float) -> tuple[float, float]:
    """The excess `x·S(x) = B (x − A)²` and its slope, where S(x1) = s1 and S(x2) = s2."""
    (x1, s1), (x2, s2) = sorted([(x1, s1), (x2, s2)])
    if not 0 <= x1 * s1 < x2 * s2 or x1 == x2:
        return 0.0, 0.0
    ratio = sqrt(x1 * s1 / (x2 * s2))
    knee = (x1 - ratio * x2) / (1 - ratio)
    gain = x2 * s2 / (x2 - knee) ** 2
    beyond = max(x - knee, 0.0)
    return gain * beyond**2, 2 * gain * beyond
