from django.contrib import admin

from webapp.planning.models import Check, Plan, Trial
from webapp.workspaces.admin import ItemAdmin


@admin.register(Check, Plan, Trial)
class StudyAdmin(ItemAdmin):
    list_display = [*ItemAdmin.list_display, "status"]
    list_filter = ["job__status"]
