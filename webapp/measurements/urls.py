from django.urls import path

from webapp.measurements import views

app_name = "measurements"
urlpatterns = [
    path("w/<uuid:pk>/records/", views.index, name="list"),
    path("records/<uuid:pk>/", views.detail, name="detail"),
    path("records/<uuid:pk>/<slug:table>.csv", views.download, name="download"),
    path("records/<uuid:pk>/rename/", views.rename, name="rename"),
    path("records/<uuid:pk>/delete/", views.delete, name="delete"),
]
