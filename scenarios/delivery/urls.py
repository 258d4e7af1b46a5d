"""These routes lead to the delivery of a plan."""

from django.urls import path

from scenarios.delivery import views

urlpatterns = [
    path("delivery/", views.delivery_page, name="delivery"),
    path("delivery/projects/<int:pk>/", views.status_page, name="delivery-status"),
    path("delivery/upload/", views.upload_statuses, name="delivery-upload"),
    path("delivery/roll/", views.roll_forward, name="delivery-roll"),
    path("delivery/unit-costs/", views.unit_costs_page, name="delivery-costs"),
    path("scenarios/<int:pk>/brief/", views.brief_page, name="scenario-brief"),
    path("scenarios/projects/<int:pk>/done/", views.project_done, name="project-record"),
]
