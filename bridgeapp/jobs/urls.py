"""These routes lead to a network's jobs."""

from django.urls import path

from bridgeapp.jobs import views

urlpatterns = [
    path("<int:pk>/", views.job_page, name="job"),
    path("<int:pk>/progress/", views.job_progress, name="job-progress"),
    path("<int:pk>/cancel/", views.job_cancel, name="job-cancel"),
    path("<int:pk>/file/", views.export_file, name="job-file"),
    path("exports/", views.ask_export, name="export"),
]
