// The forms of scenarios and studies: rows to add and remove, and fields that depend on a choice.

document.addEventListener("click", (event) => {
  event.target.closest("[data-remove-row]")?.closest("tr").remove();
  const rows = event.target.closest("[data-add-row]")?.closest("[data-rows]");
  if (!rows) return;
  const row = rows.querySelector("template").content.firstElementChild.cloneNode(true);
  for (const control of row.querySelectorAll("[name]")) {
    control.name = control.name.replace("-ROW-", `-${rows.dataset.rows}-`);
  }
  rows.dataset.rows++;
  rows.querySelector("tbody").append(row);
  row.querySelector("[name]").focus();
});

function showWhatApplies() {
  for (const part of document.querySelectorAll("[data-shown-when]")) {
    const control = part.closest("form").elements[part.dataset.shownWhen];
    const value = control.type === "checkbox" ? String(control.checked) : control.value;
    const applies = part.dataset.is.split(" ").includes(value.toLowerCase());
    part.hidden = !applies && !part.querySelector(".is-invalid, .invalid-feedback");
  }
}

document.addEventListener("change", ({ target }) => {
  showWhatApplies();
  if (!target.matches("[data-redraws]")) return;
  const button = target.form.elements.redraw;
  button.formAction = `${location.pathname}${location.search}#${target.id}`;
  target.form.requestSubmit(button);
});
showWhatApplies();
