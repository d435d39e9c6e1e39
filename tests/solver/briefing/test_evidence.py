from dataclasses import replace

import numpy as np
import pytest

from solver import Channel
from solver.briefing.arrivals import arrivals
from solver.briefing.patterns import jumps, phasors
from solver.briefing.rival_fits import with_fit, with_runner_up
from solver.network import Assumption
from solver.result import Event
from solver.scenarios import Force, Scenario, run_scenario
from tests.frontend.factory import lattice, made_up_result, with_source


def test_phasors_and_jumps_of_known_series():
    result = made_up_result(lattice())
    (source,), times = result.sources, result.times
    series = np.column_stack([3 + 2 * np.cos(1.6 * np.pi * (times - 20) + 1), 5 + (times >= 20)])
    series[300] = np.nan
    assert phasors(result, source, series) == pytest.approx([2 * np.exp(1j), 0], abs=0.02)
    assert jumps(result, source, series)[1] == pytest.approx(1)


def test_arrivals_tell_a_point_on_a_pipe_from_its_neighbours(mains):
    result = made_up_result(mains, samples=6001)
    metres = abs(np.array([0, 600, 2400, 3600]) - 1600)
    true = 20 + metres / 1100
    residuals = -1.0 * (result.times[:, None] > true) + result.residuals / 10
    burst = with_source(
        replace(result, residuals=residuals, channels=tuple(Channel(n, f"J{n}") for n in "0146")),
        node="J3", edge=("J2", "J3"), distance=200.0, frequency_hz=None, event=Event.BURST,
    )  # fmt: skip
    fronts = arrivals(burst, mains, burst.sources[0])
    assert fronts.times == pytest.approx(true, abs=0.011)
    assert fronts.distances_from(burst.sources[0]) == pytest.approx(metres)
    assert fronts.predicted(metres) == pytest.approx(true, abs=0.02)
    assert abs(fronts.predicted(fronts.distances("J4")) - true).max() > 0.3


def test_a_rivals_fit_is_what_a_source_there_would_give():
    network = lattice()
    result = made_up_result(network, samples=1201)
    sensors = tuple(channel.node for channel in result.channels)

    def simulated(node):
        force = Force(node, onset=20, frequency_hz=0.2)
        made = run_scenario(network, Scenario(sensors=sensors, sample_rate_hz=20, sources=(force,)))
        return made.record, made.truth.values[:, 0]

    (record, waveform), (expected, _) = simulated("3"), simulated("4")
    rival = replace(result.sources[0].candidates[1], waveform=waveform, fitted=None)
    result = replace(result, channels=record.channels, measured=record.values, fitted=record.values)
    result = with_source(result, kind="force", waveform=waveform, candidates=(rival,))
    (filled,) = with_fit(result, network, 0, "4").sources[0].candidates
    assert (with_runner_up(result, network).sources[0].candidates[0].fitted == filled.fitted).all()
    assert filled.fitted == pytest.approx(expected.values, abs=1e-3 * abs(expected.values).max())


def test_a_rivals_fit_uses_the_wave_speed_that_the_fit_found(mains):
    slower = replace(mains, physics=replace(mains.physics, wave_speed=1000))

    def simulated(node):
        force = Force(node, "pulse", onset=2, duration=1)
        scenario = Scenario(sensors=("J0", "J6"), duration=8, sample_rate_hz=20, sources=(force,))
        made = run_scenario(slower, scenario)
        return made.record, made.truth.values[:, 0]

    (record, waveform), (expected, _) = simulated("J2"), simulated("J4")
    result = made_up_result(mains, sensors=2, samples=len(record.times))
    rival = replace(result.sources[0].candidates[1], node="J4", waveform=waveform, fitted=None)
    result = replace(
        with_source(result, node="J2", kind="outflow", waveform=waveform, candidates=(rival,)),
        times=record.times, channels=record.channels, measured=record.values, fitted=record.values,
        assumptions=(Assumption("wave speed", 1000, "m/s", "It fits.", option="wave_speed"),),
    )  # fmt: skip
    (filled,) = with_runner_up(result, mains).sources[0].candidates
    assert filled.fitted == pytest.approx(expected.values, abs=1e-2 * np.ptp(expected.values))
