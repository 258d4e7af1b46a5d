"""What a column can mean, with the French and English headers that say so.

A target is "part.field", where a structure's field may be the key of an `OwnField`, or one of:
"grade" (of the row's component, else of the whole structure), "grade:KIND" (one column a component)
and "year:YYYY" (one column a year).
"""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from inventory.codes import CODED_FIELDS
from inventory.models import OwnField


@dataclass(frozen=True)
class ColumnTarget:
    label: Any
    """The header of templates and exports."""
    headers: str = ""
    """Others that mean the same, separated by commas; case, accents and spacing do not count."""


NUMBER, GRADE, DATE = "structure.number", "grade", "inspection.date"
PRESENT_NUMBER, BOTH_COORDINATES = "structure.present_number", "position.both"

TARGETS = {
    NUMBER: ColumnTarget(
        _("Structure number"),
        "id, identifiant, identifier, structure id, bridge id, asset id, id ouvrage, code "
        "ouvrage, identifiant ouvrage, numéro ouvrage, numéro d'ouvrage, n° ouvrage, n° "
        "d'ouvrage, no ouvrage, num ouvrage, n° OA, id OA, code OA, bridge number, bridge "
        "no, structure no, structure code, number, numéro, n°, code, référence, ref, OA, "
        "ouvrage, structure, bridge, feature id",
    ),
    "structure.region": ColumnTarget(_("Region code"), "state code"),
    "structure.former_numbers": ColumnTarget(_("Former numbers"), "ancien numéro, anciens numéros"),
    PRESENT_NUMBER: ColumnTarget(_("Number that it has since been given")),
    "structure.record_type": ColumnTarget(_("NBI record type (only 1 is read)")),
    "structure.name": ColumnTarget(
        _("Name"),
        "nom, dénomination, désignation, libellé, nom ouvrage, nom de l'ouvrage, structure "
        "name, bridge name, ouvrage, structure, bridge",
    ),
    "structure.type": ColumnTarget(
        _("Structure type"), "type, type d'ouvrage, type ouvrage, category, catégorie, nature"
    ),
    "structure.family": ColumnTarget(
        _("Family"),
        "famille, famille d'ouvrage, type de structure, subcategory 1, sous-catégorie 1, "
        "structure, structure type, type d'ouvrage, type",
    ),
    "structure.material": ColumnTarget(_("NBI main span material"), "main span material"),
    "structure.design": ColumnTarget(_("NBI main span design"), "main span design"),
    "structure.is_retired": ColumnTarget(_("Retired"), "hors service, démoli"),
    "structure.centre": ColumnTarget(
        _("Maintenance centre"),
        "centre, center, maintenance center, centre d'entretien, district, highway agency "
        "district, gestionnaire, secteur, région, town, commune",
    ),
    "structure.road": ColumnTarget(
        _("Road"),
        "route, autoroute, axe, itinéraire, highway, hwy name, nom de la route, voie, voie "
        "de gestion",
    ),
    "structure.owner": ColumnTarget(_("Owner"), "owner agency, maître d'ouvrage, propriétaire"),
    "structure.nhs": ColumnTarget(
        _("National Highway System"), "NHS, on NHS, highway system of the inventory route"
    ),
    "structure.county": ColumnTarget(_("County"), "county name"),
    "structure.functional_class": ColumnTarget(
        _("Functional class"), "functional classification, functional class of inventory rte"
    ),
    "structure.kilometre_point": ColumnTarget(
        _("Kilometre point"), "pk, pr, km, point kilométrique, kilometer point, chainage"
    ),
    "structure.latitude": ColumnTarget(_("Latitude"), "lat"),
    "structure.longitude": ColumnTarget(_("Longitude"), "lon, long, lng"),
    "position.x": ColumnTarget(
        _("X"), "easting, coord x, coordonnée x, x lambert 93, x l93, x lambert"
    ),
    "position.y": ColumnTarget(
        _("Y"), "northing, coord y, coordonnée y, y lambert 93, y l93, y lambert"
    ),
    BOTH_COORDINATES: ColumnTarget(_("Both coordinates in one cell")),
    "structure.altitude_m": ColumnTarget(_("Altitude (m)"), "alt, elevation"),
    "structure.salt_kg_m2_year": ColumnTarget(
        _("De-icing salt (kg/m² a year)"), "salt, sel, salage, salt kg m2 year"
    ),
    "structure.year_built": ColumnTarget(
        _("Year built"),
        "built, construction year, année de construction, année construction, construction, "
        "date de construction, mise en service, année de mise en service",
    ),
    "structure.year_rebuilt": ColumnTarget(
        _("Year rebuilt"),
        "year reconstructed, last major rehab, dernière réfection majeure, année de reconstruction",
    ),
    "structure.length_m": ColumnTarget(
        _("Length (m)"),
        "longueur, deck length, structure length, longueur du tablier, longueur totale",
    ),
    "structure.width_m": ColumnTarget(
        _("Width (m)"), "largeur, larg, deck width, width total, largeur totale, largeur utile"
    ),
    "structure.deck_area_m2": ColumnTarget(
        _("Deck area (m²)"),
        "area, surface, surface du tablier, surface de tablier, surface tablier, surface au "
        "sol, superficie",
    ),
    "structure.replacement_value": ColumnTarget(
        _("Replacement value"), "valeur à neuf, valeur de remplacement"
    ),
    "structure.carries": ColumnTarget(
        _("Carries"), "voie portée, facility carried, facility carried by structure"
    ),
    "structure.crosses": ColumnTarget(
        _("Crosses"), "voie franchie, obstacle, obstacle franchi, features intersected"
    ),
    "structure.carried_traffic": ColumnTarget(
        _("Traffic carried, each way"), "traffic each way, trafic par sens, TMJA par sens"
    ),
    "structure.two_way_traffic": ColumnTarget(
        _("Traffic carried, both ways"), "traffic, trafic, TMJA, ADT, AADT, average daily traffic"
    ),
    "structure.crossed_traffic": ColumnTarget(
        _("Traffic beneath, each way"), "trafic franchi par sens"
    ),
    "structure.is_one_way": ColumnTarget(_("One direction only"), "one way, sens unique"),
    "structure.truck_pct": ColumnTarget(
        _("Trucks (% of the traffic)"), "truck share, percent trucks, taux PL, part de poids lourds"
    ),
    "structure.detour_km": ColumnTarget(
        _("Detour (km)"), "déviation, detour length, bypass or detour length"
    ),
    "structure.over_navigable_water": ColumnTarget(
        _("Over navigable water"), "voie navigable, navigable, navigable water, navigable waterway"
    ),
    "structure.navigation_clearance_m": ColumnTarget(
        _("Navigable width (m)"), "navigation horizontal clearance, largeur de la passe navigable"
    ),
    "structure.pier_protection": ColumnTarget(
        _("Pier protection code"), "code de protection des piles"
    ),
    "structure.inspection_interval_months": ColumnTarget(
        _("Inspection interval (months)"), "designated inspection frequency, périodicité"
    ),
    "structure.scour_code": ColumnTarget(_("Scour code"), "scour critical bridges"),
    "structure.posting_code": ColumnTarget(_("Open, posted or closed (code)")),
    "structure.posting_level": ColumnTarget(_("Posting level")),
    "structure.coded_on": ColumnTarget(_("Hazards coded on")),
    "structure.fracture_months": ColumnTarget(_("Fracture-critical interval (months)")),
    "structure.fracture_on": ColumnTarget(_("Last fracture-critical inspection")),
    "structure.underwater_months": ColumnTarget(_("Underwater interval (months)")),
    "structure.underwater_on": ColumnTarget(_("Last underwater inspection")),
    "structure.special_months": ColumnTarget(_("Special interval (months)")),
    "structure.special_on": ColumnTarget(_("Last special inspection")),
    "structure.notes": ColumnTarget(_("Structure notes")),
    "component.kind": ColumnTarget(
        _("Component"), "component kind, composant, élément, element, partie, partie d'ouvrage"
    ),
    "component.label": ColumnTarget(_("Component label"), "repère, label"),
    "component.quantity": ColumnTarget(_("Quantity"), "quantité, qty"),
    "component.lane_distance_m": ColumnTarget(
        _("Distance to the lane (m)"), "lane distance, distance à la voie, distance"
    ),
    "component.cover_mm": ColumnTarget(
        _("Cover (mm)"), "enrobage, concrete cover, cover reading, enrobage mesuré"
    ),
    "component.cover_deviation_mm": ColumnTarget(
        _("Cover deviation (mm)"), "écart-type enrobage, cover sd"
    ),
    "component.is_retired": ColumnTarget(_("Component retired")),
    DATE: ColumnTarget(
        _("Inspection date"),
        "date d'inspection, date inspection, date de l'inspection, date de visite, date de "
        "la visite, date visite, date of inspection, inspected on, inspected, last "
        "inspection date, last inspection, date de la dernière inspection, dernière visite, "
        "date, inspection year, année d'inspection, data year, year, année",
    ),
    "inspection.type": ColumnTarget(
        _("Inspection type"), "type de visite, type visite, type d'inspection, visit type"
    ),
    "inspection.inspector": ColumnTarget(
        _("Inspector"), "inspecteur, inspectrice, inspected by, opérateur, visiteur, prestataire"
    ),
    GRADE: ColumnTarget(
        _("Grade"),
        "IQOA, note IQOA, classe IQOA, IQOA grade, cotation IQOA, note, classe, cotation, "
        "note globale, overall grade, overall, rating, condition, condition rating, indice, "
        "index, condition index, indice de gravité, indice d'état, BCI, current BCI, bridge "
        "condition",
    ),
    "inspection.scale": ColumnTarget(_("Scale"), "échelle"),
    "inspection.safety_flag": ColumnTarget(_("Flag S"), "S, mention S, safety flag, sécurité"),
    "inspection.notes": ColumnTarget(
        _("Inspection notes"),
        "notes, comment, comments, commentaire, commentaires, observations, remarks, remarques",
    ),
    "inspection.merged_records": ColumnTarget(
        _("Records merged in the row (above 1, its grades are left out)"), "num obs in year"
    ),
    "work.date": ColumnTarget(
        _("Works date"),
        "date des travaux, date travaux, année des travaux, works year, work date, spending "
        "in year",
    ),
    "work.description": ColumnTarget(
        _("Works"), "travaux, nature des travaux, work, works description, action"
    ),
    "work.cost": ColumnTarget(
        _("Cost"), "coût, montant, coût des travaux, montant des travaux, amount, spending"
    ),
    "work.result_grade": ColumnTarget(_("Grade after the works"), "note après travaux"),
    "work.is_replacement": ColumnTarget(_("Replacement of the whole structure")),
    "work.noticed_on": ColumnTarget(_("First inspection after the works")),
    "core.date": ColumnTarget(
        _("Sampling date"), "date de prélèvement, date prélèvement, sampled on"
    ),
    "core.name": ColumnTarget(_("Core"), "carotte, core id, n° carotte, échantillon, sample"),
    "core.from_mm": ColumnTarget(
        _("Depth from (mm)"), "from, de, début, profondeur début, profondeur min"
    ),
    "core.to_mm": ColumnTarget(_("Depth to (mm)"), "to, à, fin, profondeur fin, profondeur max"),
    "core.slice": ColumnTarget(_("Slice, such as 0-10 (mm)"), "slice, tranche, depth, profondeur"),
    "core.content": ColumnTarget(
        _("Chloride content"),
        "chloride, chlorides, chlorures, teneur, teneur en chlorures, Cl, content",
    ),
    "core.unit": ColumnTarget(_("Unit of the content"), "unit, unité"),
    "hazard.hazard": ColumnTarget(_("Hazard"), "hazard type, aléa, type d'aléa"),
    "hazard.assessed_on": ColumnTarget(_("Assessment date"), "assessed on, date d'évaluation"),
    "hazard.level": ColumnTarget(_("Hazard level"), "level, niveau, niveau d'aléa"),
    "hazard.source": ColumnTarget(_("Source of the assessment"), "source"),
    "hazard.notes": ColumnTarget(_("Hazard notes")),
    "element.inspected_on": ColumnTarget(_("Date of the element inspection")),
    "element.element": ColumnTarget(_("Element number"), "EN, BE01, elem, elem key, element no"),
    "element.parent": ColumnTarget(_("Parent element"), "EPN, BE02, parent, element parent number"),
    "element.total": ColumnTarget(
        _("Total quantity"), "TOTALQTY, BE03, total, element total quantity, elem qty"
    ),
    **{
        f"element.state_{state}": ColumnTarget(
            label, f"CS{state}, BCS0{state}, condition state {state}, qty CS{state}, état {state}"
        )
        for state, label in enumerate((_("State 1"), _("State 2"), _("State 3"), _("State 4")), 1)
    },
}

GROUPS = {
    "structure": _("Structure"),
    "position": _("Projected position"),
    "component": _("Component"),
    "inspection": _("Inspection"),
    "work": _("Works done"),
    "core": _("Chloride cores"),
    "hazard": _("Hazards"),
    "element": _("Elements"),
}


CODED_TARGETS = [f"structure.{field}" for field in CODED_FIELDS]


def is_own_target(target: str) -> bool:
    return target.startswith(f"structure.{OwnField.KEY_PREFIX}")


def is_perimeter_target(target: str) -> bool:
    """Say whether a target is one of the fields that serve only to filter and group structures."""
    return target in CODED_TARGETS or is_own_target(target)


def is_grade(target: str) -> bool:
    return target == GRADE or target.startswith(("grade:", "year:"))
