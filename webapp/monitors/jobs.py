import logging
from collections.abc import Callable, Iterable
from datetime import timedelta
from typing import TypeVar

from django.conf import settings
from django.core.mail import send_mass_mail
from django.db.models import F, Model
from django.template.loader import render_to_string

from solver import InputError
from solver.options import Progress
from webapp.jobs.registry import handler, housekeeping
from webapp.monitors.alarms import tend
from webapp.monitors.expiry import expire
from webapp.monitors.models import Alarm, Replay, Stream
from webapp.monitors.replays import advance

logger = logging.getLogger(__name__)

REPLAYS_PER_SWEEP = 5

Row = TypeVar("Row", bound=Model)


@housekeeping(every=timedelta(0))
def advance_replays() -> None:
    running = Replay.objects.filter(is_finished=False).select_related("record")
    in_turn = running.order_by(F("monitor__stream__received_at").asc(nulls_first=True))
    _for_each(in_turn[:REPLAYS_PER_SWEEP], advance)


@housekeeping(every=timedelta(0))
def tend_alarms() -> None:
    unsettled = Alarm.objects.filter(is_settled=False)
    _for_each(unsettled.select_related("stream__monitor__replay", "case__job"), tend)


@housekeeping(every=timedelta(minutes=1))
def expire_samples() -> None:
    _for_each(Stream.objects.exclude(received_at=None).select_related("monitor"), expire)


@handler("monitors.notify")
def notify(alarm: Alarm, progress: Progress) -> None:
    monitor = alarm.monitor
    members = monitor.subscribers.filter(is_active=True, membership__workspace=monitor.workspace)
    subject = " ".join(f"{alarm} on {monitor}".split())
    context = {"alarm": alarm, "monitor": monitor, "site": settings.SITE_URL}
    body = render_to_string("monitors/alarm_email.txt", context)
    try:
        send_mass_mail((subject, body, None, [member.email]) for member in members)
    except OSError as error:
        logger.warning("The e-mail for %s was not sent: %s", subject, error)
        raise InputError(
            "The e-mail could not be sent.", remedy="Tell whoever runs this server."
        ) from error


def _for_each(rows: Iterable[Row], duty: Callable[[Row], None]) -> None:
    """One monitor's trouble must not hold up the others."""
    for row in rows:
        try:
            duty(row)
        except Exception:
            logger.exception("%s failed for %s %s", duty.__name__, type(row).__name__, row.pk)
