"""The scales, families, component kinds and actions that a new network starts from."""

from inventory.presets.iqoa import IQOA
from inventory.presets.nbi import NBI
from inventory.presets.specs import Preset

PRESETS: dict[str, Preset] = {preset.code: preset for preset in (IQOA, NBI)}
