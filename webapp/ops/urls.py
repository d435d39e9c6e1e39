from django.urls import path

from webapp.ops.health import healthz

urlpatterns = [path("healthz", healthz, name="healthz")]
