"""The Celery application. `swingtrace manage worker` runs it."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "webapp.settings")

app = Celery("swingtrace")
app.config_from_object("django.conf:settings", namespace="CELERY")
