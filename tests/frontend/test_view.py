import json
from base64 import b64decode
from dataclasses import replace

import numpy as np
import pytest
from plotly.graph_objects import Figure

from frontend.result import result_detail, result_view
from solver import InputError, Quantity
from solver.record import FileUnit
from tests.frontend.factory import healthy_result, lattice, made_up_result, truth_at, with_source


def data_of(result, network, **options):
    return json.loads(result_view(result, network, detail_url="/detail", **options).data)


def figures_of(plots):
    (channel,) = plots["channels"].values()
    return plots["shared"] | channel


def names_in(figure):
    return [trace["name"] for trace in figure["data"]]


def test_figures_are_valid_svg_with_a_unit_on_every_axis(network):
    data = data_of(made_up_result(network, sensors=10), network, truth=truth_at("3"))
    figures = figures_of(data["plots"])
    assert set(figures) == {"source-0", "why-0", "fit", "residuals-angle", "detection", "spectrum"}
    del figures["why-0"]["caption"]
    for figure in [*figures.values(), data["map"]["figure"]]:
        assert {trace.type for trace in Figure(figure).data} == {"scatter"}
    for figure in figures.values():
        axes = [axis for name, axis in figure["layout"].items() if "axis" in name]
        assert all(axis["title"]["text"].endswith(")") for axis in axes)


def test_the_truth_is_drawn_even_when_it_is_elsewhere(result, network):
    plots = data_of(result, network, truth=truth_at("17"))["plots"]
    assert "Truth, at 17" in names_in(plots["shared"]["source-0"])


def test_a_healthy_record_is_drawn_against_the_healthy_state(network):
    fit = figures_of(data_of(healthy_result(network), network)["plots"])["fit"]
    assert set(names_in(fit)) == {"Measured", "Healthy state"}


def test_a_result_with_nothing_optional_and_many_gaps_is_shown(result, network):
    nothing = np.full_like(result.residuals, np.nan)
    bare = with_source(
        replace(result, fitted=None, states=None, healthy_until=None, residuals=nothing),
        waveform=nothing[:, 0], band=None, evidence=None, candidates=(), probability=None,
    )  # fmt: skip
    data = data_of(bare, network)
    assert np.flatnonzero(data["evidence"][0]).tolist() == [2]
    assert set(data["plots"]["shared"]["source-0"]["data"][0]["y"]) == {None}


def test_evidence_and_states_land_on_the_right_nodes_of_a_larger_network(result):
    whole = lattice(6, 5)
    whole = replace(whole, nodes=whole.nodes[::-1])
    data = data_of(result, whole)
    assert whole.nodes[np.argmax(data["evidence"][0])] == "3"
    frames = np.frombuffer(b64decode(data["states"]["frames"]), np.int8).reshape(-1, 30)
    shown = frames[:, whole.indices(result.nodes)] * 0.03 / 127
    assert shown == pytest.approx(result.states.values, abs=0.03 / 127)


def test_a_drift_of_all_nodes_together_is_left_out_of_the_spread(result, network):
    drifting = replace(result.states, values=result.states.values + result.states.times[:, None])
    states = data_of(replace(result, states=drifting), network)["states"]
    assert "less the common drift" in states["name"]
    assert float(states["peak"].split()[0]) <= 0.06


def test_a_continental_case_fits_in_three_megabytes():
    network = lattice(97, 96)
    result = made_up_result(network, sensors=200, samples=3000, sources=3, frames=200)
    assert len(result_view(result, network, detail_url="/detail").data) < 3e6


def test_detail_has_every_sample_of_the_stretch(network):
    result = made_up_result(network, sensors=12, samples=6001)
    figures = figures_of(
        result_detail(result, {"channel": "0", "start": "20.005", "stop": "24.995"})
    )
    measured = figures["fit"]["data"][0]
    assert (measured["x0"], measured["dx"]) == pytest.approx((20, 0.01))
    assert measured["y"] == pytest.approx(result.measured[2000:2501, 0], abs=1e-5)
    assert "1 angle" in names_in(figures["residuals-angle"])  # the weakest, but it was asked for


def test_detail_beyond_the_record_shows_its_end(result):
    trace = result_detail(result, {"start": "500", "stop": "600"})["shared"]["detection"]["data"][0]
    assert trace["x0"] + trace["dx"] == pytest.approx(60)


@pytest.mark.parametrize(
    "query",
    [
        {"channel": "4"},
        {"channel": "-1"},
        {"start": "x"},
        {"start": "nan"},
        {"start": 2, "stop": 1},
    ],
)
def test_a_bad_request_for_detail_is_refused(result, query):
    with pytest.raises(InputError):
        result_detail(result, query)


def test_channels_that_name_no_quantity_get_the_unit_of_the_network(result, network):
    bare = tuple(replace(channel, quantity=Quantity.STATE) for channel in result.channels)
    in_water = replace(result, channels=bare, state_quantity=Quantity.HEAD)
    figures = figures_of(data_of(in_water, network)["plots"])
    titles = [figures[name]["layout"]["yaxis"]["title"]["text"] for name in ("fit", "spectrum")]
    assert titles == ["Head (m)", "Density (m/√Hz)"]


def test_plots_are_in_the_files_unit_and_say_when_it_was_assumed(result, network):
    bar = FileUnit("bar", scale=10.2, offset=30, is_assumed=True)
    heads = tuple(replace(one, quantity=Quantity.HEAD, file_unit=bar) for one in result.channels)
    in_bar = replace(result, channels=heads)
    fit = result_detail(in_bar, {"channel": "0"})["channels"]["0"]["fit"]
    assert fit["layout"]["yaxis"]["title"]["text"] == "Pressure (bar)"
    assert fit["data"][0]["y"] == pytest.approx((result.measured[:, 0] - 30) / 10.2, abs=1e-5)
    assert result_view(in_bar, network).assumptions[-1][1] == "bar for 4 channels of head"


def test_the_pattern_holds_each_candidate_against_what_was_measured(result, network):
    why = data_of(result, network)["plots"]["shared"]["why-0"]
    upper = [trace for trace in why["data"] if "yaxis" not in trace]
    sizes = {trace["name"].partition(":")[0]: trace["y"] for trace in upper}
    assert upper[2]["name"] == "If at 4: 20% off"
    assert sorted(sizes["Measured"]) == pytest.approx(np.linspace(0.01, 0.03, 4), abs=3e-4)
    assert sizes["If at 3"] == pytest.approx(sizes["Measured"], abs=3e-4)
    assert sizes["If at 4"] == pytest.approx(0.8 * np.array(sizes["If at 3"]), rel=1e-3)


def test_the_page_opens_on_the_sensor_where_the_best_two_differ(result, network):
    best, rival, *others = result.sources[0].candidates
    apart = replace(rival, fitted=result.fitted + np.array([0, 0.01, 0, 0]))
    view = result_view(with_source(result, candidates=(best, apart, *others)), network)
    assert view.channels[0] == ("1", "8 angle")


def test_a_rival_line_is_listed_and_drawn(result, network):
    own, rival, *_ = result.sources[0].candidates
    jump = np.array([0.1, -0.2, np.nan, 0.05])
    candidates = (
        replace(own, edge=("4", "3"), jump=jump),
        replace(rival, edge=("4", "5"), jump=-jump),
    )
    trip = with_source(result, edge=("3", "4"), frequency_hz=None, candidates=candidates, jump=jump)
    rows = result_view(trip, network).sources[0].candidates
    assert [row["name"] for row in rows] == ["3–4", "4–5"]
    why = data_of(trip, network)["plots"]["shared"]["why-0"]
    assert names_in(why) == ["Measured", "If on 3–4: 0% off", "If on 4–5: 200% off"]
    assert why["data"][2]["y"] == [0.2, -0.1, -0.05]
    assert result_view(trip, network).channels[0] == ("1", "8 angle")


def test_angles_that_turn_are_shown_as_changes(result):
    turning = 0.2 * result.times[:, None]
    off_nominal = replace(
        result, measured=result.measured + turning, fitted=result.fitted + turning
    )
    fit = result_detail(off_nominal, {})["channels"]["0"]["fit"]
    assert fit["data"][0]["y"] == pytest.approx(result.residuals[:, 0], abs=1e-5)


def test_evidence_that_is_high_everywhere_still_picks_out_the_source(result, network):
    flat = with_source(result, evidence=0.9 + 0.1 * result.sources[0].evidence)
    (evidence,) = data_of(flat, network)["evidence"]
    assert (evidence[2], np.median(evidence)) == (100, 0)


def test_a_trip_is_compared_where_the_best_two_lines_differ(result, network):
    own, rival, *_ = result.sources[0].candidates
    jump = np.array([50, -40, 0.1, 0.2])
    candidates = (
        replace(own, edge=("3", "4"), jump=jump),
        replace(rival, edge=("4", "5"), jump=jump * [1, 1, -1, 1]),
    )
    kinds = [Quantity.ACTIVE_POWER] * 2 + [Quantity.VOLTAGE] * 2
    channels = [replace(c, quantity=kind) for c, kind in zip(result.channels, kinds, strict=True)]
    trip = with_source(result, edge=("3", "4"), frequency_hz=None, candidates=candidates, jump=jump)
    why = data_of(replace(trip, channels=tuple(channels)), network)["plots"]["shared"]["why-0"]
    assert [trace["y"] for trace in why["data"]] == [[0.1, 0.2], [0.1, 0.2], [-0.1, 0.2]]


def test_a_sample_that_was_set_aside_is_not_drawn(result):
    result.measured[0], result.residuals[0] = 99, np.nan
    assert result_detail(result, {})["channels"]["0"]["fit"]["data"][0]["y"][0] is None
