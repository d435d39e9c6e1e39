"""Readers and writers: files become a `Network` and a `Record`. See docs/formats.md."""

from solver.formats.kinds import file_kind
from solver.formats.limits import Limits
from solver.formats.networks.options import NetworkOptions
from solver.formats.networks.reading import read_network
from solver.formats.records.conversion import read_record, to_record
from solver.formats.records.corrections import ChannelCorrection, Corrections
from solver.formats.records.forcing import read_forcing
from solver.formats.records.mapping import ChannelMapping
from solver.formats.records.matching import match_channels
from solver.formats.records.reading import read_recording
from solver.formats.records.recording import Column, Question, Recording
from solver.formats.records.units import TIME_UNITS, UNITS
from solver.formats.writers import (
    disturbances_csv,
    edges_csv,
    nodes_csv,
    record_csv,
    residuals_csv,
)

__all__ = [
    "TIME_UNITS",
    "UNITS",
    "ChannelCorrection",
    "ChannelMapping",
    "Column",
    "Corrections",
    "Limits",
    "NetworkOptions",
    "Question",
    "Recording",
    "disturbances_csv",
    "edges_csv",
    "file_kind",
    "match_channels",
    "nodes_csv",
    "read_forcing",
    "read_network",
    "read_record",
    "read_recording",
    "record_csv",
    "residuals_csv",
    "to_record",
]
