"""A file that was imported, kept with what it did."""

import zlib

from django.conf import settings
from django.db import models

from bridgeapp.networks.models import Network


class CampaignManager(models.Manager["Campaign"]):
    def get_queryset(self) -> models.QuerySet["Campaign"]:
        return super().get_queryset().defer("packed_content")


class Campaign(models.Model):
    class Coverage(models.TextChoices):
        UNSTATED = ""
        WHOLE = "whole"
        EXTRACT = "extract"

    network = models.ForeignKey(Network, models.CASCADE, related_name="campaigns")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    file_name = models.CharField(max_length=255)
    sha256 = models.CharField(max_length=64)
    packed_content = models.BinaryField()

    inventory_dates = models.JSONField(default=dict)
    """For a yearly inventory: its latest inspection date in each region that it lists."""
    coverage = models.CharField(max_length=10, choices=Coverage.choices, blank=True)
    """What the user answered when asked whether the file lists the whole network."""
    missing = models.PositiveIntegerField(default=0)
    """Structures that the file leaves out, and that stay in service until the user answers."""

    counts = models.JSONField(default=dict)
    """Rows that were new, changed, unchanged and rejected, and structures retired."""
    faults = models.JSONField(default=list)
    notices = models.JSONField(default=list)

    objects = CampaignManager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return self.network.url("campaign", self.pk)

    @property
    def content(self) -> bytes:
        return zlib.decompress(self.packed_content)
