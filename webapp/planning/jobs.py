from datetime import timedelta

from django.utils import timezone

from solver import memory
from solver.options import Progress
from solver.scenarios import run_scenario
from solver.sensors import check_sensors, plan_sensors
from solver.wording import counted
from webapp.cases.actions import create_case
from webapp.files.store import FileStore
from webapp.jobs.memory import require_memory
from webapp.jobs.registry import Commit, handler, housekeeping
from webapp.measurements.actions import build_record
from webapp.networks.actions import create_sensor_set, sensor_set_for
from webapp.planning.actions import simulated_part
from webapp.planning.models import CHECK_LIFE, Check, Plan, ScenarioRun


@handler("planning.check")
def run_check(check: Check, progress: Progress) -> Commit:
    progress(0.1, "Computing the modes")
    check.summary = check_sensors(check.network_version.load(), check.nodes).summary()
    return lambda: check.save(update_fields=["summary"])


@handler("planning.plan")
def run_plan(plan: Plan, progress: Progress) -> Commit:
    network, request = plan.network_version.load(), plan.load_request()
    require_memory(
        memory.plan_mb(network, request),
        f"This plan on {counted(network.size, 'node')}",
        "Exclude more nodes, use a smaller network",
    )
    planned = plan_sensors(network, request, progress)
    plan.summary = planned.summary()

    def commit() -> None:
        plan.sensor_set = create_sensor_set(
            plan.network, plan.created_by, planned.sensors, plan.name
        )
        plan.save(update_fields=["summary", "sensor_set"])

    return commit


@handler("planning.scenario")
def simulate_scenario(run: ScenarioRun, progress: Progress) -> Commit:
    progress(0.1, "Simulating")
    scenario, user = run.load_scenario(), run.created_by
    network = simulated_part(run.network_version.load(), scenario)
    require_memory(
        memory.simulation_mb(network, scenario),
        f"Simulating {counted(len(scenario.times), 'sample')} on {counted(network.size, 'node')}",
        "Shorten the scenario, use fewer sensors or no ambient noise",
    )
    made = run_scenario(network, scenario)
    progress(0.9, "Saving the record")
    with FileStore(run.workspace, user) as store:
        truth = made.truth if scenario.sources else None
        record = build_record(store, made.record, made.forcing, truth)

    def commit() -> None:
        record.name, record.network = run.name, run.network
        record.sensor_set = sensor_set_for(run.network, user, scenario.sensors)
        record.save()
        run.record = record
        if run.analyse:
            run.case = create_case(record, user, network_version=run.network_version)
        run.save(update_fields=["record", "case"])

    return commit


@housekeeping(every=timedelta(hours=1))
def remove_old_checks() -> None:
    Check.objects.filter(created_at__lt=timezone.now() - CHECK_LIFE).delete()
