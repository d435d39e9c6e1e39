from dataclasses import replace

import numpy as np
import pytest

from frontend.result import result_view, verdict
from tests.frontend.factory import healthy_result, made_up_result, with_source


def sentence(result, network=None):
    return verdict(result, network).sentence.replace("\xa0", " ")


def answers(result, network):
    view = result_view(result, network)
    given = view.answers or view.sources[0].answers
    return {one.question: f"{one.short}. {one.detail}".replace("\xa0", " ") for one in given}


def test_a_located_source_is_told_in_order(result, network):
    assert sentence(result) == "An oscillation at 0.8 Hz comes from node 3, starting at 20 s."
    assert list(answers(result, network).items()) == [
        ("What", "0.8 Hz oscillation. A swing of the plant's mechanical power, once every 1.25 s."),
        ("Where", "Node 3. No other place is likely."),
        ("When", "From 20 s. It was still going on when the record ended, at 60 s."),
        ("How large", "12 MW. At its peak, give or take 1.5 MW."),
        ("How sure", "Very likely. The chance is 97% that it is this node, if the model holds."),
    ]


def test_a_node_gets_its_second_name(result, network):
    named = replace(network, labels=tuple(f"Town {node}" for node in network.nodes))
    assert "node 3 (Town 3)" in sentence(result, named)


def test_a_healthy_record_says_what_could_go_unseen(network):
    healthy = healthy_result(network)
    assert verdict(healthy).tone == "ok"
    told = answers(healthy, network)
    assert told["How large"].startswith("0.5 × threshold")
    assert "would go unseen" in told["How sure"]


def test_an_unexplained_record_names_no_place(result, network):
    unexplained = replace(result, explained=False)
    assert verdict(unexplained).tone == "warning"
    assert "node 3" not in sentence(unexplained)
    told = answers(unexplained, network)
    assert told["Where"].startswith("Not known")
    assert "97%" not in told["How sure"]


def test_an_unexplained_record_is_timed_and_sized_by_the_sensors(result, network):
    guessed = replace(with_source(result, onset=15.0), explained=False)
    told = answers(guessed, network)
    assert told["When"].startswith("20.4 s.")
    assert told["How large"].startswith(f"{abs(result.residuals).max():.2g} rad.")
    summary = result_view(guessed, network).summary
    assert "15 s" not in summary and "MW" not in summary


def test_a_point_on_an_edge_is_listed_with_its_near_ends_fit(result, network):
    burst = with_source(result, edge=("3", "4"), distance=20.0)
    (source,) = result_view(burst, network).sources
    assert [row["unexplained"] for row in source.candidates[:2]] == ["1.0%", "21.0%"]
    assert source.remark == "For edge 3–4, “Left over” is that of node 3."


def test_a_disturbance_without_a_source_is_not_called_healthy(result, network):
    unlocated = replace(result, sources=(), detected_at=None)
    assert verdict(unlocated).label == "Not located"
    assert answers(unlocated, network)["When"].startswith("From the start")


def test_twins_share_their_probability_and_name_the_sensor_that_parts_them(result, network):
    tied = with_source(
        result, alternatives=("4", "9"), indistinguishable=("4",), splitting_sensor="10"
    )
    assert "from node 3 or 4 or 9" in sentence(tied)
    told = answers(tied, network)
    assert "never tell it from 4. The data do not rule out 9." in told["Where"]
    assert "97% that it is one of the 2 nodes" in told["How sure"]
    assert "A sensor at node 10" in told["How sure"]


def test_a_waveform_that_ends_early_says_so(result, network):
    early = np.where(result.times <= 25, result.sources[0].waveform, np.nan)
    assert (
        "At its peak up to 25 s"
        in answers(with_source(result, waveform=early), network)["How large"]
    )


def test_a_weak_lead_over_many_is_not_called_located(result, network):
    vague = with_source(result, alternatives=network.nodes[3:], probability=0.06)
    assert sentence(vague).endswith("its place is uncertain: node 3 leads 22 candidates.")


def test_a_tie_without_probabilities_is_a_tie(result, network):
    tied = with_source(result, alternatives=("4",), probability=None, candidates=())
    assert answers(tied, network)["How sure"].startswith("A tie")


@pytest.mark.parametrize(
    ("count", "expected"), [(2, "from node 3, and an oscillation"), (8, "the clearest is")]
)
def test_several_sources(network, count, expected):
    several = made_up_result(network, sources=count)
    assert sentence(several).startswith(f"There are {count} sources")
    assert expected in sentence(several)
    view = result_view(several, network)
    assert len(view.sources) + view.unlisted_sources == count


def test_a_warning_names_no_command_line_flag(result, network):
    warned = replace(result, warnings=("Read the sheet 'A', the largest of 2 (--sheet).",))
    assert result_view(warned, network).warnings == ["Read the sheet 'A', the largest of 2."]


def test_a_margin_as_wide_as_the_size_is_no_give_or_take(result, network):
    vague = with_source(result, band=np.full(len(result.times), 20.0))
    assert answers(vague, network)["How large"] == (
        "Roughly 12 MW. At its peak. It may be much less, or as much as 32 MW. "
        "Measured: ±0.03 rad in angle at sensor 24."
    )


def test_a_rough_size_has_its_own_share_of_the_peaks_margin_and_says_why(result, network):
    loose = (replace(result.sources[0].candidates[0], unexplained=0.2),)
    vague = with_source(result, size=6.0, band=np.full(len(result.times), 8.0), candidates=loose)
    told = answers(vague, network)["How large"]
    assert "fits loosely, so it may be as little as 2, or as much as 10 MW." in told


def test_a_rival_with_less_left_over_is_explained(result, network):
    assert result_view(result, network).sources[0].remark == ""
    best, rival, *others = result.sources[0].candidates
    odd = with_source(result, candidates=(best, replace(rival, unexplained=0.001), *others))
    assert result_view(odd, network).sources[0].remark.startswith("Less is left over at 4")


def test_doubts_stand_apart_from_notes(result, network):
    doubted = replace(result, warnings=("A gap.", "A poor fit."), doubts=("A poor fit.",))
    view = result_view(doubted, network)
    assert (view.doubts, view.notes) == (["A poor fit."], ["A gap."])
    assert view.summary.endswith("Doubts\n- A poor fit.\n") and "A gap" not in view.summary


def test_a_line_that_the_file_wrongly_has_in_is_in_the_summary(result, network):
    view = result_view(replace(result, stale_lines=("5-6:1",)), network)
    assert "1 line out that the network file has in: 5-6:1." in view.summary
