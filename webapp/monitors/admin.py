from django.contrib import admin

from webapp.monitors.models import Alarm, Monitor
from webapp.workspaces.admin import ItemAdmin

admin.site.register([Monitor, Alarm], ItemAdmin)
