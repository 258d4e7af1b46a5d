"""The form that uploads files."""

from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from bridgeapp.errors import UserError
from inventory.importers import limits
from inventory.importers.sheets import check_size


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        clean_one = super().clean
        files = [clean_one(file, initial) for file in data or [None]]
        if len(files) > limits.FILES:
            raise forms.ValidationError(_("Upload %s files at most at a time.") % limits.FILES)
        try:
            for file in files:
                check_size(file.name, file.size)
        except UserError as error:
            raise forms.ValidationError(str(error)) from error
        return files


class UploadForm(forms.Form):
    uploads = FilesField(
        label=_("Inspection files"),
        allow_empty_file=True,
        help_text=_("NBI delimited files, of one year or several, in any order."),
    )
    skip_bad_rows = forms.BooleanField(
        label=_("If some rows have faults, store the others"), required=False
    )
