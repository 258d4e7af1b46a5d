"""Files on their way in, files that were imported, and the mappings remembered from them."""

import zlib
from typing import Any

from django.conf import settings
from django.db import models

from bridgeapp.networks.models import Network


class WithoutContents(models.Manager[Any]):
    def get_queryset(self) -> models.QuerySet[Any]:
        return super().get_queryset().defer("packed_content", "rejected_rows")


class ReadFile(models.Model):
    """A file as it was received, how it is read, and what reading it found."""

    file_name = models.CharField(max_length=255)
    packed_content = models.BinaryField()
    mappings = models.JSONField(default=list)
    """There is a mapping for each sheet that is not in NBI's own layout."""

    counts = models.JSONField(default=dict)
    """Rows that were new, changed, unchanged and rejected, and structures retired."""
    faults = models.JSONField(default=list)
    notices = models.JSONField(default=list)
    warnings = models.JSONField(default=list)
    replaced = models.JSONField(default=list)
    """The stored values that it replaces: a structure's number, and an entry of the change log."""
    rejected_rows = models.BinaryField(default=b"")
    """A workbook to mend and upload again."""

    objects = WithoutContents()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.file_name

    @property
    def content(self) -> bytes:
        return zlib.decompress(self.packed_content)


class Campaign(ReadFile):
    class Coverage(models.TextChoices):
        UNSTATED = ""
        WHOLE = "whole"
        EXTRACT = "extract"

    network = models.ForeignKey(Network, models.CASCADE, related_name="campaigns")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    sha256 = models.CharField(max_length=64)
    version = models.PositiveIntegerField(default=0)
    withdrawn_version = models.PositiveIntegerField(null=True)
    """The network's data versions that storing it, and withdrawing it, made."""

    inventory_dates = models.JSONField(default=dict)
    """For a yearly inventory: its latest inspection date in each region that it lists."""
    coverage = models.CharField(max_length=10, choices=Coverage.choices, blank=True)
    """What the user answered when asked whether the file lists the whole network."""
    missing = models.PositiveIntegerField(default=0)
    """Structures that the file leaves out, and that stay in service until the user answers."""
    brought = models.JSONField(default=dict)
    """What storing it added to the network's settings; see `presets.seeding.Brought`."""

    class Meta:
        ordering = ["-pk"]

    def get_absolute_url(self) -> str:
        return self.network.url("campaign", self.pk)


class Upload(models.Model):
    """Files that wait to be confirmed. Nothing of them is in the inventory yet."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="uploads")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    is_previewed = models.BooleanField(default=False)
    """True while the files' counts are those of their present mappings."""
    version = models.PositiveIntegerField(null=True)
    """The network's data version that the preview was made against."""

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return ", ".join(self.files.values_list("file_name", flat=True))

    def get_absolute_url(self) -> str:
        return self.network.url("upload", self.pk)

    @property
    def has_moved(self) -> bool:
        """Say whether the inventory has changed since the preview."""
        return self.is_previewed and self.version not in (None, self.network.data_version)


class UploadFile(ReadFile):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    surveys = models.JSONField(default=list)
    """For each mapping: the sheet's columns with samples, and the questions still open."""

    class Meta:
        ordering = ["pk"]


class SavedMapping(models.Model):
    network = models.ForeignKey(Network, models.CASCADE, related_name="saved_mappings")
    columns_sha256 = models.CharField(max_length=64)
    mapping = models.JSONField()
    offered = models.JSONField(default=list)
    """The perimeter fields that existed when it was saved; later ones may take an unread column."""

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return ", ".join(self.mapping["columns"])
