"""Open an INP file with EPANET's own reader, which is given only what describes the hydraulics."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from solver.formats.files import File
from solver.formats.limits import Limits
from solver.formats.text import text_of

# The other sections and options are of no use here, and some make EPANET read or write files.
_NODE_SECTIONS = {"JUNCTIONS", "RESERVOIRS", "TANKS"}
_SECTIONS = _NODE_SECTIONS | {
    "PIPES", "PUMPS", "VALVES", "DEMANDS", "STATUS", "PATTERNS", "CURVES", "CONTROLS", "EMITTERS",
    "TIMES", "OPTIONS", "COORDINATES",
}  # fmt: skip
_OPTIONS = re.compile(
    r"UNITS|HEADLOSS|SPECIFIC|VISCOSITY|PATTERN|DEMAND|EMITTER|MINIMUM|REQUIRED|PRESSURE",
    re.IGNORECASE,
)
_TIMES = re.compile(r"PATTERN|START", re.IGNORECASE)
_LONGEST_LINE, _LONGEST_WORD = 1000, 100
_FAULT = re.compile(r"Error \d+: (.*?)(?: in \[(\w+)\] section:\s*\n(.*))?$", re.MULTILINE)


@contextmanager
def open_project(file: File, limits: Limits) -> Iterator[Any]:
    from epanet_plus import EpanetAPI

    lines = _hydraulic_lines(file, limits)
    project = EpanetAPI(use_project=True, ignore_error_codes=list(range(1, 7)))  # its warnings
    project.createproject()
    with tempfile.TemporaryDirectory() as folder:
        source, report = Path(folder, "network.inp"), Path(folder, "report.txt")
        source.write_text("\n".join([*lines.values(), "[END]", ""]), encoding="utf-8")
        try:
            try:
                project.open(str(source), str(report), "")
            except RuntimeError as error:
                with suppress(RuntimeError):
                    project.close()
                said = report.read_text(errors="replace") if report.exists() else str(error)
                raise _fault(file, said, lines) from error
            yield project
        finally:
            project.deleteproject()


def _hydraulic_lines(file: File, limits: Limits) -> dict[int, str]:
    """By line number, without comments."""
    lines: dict[int, str] = {}
    section, nodes = "", 0
    for number, line in enumerate(text_of(file).split("\n"), start=1):
        words = line.partition(";")[0].split()
        text = " ".join(words)
        if text.lstrip('"').startswith("["):
            section = text.upper().strip('"[] ')
            if section == "END":
                break
            text = f"[{section}]"
        elif not _is_wanted(section, text):
            continue
        elif len(text.encode()) > _LONGEST_LINE or max(map(len, words)) > _LONGEST_WORD:
            raise file.error("The line is too long for EPANET.", "Split it.", number)
        else:
            nodes += section in _NODE_SECTIONS
        if section in _SECTIONS:
            lines[number] = text
    limits.check_nodes(nodes, file.name)
    return lines


def _is_wanted(section: str, text: str) -> bool:
    allowed = {"OPTIONS": _OPTIONS, "TIMES": _TIMES}.get(section)
    return bool(text) and section in _SECTIONS and (allowed is None or bool(allowed.match(text)))


def _fault(file: File, report: str, lines: dict[int, str]) -> Exception:
    fault = _FAULT.search(report)
    cause, _, culprit = fault.groups(default="") if fault else ("it cannot be read", "", "")
    numbers = [number for number, text in lines.items() if text == culprit.strip()]
    return file.error(
        f"EPANET refuses the network: {cause.strip()}.",
        "Mend it, or open the file in EPANET to see every fault.",
        numbers[-1] if numbers else None,
    )
