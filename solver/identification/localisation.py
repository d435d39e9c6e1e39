"""Where the sources are: a search in each block, checked against a faulty sensor."""

from dataclasses import dataclass, replace

import numpy as np

from solver.dynamics.model import Model
from solver.identification.blocks import Block
from solver.identification.explanation import Explanation
from solver.identification.narrowing import location_problem
from solver.identification.posterior import Location, locate
from solver.identification.ringdown import past_the_ringdown
from solver.identification.search import Found, search
from solver.identification.window import Window
from solver.record import Channel

# A sensor is faulty if the others fail to predict it this many times worse than the next one.
FAULTY_RATIO = 4.0
FEWEST_CHANNELS_TO_BLAME_ONE = 6
HARMLESS = 0.05  # the unexplained share below which no sensor is looked at


@dataclass(frozen=True, eq=False)
class Sighting:
    """What one window shows."""

    explanation: Explanation
    locations: tuple[Location, ...]  # of the sources worth reporting, the largest effect first
    background: tuple[int, ...]  # inputs that take up noise, and are no disturbance
    is_guess: bool
    faulty: tuple[Channel, ...]


def sight(model: Model, block: Block, false_alarm_rate: float, alarmed: bool) -> Sighting:
    def look(through: Window, must_name_one: bool) -> Found:
        problem = location_problem(model, through, block.bins)
        return search(problem, false_alarm_rate, must_name_one, block.most_sources)

    window = past_the_ringdown(block.window)
    found = look(window, alarmed)
    faulty = None if block.is_jolt else _faulty_channel(found.explanation)
    if faulty:
        kept = np.flatnonzero([channel is not faulty for channel in window.channels])
        without = look(window.of_channels(kept), False)
        helps = without.explanation.unexplained < found.explanation.unexplained / 2
        found, faulty = (without, faulty) if helps else (found, None)

    explanation = found.explanation
    sizes = [energy.sum() for energy in explanation.energies]
    locations: list[Location] = []
    background = []
    for slot in np.argsort(sizes)[::-1].tolist():
        location = locate(explanation, slot, found.scans[slot], found.significances[slot])
        location = replace(location, is_jolt=block.is_jolt)
        # Two kinds of force at one node, such as active and reactive power, are one source.
        repeats = any(location.node == other.node for other in locations)
        if found.reportable(slot) and not repeats:
            locations.append(location)
        else:
            background.append(location.input)
    explanation.problem.responses.let_go()
    return Sighting(
        explanation,
        tuple(locations),
        tuple(background),
        found.is_guess,
        (faulty,) if faulty else (),
    )


def _faulty_channel(explanation: Explanation) -> Channel | None:
    """Leave one out: each channel's error when predicted from the rest, in the sensors' noise."""
    window = explanation.problem.window
    if len(window.channels) < FEWEST_CHANNELS_TO_BLAME_ONE or explanation.unexplained < HARMLESS:
        return None
    noise = explanation.noise
    shared = noise.covariance + explanation.source_covariance
    # A faulty sensor's own noise level has grown to excuse it.
    excuse = (
        noise.sensor_levels
        - np.median(noise.sensor_levels / window.sensor_noise) * window.sensor_noise
    )
    inverse = np.linalg.inv(shared - noise.outliers[:, None, None] * np.diag(np.maximum(excuse, 0)))
    errors = abs(np.matvec(inverse, explanation.forced)) ** 2 / np.einsum("kcc->kc", inverse).real
    misfit = np.log1p(errors).mean(axis=0)
    worst, next_worst = np.argsort(-misfit)[:2]
    if np.expm1(misfit[worst]) > FAULTY_RATIO * max(np.expm1(misfit[next_worst]), 1):
        return window.channels[worst]
    return None


def merged(sightings: list[tuple[Location, ...]]) -> list[tuple[int, Location]]:
    """Each source once, with the first block that shows it and the location from its clearest."""
    sources: list[tuple[int, Location]] = []
    for block, locations in enumerate(sightings):
        known = len(sources)
        for location in locations:
            for index, (first, other) in enumerate(sources[:known]):
                if location.is_same_source_as(other):
                    clearest = max(other, location, key=lambda one: one.significance)
                    sources[index] = first, replace(clearest, is_jolt=False)
                    break
            else:
                sources.append((block, location))
    return sorted(sources, key=lambda source: -source[1].energy)
