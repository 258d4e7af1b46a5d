"""These routes sign users in and out, let them join, and keep their accounts."""

from django.contrib.auth.views import LogoutView
from django.urls import path

from bridgeapp.accounts import administration, joining, views
from bridgeapp.accounts.single_sign_on import Departure, Return, step

urlpatterns = [
    path("sign-in/", views.SignIn.as_view(), name="sign-in"),
    path("sign-in/<int:user_id>/<slug:token>/", views.sign_in_by_link, name="sign-in-link"),
    path("single-sign-on/", step, {"view": Departure}, name="single-sign-on"),
    path("single-sign-on/return/", step, {"view": Return}, name="single-sign-on-return"),
    path("join/<slug:token>/", joining.join, name="join"),
    path("reset/", views.password_reset, name="password-reset"),
    path(
        "reset/<slug:uidb64>/<slug:token>/", views.NewPassword.as_view(), name="password-reset-link"
    ),
    path("all/", administration.account_list, name="accounts"),
    path("all/<int:pk>/", administration.account_edit, name="account"),
    path("all/<int:pk>/link/", administration.account_link, name="account-link"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password/", views.password, name="password"),
]
