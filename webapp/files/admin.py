from django.contrib import admin

from webapp.files.models import StoredFile
from webapp.workspaces.admin import ItemAdmin


@admin.register(StoredFile)
class StoredFileAdmin(ItemAdmin):
    list_display = [*ItemAdmin.list_display, "kind", "size"]
    list_filter = ["kind"]
    exclude = ["content"]  # it has no public address to link to
