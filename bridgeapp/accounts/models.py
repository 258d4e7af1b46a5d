"""Requests for a new password are stored, so that they can be counted and throttled."""

from django.db import models
from django.utils import timezone


class ResetRequest(models.Model):
    client = models.GenericIPAddressField(null=True)
    address_digest = models.CharField(max_length=64)
    made_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.client} {self.made_at}"
