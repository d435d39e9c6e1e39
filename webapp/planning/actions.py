from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from django.db import transaction

from solver import InputError, Network
from solver.islands import part_with
from solver.scenarios import Scenario, check_scenario
from solver.sensors import PlanRequest, check_sensors
from solver.wording import counted, listing
from webapp.accounts.models import User
from webapp.jobs import queue
from webapp.networks.models import StoredNetwork
from webapp.planning.models import Check, Plan, ScenarioRun, Study
from webapp.workspaces.models import NAME_LENGTH

# The most nodes for which a request does the work itself, in well under a second.
DENSE_AT_ONCE = 500
SPARSE_AT_ONCE = 12_000


def quick_check(content: Network, nodes: Sequence[str]) -> dict[str, Any] | None:
    """As much of a check as a request can wait for: on a large network, all but "strategic"."""
    if content.size > SPARSE_AT_ONCE:
        return None
    return check_sensors(content, nodes, max_nodes=DENSE_AT_ONCE).summary()


def create_check(network: StoredNetwork, user: User, nodes: Sequence[str]) -> Check:
    """A full check: done at once on a small network, and by the worker on a large one."""
    content = network.current.load()
    part_with(content, nodes)
    check = Check(nodes=list(dict.fromkeys(nodes)), **_belonging(network, user))
    if content.size > DENSE_AT_ONCE:
        _queue("planning.check", check, user)
    else:
        check.summary = quick_check(content, nodes)
        check.save()
    return check


def create_plan(network: StoredNetwork, user: User, request: PlanRequest, name: str = "") -> Plan:
    request.sites(network.current.load())
    if request.goal:
        name = name or f"{request.goal.words.capitalize()} set"
    else:
        name = name or f"{request.count} planned sensors"
    plan = Plan(name=name, request=asdict(request), **_belonging(network, user))
    _queue("planning.plan", plan, user)
    return plan


def create_scenario_run(
    network: StoredNetwork, user: User, scenario: Scenario, name: str = "", analyse: bool = True
) -> ScenarioRun:
    part = simulated_part(network.current.load(), scenario)
    if part.size <= SPARSE_AT_ONCE:
        check_scenario(part, scenario)
    run = ScenarioRun(
        name=(name or _describe(scenario))[:NAME_LENGTH],
        scenario=scenario.to_json(),
        analyse=analyse,
        **_belonging(network, user),
    )
    _queue("planning.scenario", run, user)
    return run


def simulated_part(content: Network, scenario: Scenario) -> Network:
    """The island with the sensors, which must hold every force too."""
    part = part_with(content, scenario.sensors)
    for force in scenario.sources + scenario.known:
        content.index(force.node)
        if force.node not in part:
            raise InputError(
                f"No path joins {force} to the sensors.", remedy="Choose a node on their island."
            )
    return part


def cancel_study(study: Study) -> bool:
    """False if it had already finished."""
    return study.job is not None and queue.cancel(study.job)


def _describe(scenario: Scenario) -> str:
    sources = [f"{force.shape} at {force.node}" for force in scenario.sources]
    what = listing(sources, most=3) if sources else "healthy network"
    return f"Simulated {what}, {counted(len(scenario.sensors), 'sensor')}"


def _belonging(network: StoredNetwork, user: User) -> dict[str, Any]:
    return {
        "workspace_id": network.workspace_id,
        "created_by": user,
        "network_version": network.current,
    }


@transaction.atomic
def _queue(kind: str, study: Study, user: User) -> None:
    study.save()
    queue.submit(kind, study, user)
