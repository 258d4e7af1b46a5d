"""The example's chloride cores show the ingress that ages each face, with a laboratory's noise."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from inventory.dossiers.keys import ComponentKey, CoreKey, WorkKey
from inventory.dossiers.parts import Dossier, filled
from models_engine.chloride import Ingress

CORED_FACES = {"PP": 14, "B": 12}
SAMPLED_ON, SAMPLED_YEAR = "2023-06-12", 2023
DEPTHS_MM = (0, 10, 20, 40, 60, 90)
DETECTION_LIMIT_PCT = 0.01


def add_cores(random: np.random.Generator, faces: Sequence[tuple[Dossier, str, Ingress]]) -> None:
    """Core some faces that have had no works, spread over the altitudes.

    Each face comes with its bridge, its kind's code and the ingress that ages it.
    """
    for kind, count in CORED_FACES.items():
        untouched = [
            (dossier, ingress)
            for dossier, code, ingress in faces
            if code == kind
            and "lane_distance_m" in dossier.parts[ComponentKey.of("PP")]
            and not any(key.kind == code for key in dossier.keys_of(WorkKey))
        ]
        untouched.sort(key=lambda face: face[0].structure["altitude_m"])
        for position in np.sqrt(np.linspace(0, 1, count)) * (len(untouched) - 1):
            _core_face(random, kind, *untouched[int(position)])


def _core_face(random: np.random.Generator, code: str, dossier: Dossier, ingress: Ingress) -> None:
    age, is_washed = SAMPLED_YEAR - dossier.structure["year_built"], random.random() < 0.3
    for core in ("C1", "C2", "C3"):
        for start, end in pairwise(DEPTHS_MM):
            mean = ingress.slice_mean_pct(np.array(start), np.array(end), age) * (
                0.5 if is_washed and not start else 1
            )
            content = round(float(random.normal(mean, 0.006)), 3)
            dossier.parts[CoreKey.of(SAMPLED_ON, code, "", core, start, end)] = filled(
                {
                    "content": max(content, DETECTION_LIMIT_PCT),
                    "unit": "concrete",
                    "is_below_limit": content < DETECTION_LIMIT_PCT,
                }
            )
