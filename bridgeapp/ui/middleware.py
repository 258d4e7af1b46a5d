"""Every page reads a form in the language that it was drawn in, and says when it must wait."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import translation
from django.utils.deprecation import MiddlewareMixin

from bridgeapp.storage.busy import reason_to_wait

DRAWN_IN = "drawn_in"


class FormLanguage(MiddlewareMixin):
    """Another tab may have changed the language, in which 1,500 would be another number."""

    def process_view(self, request: HttpRequest, view: Any, *_arguments: Any) -> None:
        is_form = request.method == "POST" and not getattr(view, "csrf_exempt", False)
        if is_form and (language := request.POST.get(DRAWN_IN, "")) in dict(settings.LANGUAGES):
            translation.activate(language)


class Waiting(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if reason := reason_to_wait(error):
            return render(request, "ui/busy.html", {"reason": reason}, status=503)
        return None
