"""Routes of a network's inventory."""

from django.urls import include, path

from inventory.views import (
    attachments,
    calendar,
    campaigns,
    catalogue,
    editing,
    merging,
    own_fields,
    structures,
    uploads,
)

of_a_structure = [
    path("edit/", editing.edit_structure, name="structure-edit"),
    path("merge/", merging.merge, name="structure-merge"),
    path("attach/", attachments.attach, name="attach"),
    path("components/new/", editing.edit_component, name="component-create"),
    path("components/<int:row>/", editing.edit_component, name="component-edit"),
    path("inspections/new/", editing.edit_inspection, name="inspection-create"),
    path("inspections/<int:row>/", editing.edit_inspection, name="inspection-edit"),
    path("works/new/", editing.edit_work, name="work-create"),
    path("works/<int:row>/", editing.edit_work, name="work-edit"),
    path("hazards/new/", editing.edit_hazard, name="hazard-create"),
    path("hazards/<int:row>/", editing.edit_hazard, name="hazard-edit"),
    path("elements/new/", editing.edit_element, name="element-create"),
    path("elements/<int:row>/", editing.edit_element, name="element-edit"),
]

urlpatterns = [
    path("structures/", structures.structure_list, name="structures"),
    path("structures/new/", editing.edit_structure, name="structure-create"),
    path("structures/calendar/", calendar.calendar, name="calendar"),
    path("structures/changes/", structures.change_log, name="changes"),
    path("structures/<int:pk>/", include(of_a_structure)),
    path("attachments/<int:pk>/", attachments.attachment_file, name="attachment"),
    path("attachments/<int:pk>/remove/", attachments.detach, name="detach"),
    path("campaigns/", campaigns.campaign_list, name="campaigns"),
    path("campaigns/template/", campaigns.template_file, name="template"),
    path("campaigns/uploads/<int:pk>/", uploads.upload_page, name="upload"),
    path("campaigns/uploads/<int:pk>/discard/", uploads.upload_discard, name="upload-discard"),
    path("campaigns/<int:pk>/", campaigns.campaign_page, name="campaign"),
    path("campaigns/<int:pk>/file/", campaigns.campaign_file, name="campaign-file"),
    path("campaigns/<int:pk>/coverage/", campaigns.campaign_coverage, name="campaign-coverage"),
    path("campaigns/<int:pk>/renumber/", campaigns.campaign_renumber, name="campaign-renumber"),
    path("campaigns/<int:pk>/withdraw/", campaigns.campaign_withdraw, name="campaign-withdraw"),
    path("settings/families/new/", catalogue.family_create, name="family-create"),
    path("settings/fields/", own_fields.field_list, name="fields"),
    path("settings/fields/<int:pk>/", own_fields.field_edit, name="field-edit"),
    path("settings/fields/<int:pk>/remove/", own_fields.field_remove, name="field-remove"),
    path("settings/intervals/", calendar.intervals, name="intervals"),
    path("settings/scales/", catalogue.scales, name="scales"),
    path("settings/scales/new/", catalogue.scale_create, name="scale-create"),
    path("settings/scales/<int:pk>/delete/", catalogue.scale_delete, name="scale-delete"),
]
