"""Building the example network."""

import numpy as np
from django.db import transaction
from django.utils.translation import gettext as _

from bridgeapp.errors import UserError
from bridgeapp.networks.models import Network
from bridgeapp.networks.services import note_data_change
from inventory.dossiers.keys import STRUCTURE, ComponentKey
from inventory.dossiers.parts import Dossier, Parts, Values, filled
from inventory.dossiers.writing import write_dossiers
from inventory.example.components import EXPOSURES, parts_of
from inventory.example.cores import add_cores
from inventory.example.hazards import add_hazards
from inventory.example.histories import bridge_history, wall_history
from inventory.example.roads import road_lines
from inventory.example.structures import bridges, walls
from inventory.presets import IQOA
from inventory.presets.seeding import seed
from models_engine.markov.internal import motorway_generator

SLUG = "example"
SEED = 2035


def example_dossiers() -> list[Dossier]:
    random = np.random.default_rng(SEED)
    # The whole inventory is drawn first, so that it does not depend on the draws of its history.
    drawn_bridges, drawn_walls = list(bridges(random)), list(walls(random))
    dossiers, faces = [], []
    for bridge in drawn_bridges:
        parts = parts_of(random, bridge)
        dossiers.append(_dossier(bridge, bridge_history(random, bridge, parts)))
        faces += [(dossiers[-1], part.code, part.ingress) for part in parts if part.ingress]
    add_cores(random, faces)
    generator = motorway_generator()
    dossiers += [_dossier(wall, wall_history(random, wall, generator)) for wall in drawn_walls]
    add_hazards(random, dossiers)
    return dossiers


def _dossier(structure: Values, records: Parts) -> Dossier:
    return Dossier(
        {key: filled(values) for key, values in (records | {STRUCTURE: structure}).items()}
    )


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
        network.component_kinds.filter(code__in=EXPOSURES).update(law="chloride")
        write_dossiers(network, dossiers)
        note_data_change(network)
    return network
