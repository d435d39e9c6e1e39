from django.urls import path

from webapp.networks import views

app_name = "networks"
urlpatterns = [
    path("w/<uuid:pk>/networks/", views.index, name="list"),
    path("networks/<uuid:pk>/", views.detail, name="detail"),
    path("networks/<uuid:pk>/<slug:table>.csv", views.download, name="download"),
    path("networks/<uuid:pk>/rename/", views.rename, name="rename"),
    path("networks/<uuid:pk>/delete/", views.delete, name="delete"),
    path("sensor-sets/<uuid:pk>/", views.sensor_set, name="sensor-set"),
    path("sensor-sets/<uuid:pk>/rename/", views.rename_sensor_set, name="rename-sensor-set"),
    path("sensor-sets/<uuid:pk>/delete/", views.delete_sensor_set, name="delete-sensor-set"),
]
