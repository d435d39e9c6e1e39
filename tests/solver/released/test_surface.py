"""A program that was written against the first release still finds all that it used."""

import json
from pathlib import Path

import solver
from solver.examples import EXAMPLES
from solver.formats import NetworkOptions, read_network, read_record
from tests.solver.released import surface

RELEASED = json.loads(Path(__file__).with_name("surface.json").read_text())


def takes_the_same_calls(old: list[str], new: list[str]) -> bool:
    def by_position(parameters):
        return [one.rstrip("=") for one in parameters if not one.startswith("*")]

    def needed(parameters):
        return {one.lstrip("*") for one in parameters if not one.endswith("=")}

    return (
        {one.strip("*=") for one in old} <= {one.strip("*=") for one in new}
        and by_position(new)[: len(by_position(old))] == by_position(old)
        and needed(new) <= needed(old)
    )


def test_every_name_takes_the_same_calls():
    today = surface.names()
    assert not RELEASED["names"].keys() - today.keys()
    changed = {
        name: (old, today[name])
        for name, old in RELEASED["names"].items()
        if not takes_the_same_calls(old, today[name])
    }
    assert not changed


def test_every_flag_and_choice_is_still_there():
    today = surface.flags()
    for command, flags in RELEASED["flags"].items():
        assert set(flags) <= set(today[command]), command


def test_the_first_example_needs_only_its_edges_and_nodes(tmp_path):
    files = EXAMPLES[0].write(tmp_path)
    network = read_network(files.edges, NetworkOptions(nodes=files.nodes))
    options = solver.Options(healthy_until=files.healthy_until, method=files.method)
    result = solver.analyze(network, read_record([files.record], network), options)
    assert [source.node for source in result.sources] == ["4"]
    assert result.explained and not result.doubts
    assert not {one.option for one in network.assumptions} & {"inertia_constant"}
