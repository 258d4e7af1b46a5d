"""The example's chloride cores, drawn from the constant-flux model with a laboratory's noise."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from inventory.dossiers.keys import ComponentKey, CoreKey, WorkKey
from inventory.dossiers.parts import Dossier, filled
from models_engine.chloride import Ingress

FACES = {"PP": 14, "B": 6}
SAMPLED_ON, SAMPLED_YEAR = "2023-06-12", 2023
DEPTHS_MM = (0, 10, 20, 40, 60, 90)
DETECTION_LIMIT_PCT = 0.01


def add_cores(random: np.random.Generator, dossiers: Sequence[Dossier]) -> None:
    """Add cores to faces that have had no works, spread over the altitudes."""
    for code, count in FACES.items():
        faces = [
            dossier
            for dossier in dossiers
            if "lane_distance_m" in dossier.parts.get(ComponentKey.of("PP"), {})
            and not any(key.kind == code for key in dossier.keys_of(WorkKey))
            and ComponentKey.of(code) in dossier.parts
        ]
        faces.sort(key=lambda dossier: dossier.structure["altitude_m"])
        for position in np.sqrt(np.linspace(0, 1, count)) * (len(faces) - 1):
            _add_face(random, faces[int(position)], code)


def _add_face(random: np.random.Generator, dossier: Dossier, code: str) -> None:
    flux = (0.9 + 0.0035 * dossier.structure["altitude_m"]) * (1 if code == "PP" else 0.8)
    ingress = Ingress(flux * random.lognormal(0, 0.12), 1.4e-12 * random.lognormal(0, 0.2))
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
