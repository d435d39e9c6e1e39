"""Faults of the data raise no alarm, and hide no disturbance."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from solver import Channel, Quantity
from solver.monitoring.estimator import Estimator
from solver.monitoring.lookout import Lookout
from solver.monitoring.problems import Flaw, repaired
from solver.monitoring.samples import Samples
from solver.monitoring.signals import Signals
from tests.solver.monitoring.signals import STRETCH, ambient, cuts, restored, with_burst

KINDS = (Quantity.ANGLE, Quantity.VOLTAGE, Quantity.CURRENT, Quantity.CURRENT_ANGLE)
CHANNELS = [
    Channel(f"{node} {kind}", node, kind, "far" if kind.is_of_branch else None)
    for node in "abc"
    for kind in KINDS
]
ANGLES = [at for at, one in enumerate(CHANNELS) if one.quantity.is_angle]
PMU = slice(4, 8)
COUNT = 500


def phasors(seed=0, count=COUNT):
    values = ambient(count, len(CHANNELS), seed) + np.tile([0.3, 1.0, 2.0, -0.2], 3)
    values[:, ANGLES] += 0.005 * np.arange(count)[:, None]  # off the nominal frequency
    return values


def lookout():
    return Lookout.start(len(CHANNELS), STRETCH, 1e7, Estimator()).equipped(
        Signals.of(CHANNELS), 30
    )


def watch(values):
    return lookout().feed(Samples(np.arange(len(values)), values))[1]


def glitch(values):
    values[300, 5] += 0.2


def small_glitch(values):
    values[300, 5] += 0.025


def glitch_in_every_channel(values):
    values[300] *= 1.5


def dropout_to_zero(values):
    values[300:340, PMU] = 0


def short_dropout(values):
    values[300:302, PMU] = 0


def freeze(values):
    values[301:380, PMU] = values[300, PMU]


def clock_jump(values):
    values[300:, [4, 7]] += 0.4


FAULTS = {
    glitch: Flaw.GLITCH,
    small_glitch: Flaw.GLITCH,
    glitch_in_every_channel: Flaw.GLITCH,
    dropout_to_zero: Flaw.DROPOUT,
    short_dropout: Flaw.DROPOUT,
    freeze: Flaw.DROPOUT,
    clock_jump: Flaw.CLOCK_JUMP,
}


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_shown_and_mended_and_a_later_event_is_seen(fault, seed):
    values, truth = (with_burst(phasors(seed), 450, 480, channel=5) for _ in range(2))
    fault(values)
    seen = watch(values)
    assert [event.slot for event in seen.events] == [450]
    assert {(one.flaw, one.slot) for one in seen.problems} == {(FAULTS[fault], 300)}
    mended = repaired(seen.samples, seen.problems, CHANNELS).values
    assert np.nanmax(abs(mended - truth)) < 0.01
    assert np.isfinite(mended[380:]).all()


def drifting(columns):
    values = phasors(count=700)
    values[300:, columns] += 0.05 * np.minimum(np.arange(400), 60)[:, None]
    return values


def test_a_drifting_clock_is_no_alarm_however_the_stream_is_cut():
    values = with_burst(drifting([4, 7]), 650, 680, channel=4)
    whole = watch(values)
    assert [event.slot for event in whole.events] == [650]
    assert [(one.flaw, one.channel) for one in whole.problems] == [(Flaw.CLOCK_DRIFT, 4)]
    mended = repaired(whole.samples, whole.problems, CHANNELS).values
    assert np.flatnonzero(np.isnan(mended[330])).tolist() == [4, 7]
    assert np.isfinite(mended[410:]).all()

    state, problems = lookout(), ()
    for rows in np.split(np.arange(640), [303, 310, 350]):
        state, seen = restored(state).feed(Samples(rows, values[rows]))
        problems += seen.problems
    assert (problems, state.event) == (whole.problems, None)


@pytest.mark.parametrize("columns", [[4], [0, 3, 4, 7]], ids=["with its flow", "in two PMUs"])
def test_a_drift_that_something_else_bears_out_is_an_alarm(columns):
    seen = watch(drifting(columns)[:330])
    assert (len(seen.events), seen.problems) == (1, ())


def test_a_current_is_referred_to_the_voltage_of_its_own_line():
    channels = [Channel(f"{line} {kind}", "a", kind, None, line) for line in "12" for kind in KINDS]
    assert Signals.of(channels).currents.T.tolist() == [[2, 3, 0], [6, 7, 4]]


def step_in_a_voltage(values):
    values[300:, 5] += 0.2


def step_in_the_angles_of_two_pmus(values):
    values[300:, [0, 3, 4, 7]] += 0.4


def step_in_an_angle_and_its_flow(values):
    values[300:, 4] += 0.4


def line_opens(values):
    values[300:, 6:8] = 0


def fault_that_cuts_the_data_off(values):
    values[300, [1, 5]] -= 0.5
    values[301:] = np.nan


@pytest.mark.parametrize(
    "event",
    [
        step_in_a_voltage,
        step_in_the_angles_of_two_pmus,
        step_in_an_angle_and_its_flow,
        line_opens,
        fault_that_cuts_the_data_off,
    ],
)
def test_what_only_resembles_a_fault_is_an_alarm(event):
    event(values := phasors()[:350])
    seen = watch(values)
    assert [one.slot for one in seen.events] == [300]
    assert not [one for one in seen.problems if one.flaw is not Flaw.DROPOUT]


@pytest.mark.parametrize("digit", [0.01, 0.03, 0.1])
def test_coarse_rounding_raises_no_alarm_and_hides_no_large_event(digit):
    values = with_burst(phasors(count=1500), 1400, 1450, channel=1, amplitude=3)
    values[:, 1::4] = digit * np.round(values[:, 1::4] / digit)
    assert [event.slot for event in watch(values).events] == [1400]


def test_a_glitch_while_learning_does_not_blunt_the_detector():
    values = with_burst(phasors()[:200], 150, 180, channel=5, amplitude=0.05)
    values[50, 5] = 100
    assert [event.slot for event in watch(values).events] == [150]


def test_a_current_too_small_to_have_an_angle_raises_no_alarm():
    values, random = phasors(count=900), np.random.default_rng(0)
    current = 3e-3 + 1e-3 * random.normal(size=(900, 2)) @ [1, 1j]
    values[:, 6], values[:, 7] = abs(current), np.unwrap(np.angle(current)) + values[:, 4]
    assert watch(values).events == ()


def eventful():
    values = with_burst(with_burst(phasors(count=900), 400, 900, 1), 700, 900, 9, amplitude=0.15)
    clock_jump(values)
    values[200:230, PMU], values[550, 9] = 0, 7
    return values


def test_a_new_event_during_an_alarm_gets_its_own_and_a_glitch_does_not():
    first, second = watch(eventful()).events
    assert (first.slot, first.channel, first.end_slot) == (400, 1, second.slot)
    assert 700 <= second.slot <= 705
    assert (second.channel, second.healthy_slot) == (9, first.healthy_slot)


def test_an_event_that_grows_stops_or_loses_data_stays_one_alarm():
    values = phasors(count=900)
    values[300:800, 1] += 2e-3 * np.arange(500) * np.sin(np.pi / 10 * np.arange(500))
    values[500:560] = np.nan
    assert len(watch(values).events) == 1


@settings(max_examples=3, deadline=None, derandomize=True)
@given(cuts(900))
def test_cutting_saving_and_restoring_change_nothing(places):
    samples, state, parts = Samples(np.arange(900), eventful()), lookout(), []
    for rows in np.split(samples.slots, sorted({*places, 201, 303, 401, 551})):
        state, seen = restored(state).feed(samples[rows])
        parts.append(seen)
    whole = watch(samples.values)
    events = {event.slot: event for seen in parts for event in seen.events}.values()
    assert [vars(replace(one, energy=None)) for one in events] == [
        vars(replace(one, energy=None)) for one in whole.events
    ]
    assert {one for seen in parts for one in seen.problems} == set(whole.problems)
    np.testing.assert_array_equal(
        [one.ratios for seen in parts for one in seen.readings],
        [one.ratios for one in whole.readings],
    )


def oscillating(amplitude, seconds=70):
    values = phasors(count=30 * seconds)
    values[:, 5] += amplitude(np.arange(len(values)) / 30) * np.sin(
        2 * np.pi * 2.3 / 30 * np.arange(len(values))
    )
    return values


def test_a_lasting_oscillation_gives_its_alarm_a_frequency_and_a_ringdown_does_not():
    [lasting] = watch(oscillating(lambda t: 0.2 * (t > 15), seconds=30)).events
    [ringdown] = watch(oscillating(lambda t: 0.5 * (t > 15) * np.exp((15 - t) / 3), 30)).events
    assert lasting.frequency_hz == pytest.approx(2.3, abs=0.02)
    assert ringdown.frequency_hz is None


def test_a_band_s_level_raises_an_alarm_that_the_detector_does_not():
    deaf = lookout()
    deaf = replace(deaf, detector=replace(deaf.detector, threshold=np.inf))
    samples = Samples(np.arange(1500), oscillating(lambda t: 0.2 * (t > 35), seconds=50))
    [event] = deaf.feed(samples, (None, None, 5, None))[1].events
    assert (event.channel, event.end_slot) == (5, None)
    assert event.healthy_slot < 35 * 30 < event.slot
    assert deaf.feed(samples, (None, None, 100, None))[1].events == ()
