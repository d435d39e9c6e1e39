from django.urls import path

from webapp.planning.views import checks, plans, scenarios

app_name = "planning"
urlpatterns = [
    path("networks/<uuid:pk>/check/", checks.new, name="new-check"),
    path("networks/<uuid:pk>/check/findings/", checks.findings, name="findings"),
    path("networks/<uuid:pk>/check/save/", checks.save, name="save-set"),
    path("checks/<uuid:pk>/", checks.detail, name="check"),
    path("checks/<uuid:pk>/progress/", checks.progress, name="check-progress"),
    path("networks/<uuid:pk>/plan/", plans.new, name="new-plan"),
    path("plans/<uuid:pk>/", plans.detail, name="plan"),
    path("plans/<uuid:pk>/progress/", plans.progress, name="plan-progress"),
    path("plans/<uuid:pk>/cancel/", plans.cancel, name="cancel-plan"),
    path("plans/<uuid:pk>/again/", plans.again, name="plan-again"),
    path("plans/<uuid:pk>/delete/", plans.delete, name="delete-plan"),
    path("networks/<uuid:pk>/scenario/", scenarios.new, name="new-scenario"),
    path("scenarios/<uuid:pk>/", scenarios.detail, name="scenario"),
    path("scenarios/<uuid:pk>/progress/", scenarios.progress, name="scenario-progress"),
    path("scenarios/<uuid:pk>/cancel/", scenarios.cancel, name="cancel-scenario"),
    path("scenarios/<uuid:pk>/again/", scenarios.again, name="scenario-again"),
    path("scenarios/<uuid:pk>/delete/", scenarios.delete, name="delete-scenario"),
]
