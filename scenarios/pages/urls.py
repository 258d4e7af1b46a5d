"""Routes of a network's results."""

from django.urls import path

from scenarios.ageing import views as ageing
from scenarios.pages import views
from scenarios.pages.chloride import views as chloride
from scenarios.pages.overview import views as overview
from scenarios.pages.risk import views as risk
from scenarios.pages.structure import views as structure
from scenarios.programmes import views as programmes
from scenarios.risk.settings import views as settings
from scenarios.risk.settings.sheets import SHEETS
from scenarios.studies.inspection import views as inspection
from scenarios.studies.ship import views as ship

SCENARIO, STUDY = {"route": "scenario"}, {"route": "study"}

urlpatterns = [
    path("", overview.overview, name="overview"),
    path("refresh/", overview.refresh, name="refresh"),
    path("risk/", risk.risk_page, name="risk"),
    path("risk/points/", risk.points, name="risk-points"),
    path("risk/views/", risk.save_view, name="risk-save"),
    path("structures/<int:pk>/", structure.structure_page, name="structure"),
    path("structures/<int:pk>/override/", structure.override, name="override"),
    path("settings/roads/", settings.roads, name="roads"),
    *(path(f"settings/{name}/", settings.sheet, {"name": name}, name=name) for name in SHEETS),
    path("ageing/", ageing.ageing, name="ageing"),
    path("ageing/new/", ageing.model_create, name="model-create"),
    path("ageing/matrix/", ageing.matrix_create, name="matrix-create"),
    path("ageing/<int:pk>/publish/", ageing.model_publish, name="model-publish"),
    path("ageing/chloride/", chloride.faces, name="chloride"),
    path("ageing/chloride/<int:pk>/", chloride.face, name="face"),
    path("ageing/calculator/", chloride.calculator, name="calculator"),
    path("settings/chloride/", chloride.settings, name="chloride-settings"),
    path("scenarios/", views.scenario_list, SCENARIO, name="scenarios"),
    path("scenarios/new/", views.scenario_create, SCENARIO, name="scenario-create"),
    path("scenarios/compare/", views.scenario_compare, SCENARIO, name="scenario-compare"),
    path("scenarios/<int:pk>/", views.scenario_page, SCENARIO, name="scenario"),
    path("scenarios/<int:pk>/approve/", views.scenario_approve, name="scenario-approve"),
    path("scenarios/<int:pk>/delete/", views.scenario_delete, name="scenario-delete"),
    path("scenarios/<int:pk>/analyse/", programmes.analyse, name="scenario-analyse"),
    path("scenarios/lines/<int:pk>/", programmes.line_page, name="line"),
    path("scenarios/lines/<int:pk>/done/", programmes.record_line, name="line-record"),
    path("scenarios/orders.xlsx", programmes.orders_template, name="orders-template"),
    path("studies/", views.scenario_list, STUDY, name="studies"),
    path("studies/new/", views.scenario_create, STUDY, name="study-create"),
    path("studies/compare/", views.scenario_compare, STUDY, name="study-compare"),
    path("studies/ship-screening/", ship.screening_page, name="ship-screening"),
    path("studies/<int:pk>/", views.scenario_page, STUDY, name="study"),
    path("studies/<int:pk>/adopt/", inspection.adopt, name="study-adopt"),
]
