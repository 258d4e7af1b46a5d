"""Experiments and summaries as bytes, to travel between workers without being pickled."""

import io
import json
from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from models_engine.programme.accounts import Accounts
from models_engine.simulation.experiment import Experiment
from models_engine.simulation.lives import Chain, Stages
from models_engine.simulation.policy import Orders, Queue
from models_engine.simulation.summary import Summary
from models_engine.simulation.uncertainty import Sighting, UncertainChloride, UncertainDurations

RECORDS = {
    record.__name__: record
    for record in (
        *(Accounts, Chain, Experiment, Orders, Queue, Sighting, Stages, Summary),
        *(UncertainChloride, UncertainDurations),
    )
}


def pack(value: Any) -> bytes:
    arrays: list[np.ndarray] = []

    def outline(part: Any) -> Any:
        if isinstance(part, np.ndarray):
            arrays.append(part)
            return {"array": len(arrays) - 1}
        if is_dataclass(part):
            values = {each.name: outline(getattr(part, each.name)) for each in fields(part)}
            return {"record": type(part).__name__, "fields": values}
        if isinstance(part, Sequence) and not isinstance(part, str):
            return [outline(each) for each in part]
        return part.item() if isinstance(part, np.generic) else part

    text, content = json.dumps(outline(value)), io.BytesIO()
    np.savez(content, *arrays, outline=np.frombuffer(text.encode(), dtype=np.uint8))
    return content.getvalue()


def unpack(content: bytes) -> Any:
    arrays = np.load(io.BytesIO(content), allow_pickle=False)

    def filled(part: Any) -> Any:
        if isinstance(part, list):
            return [filled(each) for each in part]
        if not isinstance(part, dict):
            return part
        if "array" in part:
            return arrays[f"arr_{part['array']}"]
        return RECORDS[part["record"]](
            **{name: filled(each) for name, each in part["fields"].items()}
        )

    return filled(json.loads(arrays["outline"].tobytes()))
