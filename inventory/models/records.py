"""What is kept beside a structure's data: its change log, and its photos and documents."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network
from inventory.models.campaigns import Campaign
from inventory.models.structures import Structure


class Change(models.Model):
    """One act on one structure. The log is only ever added to."""

    class Cause(models.TextChoices):
        EDIT = "edit", _("Edited")
        IMPORT = "import", _("Imported")
        RETIREMENT = "retirement", _("Missing from")
        WITHDRAWAL = "withdrawal", _("Withdrawal of")
        MERGE = "merge", _("Merged")
        ATTACHMENT = "attachment", _("Attachment")
        OVERRIDE = "override", _("Override")

    BESIDE_THE_DOSSIER = (Cause.ATTACHMENT, Cause.OVERRIDE)

    network = models.ForeignKey(Network, models.CASCADE, related_name="changes")
    structure = models.ForeignKey(Structure, models.SET_NULL, null=True, related_name="changes")
    number = models.CharField(max_length=50)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    version = models.PositiveIntegerField()
    cause = models.CharField(max_length=12, choices=Cause.choices)
    campaign = models.ForeignKey(Campaign, models.CASCADE, null=True, related_name="changes")
    parts = models.JSONField()
    """[key, before, after] for each part of the dossier; see `dossiers.changes`."""
    is_visible = models.BooleanField(default=True)
    """False when only the bookkeeping of yearly files moved."""

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.number}: {self.get_cause_display()}"


class Attachment(models.Model):
    structure = models.ForeignKey(Structure, models.CASCADE, related_name="attachments")
    file_name = models.CharField(max_length=255)
    caption = models.CharField(max_length=200, blank=True)
    image_type = models.CharField(max_length=20, blank=True)
    """Set only when the content itself starts as a raster image does."""
    size = models.PositiveIntegerField()
    content = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.caption or self.file_name
