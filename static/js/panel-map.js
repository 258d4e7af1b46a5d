// Draws the maps of a result. Each point's id is the address that a click on it opens.

import { loadMap } from "./map.js";

for (const element of document.querySelectorAll("[data-map]")) {
  const drawMap = await loadMap(element.dataset.map, ({ structure }) => structure && location.assign(structure), false);
  await drawMap(element);
}
