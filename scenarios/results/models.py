"""Every stored result has the versions of the data and settings that it was computed from."""

from django.db import models

from bridgeapp.networks.models import Network


class Result(models.Model):
    """Never changed once stored."""

    network = models.ForeignKey(Network, models.CASCADE, related_name="%(class)ss")
    created_at = models.DateTimeField(auto_now_add=True)
    data_version = models.PositiveIntegerField()
    settings_version = models.PositiveIntegerField()

    class Meta:
        abstract = True
        ordering = ["-pk"]

    @property
    def is_stale(self) -> bool:
        return any(getattr(self, name) != now for name, now in versions(self.network).items())


def versions(network: Network) -> dict[str, int]:
    """To be read before the data, so that a change during the computation shows as staleness."""
    return {"data_version": network.data_version, "settings_version": network.settings_version}
