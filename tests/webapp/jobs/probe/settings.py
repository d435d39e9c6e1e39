from webapp.settings import *  # noqa: F403
from webapp.settings.apps import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.webapp.jobs.probe"]
