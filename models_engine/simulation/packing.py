"""Experiments and summaries travel between workers as bytes, and are never pickled."""

import io
import json
from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from hashlib import sha256
from typing import Any

import numpy as np

from models_engine.markov.sampling import MarkovSampler
from models_engine.programme.accounts import Accounts
from models_engine.risk.sampling import DurationSampler
from models_engine.simulation.chloride import UncertainChloride
from models_engine.simulation.experiment import Experiment
from models_engine.simulation.knowledge import Knowledge
from models_engine.simulation.policy import Orders
from models_engine.simulation.queues import Jobs, Queue
from models_engine.simulation.summary import Summary
from models_engine.uncertainty import Sighting, UncertainDurations

RECORDS = {
    record.__name__: record
    for record in (
        *(Accounts, Experiment, Jobs, Knowledge, Orders, Queue, Summary),
        *(MarkovSampler, DurationSampler, Sighting, UncertainChloride, UncertainDurations),
    )
}
"""Only these classes are built from bytes, so a new sampler must be listed here."""


def pack(value: Any) -> bytes:
    """Return the bytes of a value. Equal arrays, such as most years' queues, are kept once."""
    arrays: list[np.ndarray] = []
    places: dict[tuple[Any, ...], int] = {}
    records: dict[int, Any] = {}

    def outline(part: Any) -> Any:
        if isinstance(part, np.ndarray):
            key = part.dtype, part.shape, sha256(part.tobytes()).digest()
            if places.setdefault(key, len(arrays)) == len(arrays):
                arrays.append(part)
            return {"array": places[key]}
        if is_dataclass(part):
            if id(part) not in records:
                values = {field.name: outline(getattr(part, field.name)) for field in fields(part)}
                records[id(part)] = {"record": type(part).__name__, "fields": values}
            return records[id(part)]
        if hasattr(part, "_fields"):
            values = {name: outline(value) for name, value in part._asdict().items()}
            return {"record": type(part).__name__, "fields": values}
        if isinstance(part, Sequence) and not isinstance(part, str):
            return [outline(element) for element in part]
        return part.item() if isinstance(part, np.generic) else part

    text, content = json.dumps(outline(value)), io.BytesIO()
    np.savez(content, *arrays, outline=np.frombuffer(text.encode(), dtype=np.uint8))
    return content.getvalue()


def unpack(content: bytes, more_records: Sequence[type] = ()) -> Any:
    """Return the value that was packed. Its equal arrays are one, so none may be changed."""
    records = RECORDS | {record.__name__: record for record in more_records}
    arrays = dict(np.load(io.BytesIO(content), allow_pickle=False))

    def filled(part: Any) -> Any:
        if isinstance(part, list):
            return [filled(element) for element in part]
        if not isinstance(part, dict):
            return part
        if "array" in part:
            return arrays[f"arr_{part['array']}"]
        return records[part["record"]](
            **{name: filled(field) for name, field in part["fields"].items()}
        )

    return filled(json.loads(arrays["outline"].tobytes()))
