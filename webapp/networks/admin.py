from django.contrib import admin

from webapp.networks.models import SensorSet, StoredNetwork
from webapp.workspaces.admin import ItemAdmin

admin.site.register([StoredNetwork, SensorSet], ItemAdmin)
