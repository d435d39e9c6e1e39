"""What a Celery worker does."""

from typing import Any

from celery import bootsteps

from webapp.celery import app
from webapp.jobs import broker
from webapp.jobs.claims import claim_next
from webapp.jobs.supervision import supervise


# Acknowledged late, so that a busy worker leaves the next message to an idle one.
@app.task(name=broker.TASK, acks_late=True, reject_on_worker_lost=True)
def take_job() -> None:
    if claim := claim_next():
        supervise(claim)


class SignOfLife(bootsteps.StartStopStep):
    """Tells `/healthz` that a worker is listening to the broker."""

    requires = ["celery.worker.consumer.tasks:Tasks"]
    repetition: Any = None

    def start(self, consumer: Any) -> None:
        broker.show_alive("worker")
        interval = broker.SIGN_OF_LIFE_SECONDS / 5
        self.repetition = consumer.timer.call_repeatedly(interval, broker.show_alive, ["worker"])

    def stop(self, consumer: Any) -> None:
        if self.repetition:
            self.repetition.cancel()


app.steps["consumer"].add(SignOfLife)
