"""The inventory's tables."""

from inventory.models.campaigns import Campaign, SavedMapping, Upload, UploadFile
from inventory.models.catalogue import (
    Action,
    ComponentKind,
    Family,
    Grade,
    InspectionIntervals,
    OwnField,
    Scale,
)
from inventory.models.records import Attachment, Change
from inventory.models.structures import Component, CoreSlice, Inspection, Rating, Structure, Work
from inventory.models.surveys import ElementName, ElementRecord, HazardAssessment
from inventory.models.treatments import Trade, TreatedPart, Treatment

__all__ = [
    "Action",
    "Attachment",
    "Campaign",
    "Change",
    "Component",
    "ComponentKind",
    "CoreSlice",
    "ElementName",
    "ElementRecord",
    "Family",
    "Grade",
    "HazardAssessment",
    "Inspection",
    "InspectionIntervals",
    "OwnField",
    "Rating",
    "SavedMapping",
    "Scale",
    "Structure",
    "Trade",
    "TreatedPart",
    "Treatment",
    "Upload",
    "UploadFile",
    "Work",
]
