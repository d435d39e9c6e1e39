"""What the worker saw in an upload's files, as JSON for the page and the API."""

from dataclasses import asdict
from typing import Any

from frontend.preview import channel_preview
from solver.detection.healthy import quiet_start

from solver import Network, Record
from solver.formats import match_channels
from webapp.uploads.record_part import RecordPart


def recording_facts(part: RecordPart, network: Network) -> dict[str, Any]:
    """The files as they were read: this much is known even while questions are open."""
    recording = part.recording
    mappings = match_channels(recording, network, part.corrections)
    questions = [*recording.questions, *(one.question for one in mappings if one.question)]
    return {
        "name": part.name,
        "samples": recording.samples,
        "sample_rate_hz": recording.sample_rate_hz,
        "start": float(recording.times[0]),
        "end": float(recording.times[-1]),
        "started_at": recording.started_at and recording.started_at.isoformat(" "),
        "channels": [asdict(mapping) for mapping in mappings],
        "questions": [asdict(question) for question in dict.fromkeys(questions)],
        "warnings": list(recording.warnings),
        "corrections": part.corrections.to_json(),
        "remembered": part.remembered and part.remembered.name,
        "plot": channel_preview(recording),
    }


def record_facts(record: Record) -> dict[str, Any]:
    """The record as it will be analysed."""
    return {
        "samples": len(record.times),
        "sample_rate_hz": 1 / record.step,
        "start": float(record.times[0]),
        "end": float(record.times[-1]),
        "sensors": len(record.sensors),
        "warnings": list(record.warnings),
        "proposed_healthy_until": quiet_start(record),
        "plot": channel_preview(record),
    }
