"""Routes of a network's own settings."""

from django.urls import path

from bridgeapp.networks import views

urlpatterns = [
    path("", views.network_settings, name="settings"),
    path("members/", views.members, name="members"),
    path("members/<int:pk>/remove/", views.member_remove, name="member-remove"),
]
