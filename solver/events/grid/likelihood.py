"""How well each hypothesis explains one jump.

The jump is `y = Re(A·Z·currents) + noise + stray`. The strays are the currents that wrong
impedances, machines and loads would add under that hypothesis, so they are large only near its
place. Their overall scale is unknown, and is summed over, as is whether the angles are measured
against a bus, whose own jump then shifts them all.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, logsumexp, softmax

from solver.arrays import Complexes, Floats
from solver.events.gaussian import log_evidence, whitener
from solver.events.grid.hypotheses import Place
from solver.events.grid.jumps import Jump
from solver.events.grid.phasors import Phasors
from solver.events.grid.stale import OUTAGE_ODDS
from solver.events.grid.subtransient import SubtransientNetwork

# The largest is for a line that is out unnoticed. Few sensors notice hardly any, so its odds are
# those of an outage.
ERROR_SCALES = np.array([0.1, 0.3, 1.0, 3.0, 9.0])
ERROR_SCALE_ODDS = np.r_[(1 - OUTAGE_ODDS) * np.array([1, 5, 9, 3]) / 18, OUTAGE_ODDS]
BUS_REFERENCE_ODDS = 0.2
GAIN_ERROR = 0.02  # of each sensor, as a share of its own jump
DRIFT_ERROR = 0.2  # of the swing within the jump, which is not straight
SCREENING_ERROR = 0.15  # stands in for the strays while every place is screened
MOST_ROWS = 120
LOUDEST_NOISE = 2.5  # standard deviations
MOST_STRAYS = 100
POOR_FIT = 1e-3  # the chance of so large a misfit, with the model's errors at twice their size


@dataclass(frozen=True, eq=False)
class Weighing:
    """One entry for each hypothesis of each place, in their order."""

    log_likelihood: Floats
    currents: Complexes  # the posterior mean of J
    fits: Floats  # the chance of a misfit as large as this one


class JumpLikelihood:
    def __init__(
        self, network: SubtransientNetwork, phasors: Phasors, jump: Jump, state: Floats
    ) -> None:
        """`state` is the reading before the jump, complete and in the network's own reference."""
        self._network, topology = network, network.topology
        angles, magnitudes, active, reactive = phasors.split(state)
        turn, stretch, *flows = phasors.split(jump.change)
        known_turn = np.nan_to_num(turn)
        before = magnitudes * np.exp(1j * angles)
        after = (magnitudes + np.nan_to_num(stretch)) * np.exp(1j * (angles + known_turn))
        change = np.r_[np.sin(turn), stretch + magnitudes * (1 - np.cos(known_turn)), *flows]
        sizes = phasors.pair_sizes(change)
        loudness = phasors.pair_sizes(change / jump.noise)
        known = np.flatnonzero(np.isfinite(change))
        rows, dropped = np.split(known[np.argsort(-loudness[known], kind="stable")], [MOST_ROWS])
        # Of the sensors that saw nothing, this keeps those whose noise happened to be largest.
        noise = jump.noise * np.clip(loudness[dropped].max(initial=0), 1, LOUDEST_NOISE)
        self.change, self._sizes = change[rows], sizes[rows]
        self._noise = np.hypot(noise, DRIFT_ERROR * phasors.pair_sizes(jump.drift))[rows]
        self._drift = np.nan_to_num(jump.drift[rows])

        by_voltage, by_current = phasors.sensitivity(
            topology, before, after, active + 1j * reactive
        )
        self._at_buses = network.responses(by_voltage[rows])  # (C, N)
        # A current that enters a circuit's end from within passes its meter backwards.
        metered = by_current[rows].toarray().reshape(len(rows), -1, 2)
        self._at_ends = self._at_buses[:, topology.circuits.ends] - metered  # (C, L, 2)
        reference = np.zeros(len(change))
        reference[: len(turn)] = abs(after / before) * 2 * abs(known_turn).max()
        self._reference = reference[rows]

    def screen(self) -> tuple[Floats, Floats, Floats]:
        """The share of the jump that free currents explain at each bus, along each circuit, and
        at both ends of each circuit."""
        errors = np.hypot(self._noise, SCREENING_ERROR * self._sizes)
        errors = np.hypot(errors, SCREENING_ERROR * np.median(self._sizes / errors) * errors)
        white = whitener(errors, np.column_stack([self._drift, self._reference]))
        data = white @ self.change
        circuits = self._network.topology.circuits
        at_ends = np.tensordot(white + 0j, self._at_ends, 1).swapaxes(0, 1)
        along, both = at_ends[..., 0] - at_ends[..., 1], at_ends.sum(axis=-1)
        charging = abs(circuits.admittances.sum(axis=(1, 2)))[:, None]

        def explained(*columns: Complexes | Floats) -> Floats:
            parts = [part for column in columns for part in (column.real, column.imag)]
            stacked = np.stack(parts, axis=-1, dtype=float)
            constant = log_evidence(0 * data, stacked)
            return 1 + 2 * (log_evidence(data, stacked) - constant) / (data @ data)

        free = 1e3  # pu
        return (
            explained(free * (white @ self._at_buses).T),
            explained(free * along, charging * both),
            explained(free * along, free * both),
        )

    def weigh(
        self, places: Sequence[Place], cleared: Sequence[tuple[Place, complex]] = ()
    ) -> Weighing:
        """`cleared` are the likely places of a fault that ends in this jump, with its currents."""
        nuisances = [self._drift]
        for place, current in cleared:
            effect = self._effects([place])[0] @ place.direction * abs(current)
            nuisances += [effect.real, effect.imag]
        white = whitener(np.hypot(self._noise, GAIN_ERROR * self._sizes), np.transpose(nuisances))
        effects = white @ self._effects(places)  # (K, C, 2)
        directions = np.array([place.direction for place in places])
        fixed = np.array([place.fixed for place in places])
        along = np.einsum("kce,ke->kc", effects, directions)
        data = white @ self.change - np.einsum("kce,ke->kc", effects, fixed).real
        reference = np.broadcast_to(white @ self._reference, data.shape)
        columns = np.stack([along.real, -along.imag, data, reference], axis=-1)

        currents = fixed + directions * _least_squares(columns)[:, None]
        changes = self._voltage_changes(places, currents)
        for place, current in cleared[:1]:
            changes -= self._voltage_changes([place], place.direction[None] * current)
        variances, axes = np.linalg.eigh(self._stray_covariances(white, changes))
        return _weigh(places, axes.swapaxes(1, 2) @ columns, variances.clip(0))

    def _effects(self, places: Sequence[Place]) -> Complexes:
        """(K, C, 2): of a current at each of a place's ends."""
        return np.array(
            [
                self._at_buses[:, one.ends]
                if one.circuit is None
                else self._at_ends[:, one.circuit]
                for one in places
            ]
        )

    def _voltage_changes(self, places: Sequence[Place], currents: Complexes) -> Complexes:
        buses, at = np.unique([place.ends for place in places], return_inverse=True)
        impedances = self._network.impedances(buses)
        return np.einsum("nke,ke->kn", impedances[:, at.reshape(-1, 2)], currents)

    def _stray_covariances(self, white: Floats, changes: Complexes) -> Floats:
        dipoles = self._at_ends[..., 0] - self._at_ends[..., 1]
        effects = (white @ np.hstack([self._at_buses, dipoles])).T
        strays = self._network.stray_currents(changes)
        largest = np.argsort(-strays * np.linalg.norm(effects, axis=1))[:, :MOST_STRAYS]
        chosen = effects[largest] * np.take_along_axis(strays, largest, axis=1)[..., None]
        parts = np.hstack([chosen.real, chosen.imag])
        return parts.swapaxes(1, 2) @ parts / 2


def _least_squares(columns: Floats) -> Complexes:
    """J, from the columns of its two parts, of the data and of the reference."""
    free = columns[..., [0, 1, 3]]
    gram = free.swapaxes(1, 2) @ free + np.diag([1e-6, 1e-6, 1.0])
    found = np.linalg.solve(gram, free.swapaxes(1, 2) @ columns[..., 2:3])[..., 0]
    return found[:, 0] + 1j * found[:, 1]


def _weigh(places: Sequence[Place], columns: Floats, variances: Floats) -> Weighing:
    """In axes where the strays have these variances (K, C), and the noise has 1."""
    totals = 1 + np.r_[ERROR_SCALES, 2.0][:, None, None] ** 2 * variances
    gram = (columns / totals[..., None]).swapaxes(-1, -2) @ columns  # (scales, K, 4, 4)
    volume = np.log(totals).sum(axis=-1)
    # The reference's jump is summed over by a Schur complement.
    own, across, pivot = gram[..., :3, :3], gram[..., :3, 3:], 1 + gram[..., 3, 3]
    gram = np.stack([own, own - across * across.swapaxes(-1, -2) / pivot[..., None, None]])
    volume = np.stack([volume, volume + np.log(pivot)])

    at = np.repeat(np.arange(len(places)), [len(place.hypotheses) for place in places])
    means = np.array([one.mean for place in places for one in place.hypotheses], dtype=complex)
    spread = np.array([one.deviation for place in places for one in place.hypotheses]) ** 2
    gram, volume = gram[:, :, at], volume[:, :, at]
    misfit = np.column_stack([-means.real, -means.imag, np.ones(len(means))])
    pulls = np.einsum("...hij,hj->...hi", gram, misfit)
    a, b, d = 1 + spread * gram[..., 0, 0], spread * gram[..., 0, 1], 1 + spread * gram[..., 1, 1]
    determinant = np.maximum(a * d - b * b, 1)
    real = spread * (d * pulls[..., 0] - b * pulls[..., 1]) / determinant
    imaginary = spread * (a * pulls[..., 1] - b * pulls[..., 0]) / determinant
    squares = (pulls * misfit).sum(axis=-1) - real * pulls[..., 0] - imaginary * pulls[..., 1]
    odds = np.outer([1 - BUS_REFERENCE_ODDS, BUS_REFERENCE_ODDS], ERROR_SCALE_ODDS)
    logs = np.log(odds)[..., None] - (squares + volume + np.log(determinant))[:, :-1] / 2
    shifts = (softmax(logs, axis=(0, 1)) * (real + 1j * imaginary)[:, :-1]).sum(axis=(0, 1))
    fits = chdtrc(columns.shape[1], squares[:, -1].min(axis=0).clip(0))
    return Weighing(logsumexp(logs, axis=(0, 1)), means + shifts, fits)
