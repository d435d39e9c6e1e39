from django.urls import path

from webapp.planning.views import checks, plans, trials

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
    path("networks/<uuid:pk>/scenario/", trials.new, name="new-trial"),
    path("scenarios/<uuid:pk>/", trials.detail, name="trial"),
    path("scenarios/<uuid:pk>/progress/", trials.progress, name="trial-progress"),
    path("scenarios/<uuid:pk>/cancel/", trials.cancel, name="cancel-trial"),
    path("scenarios/<uuid:pk>/again/", trials.again, name="trial-again"),
    path("scenarios/<uuid:pk>/delete/", trials.delete, name="delete-trial"),
]
