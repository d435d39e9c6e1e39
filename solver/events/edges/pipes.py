"""A burst part of the way along a pipe.

To the rest of the network, an outflow q at x in a pipe of length ℓ is the outflows
`q·sinh γ(ℓ − x) / sinh γℓ` and `q·sinh γx / sinh γℓ` at its ends, with the propagation constant
`γ = √(s (s + r)) / a` (Wylie and Streeter, Fluid Transients in Systems, chapter 12).
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import softmax

from solver.arrays import Complexes, Floats, Ints
from solver.dynamics import build_model
from solver.equipment import WaterSystem
from solver.events.edges.spectra import DECAY, Spectra, with_only
from solver.events.gaussian import credible_set
from solver.events.waveforms import TOGETHER, step_level
from solver.network import Network
from solver.record import Quantity
from solver.result import Event, Result, Source

COARSE, FINE = 6, 50  # points in the model's shortest wave
MOST_POINTS = 5_000
SHORTLIST = 12  # pipes
WINDOW_IN_PIPES = 40.0  # the time that a wave takes through this many median pipes
SHORTEST_WINDOW = 4.0  # s, so that a burst has time to open
LEAD_SHARE = 1 / 8  # of the window: no more of it lies before the onset
SPEED_STEP, MOST_SPEED_STEPS = 1.025, 8
JUNCTION_ODDS = 0.5  # that a burst is at a junction; otherwise every metre of pipe is alike
AS_GOOD = 2.0  # times what the fit's own sources leave
ADEQUATE = 0.1  # of the energy beyond the noise: one burst leaves no more than this


@dataclass(frozen=True, eq=False)
class Points:
    pipes: Ints
    positions: Floats  # from 0 at a pipe's first node to 1 at its second
    lengths: Floats  # m of pipe that each stands for

    @classmethod
    def along(cls, water: WaterSystem, pipes: Ints, spacing: float) -> "Points":
        lengths = water.lengths[pipes]
        counts = np.ceil(lengths / max(spacing, lengths.sum() / MOST_POINTS)).astype(np.intp)
        ranks = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        positions = (ranks + 0.5) / np.repeat(counts, counts)
        return cls(np.repeat(pipes, counts), positions, np.repeat(lengths / counts, counts))


@dataclass(frozen=True, eq=False)
class PipeScan:
    """The record against a water system with one wave speed."""

    spectra: Spectra
    water: WaterSystem

    def columns(self, pipes: Ints, positions: Floats) -> Complexes:
        """(F, C, points)."""
        at_ends = (self.spectra.responses[..., ends] for ends in self.water.pipes[pipes].T)
        shares = self._shares(pipes, positions)
        return np.add(*(one * share[:, None] for one, share in zip(at_ends, shares, strict=True)))

    def misfits(self, points: Points) -> Floats:
        """`Spectra.misfits` of their columns, from products that a pipe's points share."""
        responses, pipes = self.spectra.responses, points.pipes
        along = np.vecmat(self.spectra.data, responses)
        squares = (abs(responses) ** 2).sum(axis=1)
        at_starts, at_ends = (responses[..., ends] for ends in self.water.pipes.T)
        across = (at_starts.conj() * at_ends).sum(axis=1)
        (starts, ends), (first, second) = (
            self.water.pipes[pipes].T,
            self._shares(pipes, points.positions),
        )
        heard = abs(first * along[:, starts] + second * along[:, ends]) ** 2
        lengths = abs(first) ** 2 * squares[:, starts] + abs(second) ** 2 * squares[:, ends]
        lengths += 2 * (first.conj() * second * across[:, pipes]).real
        return self.spectra.energy - (heard / (lengths + 1e-300)).sum(axis=0)

    def _shares(self, pipes: Ints, positions: Floats) -> tuple[Complexes, Complexes]:
        """(F, points) each: the outflows at a pipe's first and second node that stand for one."""
        water, s = self.water, self.spectra.s[:, None]
        steady = 0.0 if water.pipe_friction is None else water.pipe_friction
        slowness = np.sqrt(s * (s + np.maximum(steady, water.friction))) / water.wave_speed
        across = np.asarray(slowness * water.lengths, dtype=complex)
        whole, across = np.sinh(across)[:, pipes], across[:, pipes]
        return np.sinh(across * (1 - positions)) / whole, np.sinh(across * positions) / whole


def with_burst_along_pipe(result: Result, network: Network, water: WaterSystem) -> Result:
    """Where one point of one pipe explains the record better than any junction does."""
    onsets = [source.onset for source in result.sources if source.onset is not None]
    pipes = _unmetered(result, network, water)
    crossing = (WINDOW_IN_PIPES * np.median(water.lengths) + water.lengths.max()) / water.wave_speed
    crossing = max(crossing, SHORTEST_WINDOW)
    # A source that starts once this window's weights have faded is another event.
    if not onsets or not len(pipes) or np.ptp(onsets) > crossing / 3:
        return result
    begin = min(*onsets, result.detected_at or np.inf) - min(TOGETHER, LEAD_SHARE * crossing)
    band = build_model(network).valid_below_hz

    def scan_at(speed: float) -> PipeScan | None:
        system = replace(water, wave_speed=speed)
        model = replace(build_model(replace(network, physics=system)), valid_below_hz=band)
        spectra = Spectra.of(result, model, begin, float(crossing))
        return None if spectra is None else PipeScan(spectra, system)

    wave = water.wave_speed / band
    found = _best_speed(scan_at, water.wave_speed, Points.along(water, pipes, wave / COARSE))
    if found is None:
        return result
    scan, shortlist = found
    points, spectra = Points.along(water, shortlist, wave / FINE), scan.spectra
    junctions = np.flatnonzero(~water.fixed_head)
    at_points = scan.columns(points.pipes, points.positions)
    columns = np.concatenate([at_points, spectra.responses[..., junctions]], axis=-1)
    misfits = spectra.misfits(columns)
    # Where no sensor lies beyond a pipe, any point of it fits, but only the true one without
    # echoes in its waveform.
    shape_odds = -len(spectra.s) / DECAY * np.log(spectra.step_misfits(columns) + misfits.min())
    odds = np.r_[
        (1 - JUNCTION_ODDS) * points.lengths / water.lengths.sum(),
        np.full(len(junctions), JUNCTION_ODDS / len(junctions)),
    ]
    chances = softmax(np.log(odds) + shape_odds + spectra.log_likelihoods(misfits))
    by_point, by_node = chances[: len(points.pipes)], np.zeros(network.size)
    if by_point.sum() < 0.5 or not spectra.is_explained(misfits.min(), ADEQUATE):
        return result
    fitted = np.unique(network.indices([source.node for source in result.sources]))
    if misfits.min() > AS_GOOD * max(spectra.joint_misfit(fitted), spectra.freedom):
        return result
    by_node[junctions] = chances[len(points.pipes) :]
    nearer_ends = water.pipes[points.pipes, (points.positions > 0.5).astype(np.intp)]
    np.add.at(by_node, nearer_ends, by_point)
    source = _burst(result, network, scan, points, by_point, by_node)
    if source is None:
        return result
    result = with_only(result, source)
    return replace(
        result, warnings=(*result.warnings, *_spread(network, water, points, by_point, source))
    )


def _spread(
    network: Network, water: WaterSystem, points: Points, by_point: Floats, source: Source
) -> tuple[str, ...]:
    """A note where the distance is known to no better than a quarter of the pipe."""
    pipe = int(np.argmax(np.bincount(points.pipes, by_point)))
    positions = points.positions[credible_set(by_point * (points.pipes == pipe))]
    if np.ptp(positions) < 0.25:
        return ()
    is_from_start = network.nodes[water.pipes[pipe, 0]] == source.node
    distances = water.lengths[pipe] * (positions if is_from_start else 1 - positions)
    return (
        f"The sensors tell the pipe better than the point: the burst may be from "
        f"{distances.min():,.0f} to {distances.max():,.0f} m from {source.node}.",
    )


def _best_speed(
    scan_at: Callable[[float], PipeScan | None], speed: float, points: Points
) -> tuple[PipeScan, Ints] | None:
    """The scan at the best wave speed near this one, and its likeliest pipes."""
    best = scan_at(speed)
    if best is None:
        return None
    misfits = best.misfits(points)
    for factor in (SPEED_STEP, 1 / SPEED_STEP):
        for steps in range(1, MOST_SPEED_STEPS + 1):
            trial = scan_at(speed * factor**steps)
            if trial is None or (left := trial.misfits(points)).min() >= misfits.min():
                break
            best, misfits = trial, left
    ranked = dict.fromkeys(points.pipes[np.argsort(misfits)].tolist())
    return best, np.array(list(ranked)[:SHORTLIST])


def _unmetered(result: Result, network: Network, water: WaterSystem) -> Ints:
    """A flow meter on the burst pipe sees the burst's own flow too, which the columns lack."""
    metered = [{one.node, one.towards} for one in result.channels if one.quantity is Quantity.FLOW]
    ends = ({network.nodes[start], network.nodes[end]} for start, end in water.pipes)
    return np.flatnonzero([pair not in metered for pair in ends])


def _burst(
    result: Result,
    network: Network,
    scan: PipeScan,
    points: Points,
    by_point: Floats,
    by_node: Floats,
) -> Source | None:
    """None unless water leaves there, and keeps leaving."""
    names, water, spectra = network.nodes, scan.water, scan.spectra
    by_pipe = np.bincount(points.pipes, by_point).astype(float)
    pipe, *rivals = credible_set(by_pipe)
    on_pipe = by_point * (points.pipes == pipe)
    # Echoes can leave several peaks along a pipe, and their mean would be none of them.
    at_peak = abs(np.arange(len(on_pipe)) - np.argmax(on_pipe)) <= FINE // 4
    position = np.average(points.positions, weights=on_pipe * at_peak)
    near, far = water.pipes[pipe, :: 1 if position <= 0.5 else -1]
    distance = float(min(position, 1 - position) * water.lengths[pipe])
    column = scan.columns(np.array([pipe]), np.array([position]))[..., 0]
    waveform = spectra.waveform(column, len(result.times))
    settled = spectra.start + int(LEAD_SHARE * spectra.length)
    size = step_level(waveform[settled:][: spectra.length // 3])
    if size is None or size <= 0:
        return None

    first, delay = result.sources[0], distance / water.wave_speed
    onset, band = float(result.times[np.argmax(waveform > size / 2)]), None
    if len(result.sources) == 1 and first.node == names[near] and delay < TOGETHER:
        waveform, band = first.waveform, first.band
        size = first.size if first.event is Event.BURST and first.size else size
        onset = onset if first.onset is None else first.onset - delay
    return replace(
        first,
        node=names[near],
        alternatives=tuple(names[at] for at in credible_set(by_node) if at not in (near, far)),
        event=Event.BURST,
        edge=(names[near], names[far]),
        rival_edges=tuple((names[one], names[other]) for one, other in water.pipes[rivals]),
        circuit=water.pipe_ids[pipe] if water.pipe_ids else None,
        distance=distance,
        onset=onset,
        end=first.end if first.event is Event.BURST else None,
        frequency_hz=None,
        size=size,
        amplitude=float(np.nanmax(waveform)),
        waveform=waveform,
        band=band,
        probability=float(min(by_pipe[pipe], 1)),
        indistinguishable=(),
        splitting_sensor=None,
    )
