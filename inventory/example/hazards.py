"""The example's hazards are generated: scour over water, earthquakes for viaducts, and rockfall."""

from collections.abc import Sequence

import numpy as np

from inventory.dossiers.keys import HazardKey
from inventory.dossiers.parts import Dossier, Values
from inventory.hazard_codes import Hazard, Level

ROCKFALL = "Rockfall"
LEVELS = (Level.LOW, Level.UNEVALUATED, Level.MODERATE, Level.HIGH, Level.CRITICAL)
CHANCES = {
    Hazard.SCOUR.value: (0.9, 0.03, 0.03, 0.03, 0.01),
    Hazard.EARTHQUAKE.value: (0.7, 0.1, 0.12, 0.08, 0),
    ROCKFALL: (0.8, 0, 0.14, 0.06, 0),
}


def _exposed_to(structure: Values) -> list[str]:
    exposure = {
        Hazard.SCOUR.value: structure.get("crosses") in ("River", "Stream"),
        Hazard.EARTHQUAKE.value: structure["type"] == "viaduct",
        ROCKFALL: structure["type"] == "wall",
    }
    return [hazard for hazard, is_exposed in exposure.items() if is_exposed]


def add_hazards(random: np.random.Generator, dossiers: Sequence[Dossier]) -> None:
    for dossier in dossiers:
        for hazard in _exposed_to(dossier.structure):
            level = LEVELS[random.choice(len(LEVELS), p=CHANCES[hazard])]
            key = HazardKey.of(f"{random.integers(2019, 2026)}-09-15", hazard)
            dossier.update(key, {"level": level.value, "source": "Generated survey"})
