"""Building the example network."""

import numpy as np
from django.db import transaction
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import note_data_change
from inventory.dossiers.keys import STRUCTURE, ComponentKey
from inventory.dossiers.parts import Dossier, filled
from inventory.dossiers.writing import write_dossiers
from inventory.example.components import component_histories
from inventory.example.cores import FACES, add_cores
from inventory.example.histories import history
from inventory.example.roads import road_lines
from inventory.example.structures import bridges, walls
from inventory.presets import IQOA
from inventory.presets.seeding import seed
from models_engine.markov.internal import motorway_generator

SLUG = "example"
SEED = 2035


def example_dossiers() -> list[Dossier]:
    random = np.random.default_rng(SEED)
    generator = motorway_generator()
    dossiers = []
    for structure in [*bridges(random), *walls(random)]:
        parts, detailed = history(random, generator, structure)
        parts[STRUCTURE] = structure
        if structure["type"] != "wall":
            parts |= component_histories(random, structure, detailed)
        dossiers.append(Dossier({key: filled(values) for key, values in parts.items()}))
    add_cores(random, dossiers)
    return dossiers


def example_network() -> Network:
    """Return the example, built on first use; what a user has since changed in it is kept."""
    if network := Network.objects.filter(is_generated=True).first():
        return network
    if Network.objects.filter(slug=SLUG).exists():
        raise UserError(
            _("One of your own networks is called “%s”, which the example needs.") % SLUG
        )
    dossiers = example_dossiers()
    with transaction.atomic():
        network = Network.objects.create(
            slug=SLUG,
            name=_("Alpine motorways (example)"),
            is_generated=True,
            road_lines=road_lines(),
        )
        used = {key.kind for dossier in dossiers for key in dossier.keys_of(ComponentKey)}
        seed(network, [kind for kind in IQOA.kinds if kind.code in used])
        network.component_kinds.filter(code__in=FACES).update(law="chloride")
        write_dossiers(network, dossiers)
        note_data_change(network)
    return network
