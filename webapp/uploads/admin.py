from django.contrib import admin

from webapp.uploads.models import Upload
from webapp.workspaces.admin import ItemAdmin


@admin.register(Upload)
class UploadAdmin(ItemAdmin):
    list_display = [*ItemAdmin.list_display, "status"]
    exclude = ["preview"]
