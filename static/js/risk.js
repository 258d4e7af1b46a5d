// The Risk page: one form holds the filter, and every view is redrawn from it with no page load.

import { drawCharts, takeData } from "./charts.js";
import { loadMap } from "./map.js";

const PLAY_PAUSE_MS = 700;
const form = document.querySelector("#risk-filter");
const play = document.querySelector("#play");

function pick(values) {
  for (const [name, value] of Object.entries(values)) form.elements[name].value = value;
  form.dispatchEvent(new Event("change"));
}

function isChanged(field) {
  if (field.type === "checkbox") return field.checked !== field.defaultChecked;
  if (!field.options) return field.value !== field.defaultValue;
  return field.selectedIndex !== (field.querySelector("[selected]")?.index ?? 0);
}

const drawMap = await loadMap(form.dataset.points, pick);

async function redraw() {
  drawCharts();
  for (const holder of document.querySelectorAll("[data-codes]:has(> script)")) {
    await drawMap(document.getElementById(holder.dataset.codes), takeData(holder));
  }
}

let nextStep;

function step() {
  clearTimeout(nextStep);
  const { year } = form.elements;
  if (year.value === year.max) play.ariaPressed = "false";
  if (play.ariaPressed !== "true") return;
  year.stepUp();
  year.dispatchEvent(new Event("input", { bubbles: true }));
  pick({});
}

play.addEventListener("click", () => {
  const { year } = form.elements;
  play.ariaPressed = String(play.ariaPressed !== "true");
  if (year.value === year.max) year.value = year.min;
  step();
});
form.addEventListener("input", ({ target }) => {
  // Another stake has other cells and bands, so the one picked may not exist there.
  if (target.name === "stake") for (const name of ["band", "danger", "gravity"]) form.elements[name].value = "";
  if (target.type === "range") target.nextElementSibling.value = target.value;
});
document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-pick]");
  if (!link) return;
  event.preventDefault();
  const query = new URL(link.href).searchParams;
  pick(Object.fromEntries(form.dataset.picked.split(" ").map((name) => [name, query.get(name) ?? ""])));
});
document.addEventListener("chart-click", ({ target, detail }) => {
  if (!target.closest("#over-the-years")) return;
  const [point] = detail.points;
  pick({ year: point.x, band: point.data.meta ?? "", danger: "", gravity: "", side: "" });
  form.elements.year.dispatchEvent(new Event("input", { bubbles: true }));
});
document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
  if (target.matches?.("[data-chart]")) Plotly.purge(target);
});
document.addEventListener("htmx:afterSettle", async ({ target }) => {
  if (target.id !== "answer") return;
  await redraw();
  clearTimeout(nextStep);
  nextStep = setTimeout(step, PLAY_PAUSE_MS);
});
await redraw();
// A choice made while the scripts were loading has reached no listener.
if ([...form.querySelectorAll("input, select")].some(isChanged)) {
  form.elements.year.dispatchEvent(new Event("input", { bubbles: true }));
  pick({});
}
