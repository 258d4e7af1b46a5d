"""What every stored result has: the versions that it was computed from, and packed arrays."""

import io
from collections.abc import Mapping
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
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


def pack(arrays: Mapping[str, Any]) -> bytes:
    content = io.BytesIO()
    # As `np.savez_compressed`, whose level cannot be lowered.
    with ZipFile(content, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
    return content.getvalue()


def unpack(content: bytes | memoryview) -> Mapping[str, Any]:
    """Each array is decompressed when it is asked for."""
    return np.load(io.BytesIO(content), allow_pickle=False)
