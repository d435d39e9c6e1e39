import io
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import ConditionError, InputError, storage
from solver.paper.streaming import DirectStream
from solver.scenarios import Force
from tests.solver.paper.experiments import ABSORBENT, DOMINANT, FIVE, experiment

MOVING = {"duration": 30, "initial_state": {"3": 1.0}}
CLEAN = experiment("2", DOMINANT, **MOVING)
NOISY = experiment("2", DOMINANT, sensor_noise=1e-5, **MOVING).record.values
START = DirectStream.start(FIVE, DOMINANT, 0.1, noise=1e-5, lag=16)


def test_the_disturbance_comes_a_few_samples_behind_whatever_the_start():
    stream = DirectStream.start(FIVE, DOMINANT, 0.1, noise=1e-12, lag=6)
    stream, before = stream.feed(CLEAN.record.values[:98])
    _, after = stream.feed(CLEAN.record.values[98:110])
    assert np.abs(before.forces.values).max() < 1e-3
    assert (after.first, after.nodes, after.sources) == (92, ("2", "3"), ("2",))
    np.testing.assert_allclose(after.forces.values, CLEAN.truth.values[92:104] * [1, 0], atol=1e-3)


def test_noise_names_no_source_and_the_disturbance_does():
    stream, before = START.feed(NOISY[:100])
    assert (before.sources, stream.feed(NOISY[100:140])[1].sources) == ((), ("2",))


def test_a_clean_network_in_motion_names_no_source():
    stream = replace(START, noise=1e-14)
    assert stream.feed(CLEAN.record.values[:95])[1].sources == ()


@settings(max_examples=6)
@given(st.lists(st.integers(0, 301), max_size=8))
def test_the_cutting_into_chunks_does_not_matter(cuts):
    values = NOISY.copy()
    values[200, 1] = np.nan
    stream, parts = START, []
    for chunk in np.split(values, sorted(cuts)):
        stream, part = stream.feed(chunk)
        assert len(stream.tail) <= 32
        assert part.first == 16 + sum(map(len, parts))
        parts.append(part.forces.values)
    whole = START.feed(values)[1].forces.values
    np.testing.assert_allclose(np.vstack(parts), whole, atol=1e-9)
    assert list(16 + np.flatnonzero(np.isnan(whole[:, 0]))) == list(range(184, 217))


def test_a_saved_stream_goes_on_alike():
    stream, file = START.feed(NOISY[:120])[0], io.BytesIO()
    storage.save(stream, file)
    file.seek(0)
    restored = storage.load(DirectStream, file).feed(NOISY[120:])[1]
    expected = stream.feed(NOISY[120:])[1]
    assert restored.first == expected.first
    np.testing.assert_array_equal(restored.forces.values, expected.forces.values)


def test_known_forcing_is_taken_out():
    known = (Force("4", frequency_hz=0.1), Force("3", "step"))
    simulation = experiment("2", DOMINANT, duration=30, known=known)
    stream = DirectStream.start(FIVE, DOMINANT, 0.1, noise=0.0, forced=("4", "3"))
    forces = stream.feed(np.hstack([simulation.record.values, simulation.forcing.values]))[1].forces
    np.testing.assert_allclose(forces.values, simulation.truth.values[10:-10] * [1, 0], atol=1e-3)


def test_refusals():
    with pytest.raises(ConditionError, match="not dominantly absorbent"):
        DirectStream.start(FIVE, ABSORBENT, 0.1, noise=0.0)
    with pytest.raises(InputError, match=r"shape \(4, 2\)"):
        START.feed(np.zeros((4, 2)))
