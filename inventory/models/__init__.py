"""The inventory's tables."""

from inventory.models.campaigns import Campaign
from inventory.models.catalogue import Action, ComponentKind, Family, Grade, Scale
from inventory.models.structures import Component, Inspection, Rating, Structure, Work

__all__ = [
    "Action",
    "Campaign",
    "Component",
    "ComponentKind",
    "Family",
    "Grade",
    "Inspection",
    "Rating",
    "Scale",
    "Structure",
    "Work",
]
