"""Routes of a network's results."""

from django.urls import path

from scenarios.ageing import views as ageing
from scenarios.ageing.hindcast.views import hindcast_page
from scenarios.pages import views
from scenarios.pages.chloride import views as chloride
from scenarios.pages.overview import views as overview
from scenarios.pages.risk import register
from scenarios.pages.risk import views as risk
from scenarios.pages.structure import views as structure
from scenarios.programmes.views import lines, projects, questions
from scenarios.risk.settings import views as settings
from scenarios.risk.settings.sheets import SHEETS
from scenarios.risk.settings.treatments import views as treatments
from scenarios.studies.inspection import views as inspection
from scenarios.studies.ship import views as ship

SCENARIO, STUDY = {"route": "scenario"}, {"route": "study"}

urlpatterns = [
    path("", overview.overview, name="overview"),
    path("refresh/", overview.refresh, name="refresh"),
    path("risk/", risk.risk_page, name="risk"),
    path("risk/register/", register.register_page, name="register"),
    path("risk/register/new/", register.edit_entry, name="register-create"),
    path("risk/register/<int:pk>/", register.edit_entry, name="register-edit"),
    path("risk/points/", risk.points, name="risk-points"),
    path("risk/views/", risk.save_view, name="risk-save"),
    path("structures/<int:pk>/", structure.structure_page, name="structure"),
    path("structures/<int:pk>/override/", structure.override, name="override"),
    path("settings/roads/", settings.roads, name="roads"),
    path("settings/treatments/", treatments.treatment_list, name="treatments"),
    path("settings/treatments/new/", treatments.treatment_edit, name="treatment-create"),
    path("settings/treatments/<int:pk>/", treatments.treatment_edit, name="treatment-edit"),
    path("settings/treatments/<int:pk>/remove/", treatments.remove, name="treatment-remove"),
    *(path(f"settings/{name}/", settings.sheet, {"name": name}, name=name) for name in SHEETS),
    path("ageing/", ageing.ageing, name="ageing"),
    path("ageing/hindcast/", hindcast_page, name="hindcast"),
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
    path("scenarios/<int:pk>/analyse/", questions.analyse, name="scenario-analyse"),
    path("scenarios/<int:pk>/later/", views.scenario_later, name="scenario-later"),
    path("scenarios/<int:pk>/variant/", questions.compute_variant, name="scenario-variant"),
    path("scenarios/<int:pk>/points/", projects.points, name="project-points"),
    path("scenarios/<int:pk>/projects.geojson", projects.layer, name="project-layer"),
    path("scenarios/projects/<int:pk>/", projects.project_page, name="project"),
    path("scenarios/lines/<int:pk>/", lines.line_page, name="line"),
    path("scenarios/lines/<int:pk>/done/", lines.record_line, name="line-record"),
    path("scenarios/orders.xlsx", questions.orders_template, name="orders-template"),
    path("studies/", views.scenario_list, STUDY, name="studies"),
    path("studies/new/", views.scenario_create, STUDY, name="study-create"),
    path("studies/compare/", views.scenario_compare, STUDY, name="study-compare"),
    path("studies/ship-screening/", ship.screening_page, name="ship-screening"),
    path("studies/<int:pk>/", views.scenario_page, STUDY, name="study"),
    path("studies/<int:pk>/adopt/", inspection.adopt, name="study-adopt"),
]
