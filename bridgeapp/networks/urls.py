"""These routes lead to a network's own settings."""

from django.urls import path

from bridgeapp.networks import member_views, views

urlpatterns = [
    path("", views.network_settings, name="settings"),
    path("members/", member_views.members, name="members"),
    path("members/<int:pk>/role/", member_views.member_role, name="member-role"),
    path("members/<int:pk>/remove/", member_views.member_remove, name="member-remove"),
    path("invitations/<int:pk>/revoke/", member_views.revoke, name="invitation-revoke"),
]
