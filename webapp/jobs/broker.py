"""What the broker carries: "there is a job to take", and signs of life. Losing either is safe."""

import logging
import socket
from functools import cache

from django.conf import settings
from kombu.exceptions import OperationalError
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

from webapp.celery import app

logger = logging.getLogger(__name__)

TASK = "swingtrace.take_job"
SIGN_OF_LIFE_SECONDS = 10


def wake_worker() -> None:
    """Never fails: the job is safe in the database, and the sweeper will call again."""
    if not settings.REDIS_URL:
        return
    try:
        app.send_task(TASK, retry=False)
    except (OperationalError, RedisError, OSError) as error:
        logger.warning("The broker cannot be reached, so jobs will wait: %s", error)


def waiting_messages() -> int:
    return _client().llen(settings.CELERY_TASK_DEFAULT_QUEUE)


def is_up() -> bool:
    try:
        return bool(_client().ping())
    except RedisError:
        return False


def show_alive(role: str) -> None:
    """Say that a worker or a sweeper runs, and that it runs on this machine."""
    try:
        for here in (False, True):
            _client().set(_life_key(role, here), 1, ex=SIGN_OF_LIFE_SECONDS)
    except RedisError as error:
        logger.debug("The broker cannot be reached: %s", error)


def is_alive(role: str, *, here: bool = False) -> bool:
    try:
        return bool(_client().exists(_life_key(role, here)))
    except RedisError:
        return False


def _life_key(role: str, here: bool) -> str:
    return f"swingtrace:alive:{role}:{socket.gethostname() if here else ''}"


def _client() -> Redis:
    if not settings.REDIS_URL:
        raise RedisError("REDIS_URL is not set")
    return _client_of(settings.REDIS_URL)


@cache
def _client_of(url: str) -> Redis:
    return Redis.from_url(
        url.replace("redis+socket://", "unix://"),
        socket_timeout=settings.BROKER_TIMEOUT,
        socket_connect_timeout=settings.BROKER_TIMEOUT,
        retry=Retry(NoBackoff(), 1),  # once, for a connection that a restart closed
    )
