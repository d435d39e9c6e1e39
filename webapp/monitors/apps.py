from django.apps import AppConfig
from django.core import checks


class MonitorsConfig(AppConfig):
    name = "webapp.monitors"

    def ready(self) -> None:
        from webapp.monitors.destinations import check_addresses
        from webapp.monitors.memory import share_one_heap

        checks.register(check_addresses)
        share_one_heap()
