from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from webapp.jobs.models import Job
from webapp.jobs.queue import cancel


@admin.register(Job)
class JobAdmin(admin.ModelAdmin):
    """Operators watch and cancel jobs; only workers change them."""

    list_display = ["id", "kind", "user", "status", "step", "attempts", "created_at"]
    list_filter = ["status", "kind"]
    list_select_related = ["user"]
    ordering = ["-created_at"]
    search_fields = ["id", "error"]
    actions = ["cancel_jobs"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Job | None = None) -> bool:
        return False

    @admin.action(description="Cancel the selected jobs", permissions=["delete"])
    def cancel_jobs(self, request: HttpRequest, jobs: QuerySet[Job]) -> None:
        self.message_user(request, f"Cancelled {sum(cancel(job) for job in jobs)}.")
