// Names of the largest towns in view. Plotly's own map text would fetch fonts from another host.

const MOST_NAMED = 14;
const APART = { x: 110, y: 42 };
const EDGE = { left: 8, right: 70, top: 30, bottom: 14 };
const MARGIN_DEGREES = 6;

// Returns the towns around a network as [name, longitude, latitude], the largest first.
export async function townsNear([[west, east], [south, north]]) {
  const towns = await (await fetch(new URL("../vendor/geonames/towns.json", import.meta.url))).json();
  const within = (value, low, high) => value >= low - MARGIN_DEGREES && value <= high + MARGIN_DEGREES;
  return towns
    .map(([name, lon, lat]) => [name, east > 180 && lon < 0 ? lon + 360 : lon, lat])
    .filter(([, lon, lat]) => within(lon, west, east) && within(lat, south, north));
}

// `toPixels` turns a longitude and a latitude into a place in a map of that width and height.
export function nameTowns(element, towns, toPixels, width, height) {
  const named = [];
  for (const [name, lon, lat] of towns) {
    const [x, y] = toPixels(lon, lat);
    const isInside = x > EDGE.left && x < width - EDGE.right && y > EDGE.top && y < height - EDGE.bottom;
    if (!isInside || named.some((town) => Math.abs(town.x - x) < APART.x && Math.abs(town.y - y) < APART.y)) continue;
    if (named.push({ name, x, y }) === MOST_NAMED) break;
  }
  element.querySelectorAll(":scope > .town").forEach((label) => label.remove());
  for (const { name, x, y } of named) {
    const label = Object.assign(document.createElement("span"), { className: "town", textContent: name });
    Object.assign(label.style, { left: `${x}px`, top: `${y}px` });
    element.append(label);
  }
}
