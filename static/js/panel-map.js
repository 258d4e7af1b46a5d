// Draws the maps of a result. Each point's id is the address that a click on it opens.

import { loadMap } from "./map.js";

async function drawMaps() {
  for (const element of document.querySelectorAll("[data-map]:not([data-asked])")) {
    if (element.closest("[hidden]")) continue;
    element.dataset.asked = "";
    const drawMap = await loadMap(element.dataset.map, ({ structure }) => structure && location.assign(structure), false);
    await drawMap(element);
  }
}

document.addEventListener("tab-shown", drawMaps);
await drawMaps();
