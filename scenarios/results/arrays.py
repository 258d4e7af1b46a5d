"""Large arrays are stored in one compressed column, and never pickled."""

import io
from collections.abc import Mapping
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np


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
