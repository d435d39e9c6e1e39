from django.contrib import admin

from webapp.planning.models import Check, Plan, ScenarioRun
from webapp.workspaces.admin import ItemAdmin


@admin.register(Check, Plan, ScenarioRun)
class StudyAdmin(ItemAdmin):
    list_display = [*ItemAdmin.list_display, "status"]
    list_filter = ["job__status"]
