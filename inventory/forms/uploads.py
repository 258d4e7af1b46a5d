"""Forms that upload files."""

from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from bridgeapp.errors import UserError
from inventory import attachments
from inventory.importers import limits
from inventory.importers.sheets import check_size


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput

    def __init__(self, largest_bytes: int, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.largest_bytes = largest_bytes

    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        clean_one = super().clean
        files = [clean_one(file, initial) for file in data or [None]]
        if len(files) > limits.FILES:
            raise forms.ValidationError(_("Upload %s files at most at a time.") % limits.FILES)
        if sum(file.size for file in files) > limits.UPLOAD_BYTES:
            message = _("Upload %s MB at most at a time.")
            raise forms.ValidationError(message % (limits.UPLOAD_BYTES // 2**20))
        try:
            for file in files:
                check_size(file.name, file.size, self.largest_bytes)
        except UserError as error:
            raise forms.ValidationError(str(error)) from error
        return files


class UploadForm(forms.Form):
    uploads = FilesField(
        limits.BYTES,
        label=_("Inspection files"),
        allow_empty_file=True,
        help_text=_(
            "Spreadsheets, GIS layers, NBI, SNBI or InfoBridge files, zipped or not, as you "
            "received them, up to 100 MB each. "
            "You see what they would change before anything is stored."
        ),
    )


class AttachmentForm(forms.Form):
    uploads = FilesField(
        attachments.LARGEST_BYTES, label=_("Photos or documents, up to 25 MB each")
    )
    caption = forms.CharField(label=_("Caption"), max_length=200, required=False)
