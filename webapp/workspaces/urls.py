from django.urls import path

from webapp.workspaces import views

app_name = "workspaces"
urlpatterns = [
    path("w/new/", views.create, name="new"),
    path("w/<uuid:pk>/", views.detail, name="detail"),
    path("w/<uuid:pk>/rename/", views.rename, name="rename"),
    path("w/<uuid:pk>/delete/", views.delete, name="delete"),
    path("w/<uuid:pk>/invite/", views.invite, name="invite"),
    path("invitations/<uuid:pk>/revoke/", views.revoke_invitation, name="revoke-invitation"),
    path("join/<slug:token>/", views.join, name="join"),
    path("members/<uuid:pk>/role/", views.change_role, name="change-role"),
    path("members/<uuid:pk>/remove/", views.remove_member, name="remove-member"),
]
