"""Power system stabilisers, fed from their own machine and bus."""

from collections.abc import Callable, Mapping, Sequence

from solver.dynamics.grid.equations import ZERO, Equations, Signal

# A machine's signals by the DYR input code: 1 speed, 2 bus frequency, 3 power, 5 voltage.
Feeds = Mapping[int, Signal]


def single_input(equations: Equations, feeds: Feeds, data: Sequence[float]) -> Signal:
    """IEEEST."""
    code, _, a1, a2, a3, a4, a5, a6, t1, t2, t3, t4, t5, t6, gain = data[:15]
    signal = equations.block(feeds.get(int(code), ZERO), [1], [1, a1, a2])
    signal = equations.block(signal, [1, a5, a6], [1, a3, a4])
    signal = equations.lead_lag(equations.lead_lag(signal, t1, t2), t3, t4)
    return gain * _washout(equations, signal, t5, t6)


def dual_input(equations: Equations, feeds: Feeds, data: Sequence[float]) -> Signal:
    """ST2CUT and IEE2ST."""
    code1, _, code2, _, k1, k2, t1, t2, t3, t4, *lead_lags = data[:16]
    first = equations.lag(k1 * feeds.get(int(code1), ZERO), t1)
    second = equations.lag(k2 * feeds.get(int(code2), ZERO), t2)
    signal = _washout(equations, first + second, t3, t4)
    for lead, lag in zip(lead_lags[0::2], lead_lags[1::2], strict=True):
        signal = equations.lead_lag(signal, lead, lag)
    return signal


def _washout(equations: Equations, signal: Signal, rate: float, lag: float) -> Signal:
    """A zero `rate` turns the washout into a plain lag."""
    return equations.block(signal, [0, rate] if rate else [1], [1, lag])


STABILISERS: dict[str, Callable[[Equations, Feeds, Sequence[float]], Signal]] = {
    "IEEEST": single_input,
    "ST2CUT": dual_input,
    "IEE2ST": dual_input,
}
