import io
from dataclasses import replace

import numpy as np
import pytest

from solver import Options, Result, analysis, analyze, find_oscillations, storage
from solver.briefing.files import RESULT_FILES
from solver.identification.fit import analyze_fit
from solver.oscillations import witness
from tests.solver.oscillations.grid_events import forced_ring


@pytest.fixture(scope="module")
def case():
    network, record = forced_ring()
    return network, record, analyze(network, record, Options(healthy_until=12))


def claiming(result, node):
    """The result of a fit that has named this node, and is sure of it."""
    source = replace(result.sources[0], node=node, alternatives=(), indistinguishable=())
    return replace(result, sources=(replace(source, probability=0.98),), doubts=(), warnings=())


def poorly(result):
    (source,) = result.sources
    candidates = tuple(replace(one, unexplained=0.6) for one in source.candidates)
    return replace(result, sources=(replace(source, candidates=candidates),))


def test_the_energy_flow_bears_out_a_right_fit_and_is_stored_with_it(case):
    *_, result = case
    file = io.BytesIO()
    storage.save(result, file)
    file.seek(0)
    summary = storage.load(Result, file).summary()
    assert summary == result.summary()
    assert summary["oscillations"][0]["source"]["node"] == "9"
    assert [one["agrees"] for one in summary["agreements"]] == [True]


def test_the_summary_and_the_files_carry_it(case):
    network, _, result = case
    assert "agrees with the fit’s bus 9" in RESULT_FILES["summary.txt"].write(result, network)
    flows = RESULT_FILES["energy-flow.csv"]
    assert flows.applies(result, network)
    assert not flows.applies(replace(result, oscillations=None), network)


def test_a_disagreement_lowers_the_confidence_and_names_the_other_bus(case):
    network, record, result = case
    disputed = witness.with_second_witness(claiming(result, "11"), network, record)
    (source,) = disputed.sources
    assert (source.node, source.alternatives, source.probability) == ("11", ("9",), 0.49)
    assert disputed.doubts == disputed.warnings
    assert "disagrees with the fit’s bus 11: the energy leaves bus 9" in disputed.doubts[0]


@pytest.mark.parametrize(("node", "agrees"), [("9", True), ("10", False)])
def test_with_no_enclosed_bus_the_direction_decides(case, node, agrees):
    network, record, result = case
    one_line = record.where(lambda one: (one.node, one.towards) in [("1", None), ("1", "2")])
    checked = witness.with_second_witness(claiming(result, node), network, one_line)
    assert checked.oscillations.agreements[0].agrees is agrees
    assert checked.sources[0].alternatives == ()


def test_a_bus_that_the_energy_leaves_is_overlooked_unless_the_fit_is_next_to_it(case):
    network, _, result = case
    claims = [poorly(claiming(result, node)) for node in ("9", "1", "11")]
    assert [witness.overlooked_emitters(one, network) for one in claims] == [(), (), ("9",)]


def test_a_fit_that_explains_the_data_is_not_overruled(case):
    network, _, result = case
    assert witness.overlooked_emitters(claiming(result, "11"), network) == ()


def test_a_fit_that_overlooks_that_bus_is_repeated_from_it(case, monkeypatch):
    def misled(*arguments):
        result = analyze_fit(*arguments)
        return result if arguments[-1] else poorly(claiming(result, "11"))

    monkeypatch.setattr(analysis, "analyze_fit", misled)
    network, record, _ = case
    result = analyze(network, record, Options(healthy_until=12))
    assert [(one.node, round(one.size)) for one in result.sources] == [("9", 10)]
    assert not result.doubts
    assert "By itself the fit named 11. It was repeated from 9" in result.warnings[-1]


def test_without_currents_there_is_a_survey_and_no_verdict(case):
    network, record, result = case
    voltages = record.where(lambda one: not one.quantity.is_of_branch)
    survey = witness.with_second_witness(claiming(result, "11"), network, voltages).oscillations
    assert (len(survey.oscillations), survey.agreements) == (1, ())


def test_a_failure_leaves_the_fits_answer(case, monkeypatch):
    def fail(*_):
        raise np.linalg.LinAlgError

    network, record, result = case
    monkeypatch.setattr(witness, "survey_of", fail)
    kept = witness.with_second_witness(claiming(result, "9"), network, record)
    assert kept.sources[0].probability == 0.98
    assert "could not check the fit" in kept.warnings[0]


def test_the_models_modes_stand_beside_those_of_a_ringdown():
    network, record = forced_ring(lambda t: 100.0 * (t > 15) * (t <= 15.2))
    mode = find_oscillations(record, network).modes[0]
    assert mode.model.frequency_hz == pytest.approx(mode.frequency_hz, rel=0.01)
    assert mode.model.damping_ratio == pytest.approx(mode.damping_ratio, abs=0.01)
    assert mode.model.likeness > 0.95
