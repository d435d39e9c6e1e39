"""Reasons not to trust a fit, each with its likeliest cause."""

from collections.abc import Sequence

import numpy as np

from solver.dynamics.grid.assembly import SHAFT
from solver.equipment import PowerGrid
from solver.identification.confidence.adequacy import HARMLESS, Adequacy
from solver.identification.search.location import Search
from solver.network import Network
from solver.result import Source

UNLIKELY_SWING, ABSURD_SWING = 0.25, 3.0  # over the rating
NOTABLE = 0.25  # an unexplained share
LIKELY_CAUSES = "Check that the network, the units and each sensor's node are right."


def fatal_doubts(search: Search, adequacy: Adequacy, sources: Sequence[Source]) -> list[str]:
    """Those that make the sources mere guesses, for a record in which something was detected."""
    problem = search.tapered
    if not sources:
        cause = LIKELY_CAUSES
        if problem.data.shape[1] < 2:
            cause = "Locating one takes two channels or more."
        return [f"The sensors left their healthy behaviour, but no source is found. {cause}"]
    doubts = [adequacy.misreading] if adequacy.misreading else []
    if search.selection.is_guess:
        doubts.append(
            f"No node stands out as the source, so the one named is a guess. {LIKELY_CAUSES}"
        )
    elif problem.signals.trusts_the_clock and adequacy.unexplained > HARMLESS:
        doubts.append(
            "So few channels locate a source only if their angles' reference is a steady clock, "
            "and these do not fit one. Add their voltages, or another sensor."
        )
    elif adequacy.leaves_too_much:
        doubts.append(
            f"The best fit leaves {adequacy.unexplained:.0%} of the disturbance unexplained. "
            f"{LIKELY_CAUSES}"
        )
    elif adequacy.could_be_chance:
        doubts.append(
            f"The best fit leaves {adequacy.unexplained:.0%} of the disturbance unexplained, and "
            "would do about as well with the sensors shuffled. Check that the network is the "
            "record's own, and that no columns are mixed up."
        )
    return doubts + _oversized(problem.model.network, sources, ABSURD_SWING)


def lesser_doubts(
    search: Search, adequacy: Adequacy | None, sources: Sequence[Source]
) -> list[str]:
    """Those that leave the sources standing. `adequacy` is None if a fatal doubt has spoken."""
    selection, network = search.selection, search.tapered.model.network
    doubts = _oversized(network, sources, UNLIKELY_SWING) if adequacy else []
    if adequacy and adequacy.unexplained > NOTABLE:
        doubts.append(
            f"The model misses {adequacy.unexplained:.0%} of the sensors' motion against each "
            "other. There may be a further source, or the model may be out of date."
        )
    if adequacy and sources and not sources[0].amplitude:
        doubts.append(
            f"The waveform at {sources[0].node} is lost in the errors of the model, so its size is "
            "unknown, and not zero."
        )
    if search.faulty:
        doubts.append(
            f"Left out {search.faulty.name}, which the other sensors contradict. "
            "Check its node and unit."
        )
    if adequacy and selection.hypothesis.places and search.signals.trusts_the_clock:
        doubts.append(
            "With so few channels, the angles' reference is taken as a steady clock. Against a "
            "machine or a bus they would point elsewhere."
        )
    if adequacy and selection.unproven is not None:
        problem = selection.hypothesis.problem
        node = problem.nodes[selection.unproven]
        doubts.append(
            f"What is left over points to {problem.model.network.nodes[node]}. That is either a "
            "further source, or an error of the model near there."
        )
    return doubts


def _oversized(network: Network, sources: Sequence[Source], bound: float) -> list[str]:
    return [
        f"A source of {one.amplitude:,.0f} MW at {one.node} is very large for the equipment there. "
        "Are the angles in degrees, and read as radians?"
        for one in sources
        if _share_of_rating(network, one) > bound
    ]


def _share_of_rating(network: Network, source: Source) -> float:
    """Its swing from trough to peak. A unit may be lost whole, so a change counts by half."""
    grid = network.physics
    if not isinstance(grid, PowerGrid) or source.unit != "MW":
        return 0.0
    buses = [machine.bus for machine in grid.machines]
    ratings = [max(one.base_mva, abs(one.power) * grid.base_mva) for one in grid.machines]
    capacities = np.bincount(buses, ratings, network.size) + abs(grid.loads) * grid.base_mva
    # A load may be switched on where there was none.
    if source.kind == SHAFT.name:
        capacities = capacities[network.indices([source.node, *source.alternatives])]
    swing = np.ptp(np.nanquantile(source.waveform, [0.02, 0.98]))
    return float(swing / capacities.max() / (1 if source.frequency_hz else 2))
