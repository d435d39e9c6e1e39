"""A result in words, for the terminal."""

from solver.cli.outputs import aligned, assumed, bulleted
from solver.network import Network
from solver.result import Result, Source
from solver.wording import counted, listing


def verdict(result: Result, network: Network) -> str:
    lines = [_headline(result)]
    for number, source in enumerate(result.sources, start=1):
        title = "Source" if result.explained else "Best guess"
        lines += ["", f"{title} {number}: node {_named(source.node, network)}"]
        lines += aligned(_facts(source))
    data = (
        f"{counted(len(result.channels), 'channel')}, {result.times[0]:g} s to "
        f"{result.times[-1]:g} s, on {counted(len(result.nodes), 'node')}"
    )
    healthy = "none" if result.healthy_until is None else f"until {result.healthy_until:g} s"
    method = f"{result.method}. {result.method_reason}"
    lines += bulleted(
        "Analysis", [f"Data: {data}", f"Healthy period: {healthy}", f"Method: {method}"]
    )
    unmet = (f"{one.name}: {one.reason}" for one in result.conditions if one.holds is False)
    lines += bulleted("The paper's conditions that do not hold", unmet)
    return "\n".join([*lines, *assumed(result.assumptions), *bulleted("Warnings", result.warnings)])


def _headline(result: Result) -> str:
    if not result.detected:
        return "No disturbance was detected."
    when = (
        "from the first sample" if result.detected_at is None else f"at {result.detected_at:.6g} s"
    )
    if not result.sources:
        return f"A disturbance was detected {when}, but it could not be located."
    if not result.explained:
        return f"A disturbance was detected {when}, but no node explains it well."
    places = listing(dict.fromkeys(source.node for source in result.sources))
    what = "Its source is at node" if len(result.sources) == 1 else "Its sources are at"
    doubt = ", or at an alternative below" if any(s.alternatives for s in result.sources) else ""
    return f"A disturbance was detected {when}. {what} {places}{doubt}."


def _named(node: str, network: Network) -> str:
    label = network.labels[network.index(node)] if network.labels else ""
    return f"{node} ({label})" if label else node


def _facts(source: Source) -> list[tuple[str, str]]:
    facts = {
        "Acts as": f"{source.kind}, peak {source.amplitude:.3g} {source.unit}",
        "Oscillates at": source.frequency_hz and f"{source.frequency_hz:.3g} Hz",
        "Starts": "before the record" if source.onset is None else f"at {source.onset:.6g} s",
        "Probability": source.probability and f"{source.probability:.0%}",
        "Not ruled out": source.alternatives and listing(source.alternatives, 15),
        "Indistinguishable": source.indistinguishable and listing(source.indistinguishable, 15),
        "To narrow it down": source.splitting_sensor
        and f"add a sensor at {source.splitting_sensor}",
    }
    return [(name, str(text)) for name, text in facts.items() if text]
