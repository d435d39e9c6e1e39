"""Refusing a job that cannot fit its memory limit, before it does any heavy work."""

from django.conf import settings

from solver.errors import InputError


def require_memory(least_mb: float, what: str, smaller: str) -> None:
    """`least_mb` is a lower bound. `smaller` says how the user can get by with less."""
    if least_mb > (limit := settings.JOB_MEMORY_LIMIT_MB):
        raise InputError(
            f"{what} needs at least {least_mb:,.0f} MB of memory, and a job may use {limit:,} MB, "
            "so it was not started.",
            remedy=f"{smaller}, or ask the operator to raise SWINGTRACE_JOB_MEMORY_MB.",
        )
