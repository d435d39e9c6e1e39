from django.contrib import admin

from webapp.measurements.models import StoredRecord
from webapp.workspaces.admin import ItemAdmin

admin.site.register(StoredRecord, ItemAdmin)
