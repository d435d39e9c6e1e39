from django.contrib import admin
from django.http import HttpRequest

from webapp.api.models import Token


@admin.register(Token)
class TokenAdmin(admin.ModelAdmin):
    """Operators see and revoke tokens. Only their users make them."""

    list_display = ["name", "user", "hint", "read_only", "created_at", "last_used_at"]
    readonly_fields = ["user", "name", "read_only"]
    search_fields = ["user__email", "hint"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False
