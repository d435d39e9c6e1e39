"""Where to put the sensors: check a set, or plan one."""

from solver.sensors.absorbent import check_absorbent
from solver.sensors.check import SensorCheck, check_sensors
from solver.sensors.dominant import check_dominantly_absorbent
from solver.sensors.plan import SensorPlan, plan_sensors
from solver.sensors.request import Goal, PlanRequest
from solver.sensors.strategic import check_strategic
from solver.sensors.verdict import Verdict

__all__ = [
    "Goal",
    "PlanRequest",
    "SensorCheck",
    "SensorPlan",
    "Verdict",
    "check_absorbent",
    "check_dominantly_absorbent",
    "check_sensors",
    "check_strategic",
    "plan_sensors",
]
