from django.urls import path

from webapp.uploads import views
from webapp.uploads.models import Upload

app_name = "uploads"
urlpatterns = [
    path("w/<uuid:pk>/cases/new/", views.new, {"goal": Upload.Goal.CASE}, name="case"),
    path("w/<uuid:pk>/networks/new/", views.new, {"goal": Upload.Goal.NETWORK}, name="network"),
    path("w/<uuid:pk>/records/new/", views.new, {"goal": Upload.Goal.RECORD}, name="record"),
    path("uploads/<uuid:pk>/", views.detail, name="detail"),
    path("uploads/<uuid:pk>/progress/", views.progress, name="progress"),
    path("uploads/<uuid:pk>/discard/", views.discard, name="discard"),
    path("networks/<uuid:pk>/edit/", views.edit_network, name="edit-network"),
    path("records/<uuid:pk>/correct/", views.correct_record, name="correct-record"),
    path("w/<uuid:pk>/examples/", views.examples, name="examples"),
    path("w/<uuid:pk>/examples/<slug:slug>/", views.open_example, name="open-example"),
    path("examples/<slug:slug>.zip", views.example_files, name="example-files"),
]
