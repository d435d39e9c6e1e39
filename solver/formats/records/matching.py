"""Decide what each column of a recording is on a given network, or why it cannot be used."""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.equipment import PowerGrid, WaterSystem
from solver.formats.records.corrections import NO_CORRECTIONS, Corrections
from solver.formats.records.evidence import Finding, weigh, weigh_alone
from solver.formats.records.mapping import ChannelMapping, describe
from solver.formats.records.node_names import NodeNames
from solver.formats.records.questions import node_question, twin_question, unit_question
from solver.formats.records.recording import Column, Recording, sampled_rows
from solver.formats.records.units import UNITS
from solver.network import Network

_MODELLED = {
    PowerGrid: {"state", "angle", "frequency", "voltage"},
    WaterSystem: {"state", "head", "pressure"},
    type(None): {"state", "angle", "frequency", "head", "pressure"},
}


def match_channels(
    recording: Recording, network: Network, corrections: Corrections = NO_CORRECTIONS
) -> tuple[ChannelMapping, ...]:
    """One mapping per column. What only the user can settle comes back as a question."""
    names = NodeNames(network)
    mappings = [_map(column, names, network, corrections) for column in recording.columns]
    series = [samples[sampled_rows(samples)] for samples in recording.values.T]
    mappings = _without_dead_channels(mappings, series, corrections)
    open_groups: dict[tuple[str, str], list[int]] = {}
    for at, (column, mapping) in enumerate(zip(recording.columns, mappings, strict=True)):
        is_chosen = "state" in (corrections.of(column.name).quantity, corrections.quantity)
        if (
            mapping.used
            and mapping.unit is None
            and not (is_chosen and mapping.quantity == "state")
        ):
            open_groups.setdefault((column.file, mapping.quantity), []).append(at)
    for (_, quantity), group in open_groups.items():
        nodes = [str(mappings[at].node) for at in group]
        found = weigh(quantity, [series[at] for at in group], nodes, network)
        for at in group:
            mappings[at] = _with_finding(mappings[at], found, recording.columns[group[0]])
    return _with_twins_questioned(recording.columns, mappings, corrections)


def describe_channels(recording: Recording, corrections: Corrections) -> tuple[ChannelMapping, ...]:
    """As much of the mapping as can be told without a network."""
    mappings = [describe(column, corrections) for column in recording.columns]
    series = [samples[sampled_rows(samples)] for samples in recording.values.T]
    mappings = _without_dead_channels(mappings, series, corrections)
    unitless = [at for at, one in enumerate(mappings) if one.used and not one.unit]
    for quantity in sorted({mappings[at].quantity for at in unitless} - {"state"}):
        group = [at for at in unitless if mappings[at].quantity == quantity]
        found = weigh_alone(quantity, [series[at] for at in group])
        for at in group:
            mappings[at] = _with_finding(mappings[at], found, recording.columns[group[0]])
    return tuple(mappings)


def _with_finding(mapping: ChannelMapping, found: Finding, first: Column) -> ChannelMapping:
    note = f"{first.file}: read as {found.quantity} in {found.unit}, because {found.reason}."
    return replace(
        mapping,
        quantity=found.quantity,
        unit=found.unit,
        note=note if found.reason else None,
        question=unit_question(first, found.quantity) if found.is_open else None,
    )


def _map(
    column: Column, names: NodeNames, network: Network, corrections: Corrections
) -> ChannelMapping:
    match = names.match(column)
    mapping = describe(replace(column, quantity=match.quantity, unit=match.unit), corrections)
    stated_node = corrections.of(column.name).node
    nodes = names.find(stated_node) if stated_node else match.nodes
    wanted = mapping.node
    mapping = replace(mapping, node=nodes[0] if len(nodes) == 1 else None)
    if not mapping.used:
        return mapping
    if mapping.quantity not in _MODELLED[type(network.physics)]:
        return replace(mapping, unused=f"this network's model has no {mapping.quantity}")
    if mapping.unit and mapping.unit not in UNITS[mapping.quantity]:
        return replace(mapping, unused=f"{mapping.unit} is no known unit of {mapping.quantity}")
    if len(nodes) == 1:
        return mapping
    if not nodes and not wanted and mapping.quantity != "state":
        return replace(mapping, unused="the header names no node of the network")
    question = node_question(column, wanted or column.header, nodes, network)
    return replace(
        mapping,
        unused="several nodes have that name" if nodes else "the network has no such node",
        question=None if corrections.skip_unknown and not nodes else question,
    )


def _without_dead_channels(
    mappings: list[ChannelMapping], series: list[Floats], corrections: Corrections
) -> list[ChannelMapping]:
    moving = [len(samples) > 1 and np.ptp(samples) > 0 for samples in series]
    # Where nothing moves, the record is simply at rest.
    any_moves = any(moves and one.used for moves, one in zip(moving, mappings, strict=True))
    checked = []
    for mapping, samples, moves in zip(mappings, series, moving, strict=True):
        if len(samples) < 2 and (mapping.used or mapping.question):
            mapping = replace(mapping, unused="dead, with no samples", question=None)
        elif mapping.used and any_moves and not moves and not corrections.of(mapping.name).use:
            mapping = replace(mapping, unused="frozen at one value")
        checked.append(mapping)
    return checked


def _with_twins_questioned(
    columns: tuple[Column, ...], mappings: list[ChannelMapping], corrections: Corrections
) -> tuple[ChannelMapping, ...]:
    """Two columns under one header are more often a slip than two sensors at one node."""
    seen = set()
    checked = []
    for column, mapping in zip(columns, mappings, strict=True):
        identity = (column.header.casefold(), mapping.node, mapping.quantity)
        if mapping.used and identity in seen and not corrections.of(column.name).node:
            mapping = replace(mapping, question=mapping.question or twin_question(column))
        if mapping.used:
            seen.add(identity)
        checked.append(mapping)
    return tuple(checked)
