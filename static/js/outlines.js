// Coasts and borders around a network, from files that ship with the product.

const MARGIN_DEGREES = 6;
const UNITED_STATES = "840";

async function read(path) {
  const response = await fetch(new URL(`../vendor/${path}`, import.meta.url));
  return response.json();
}

function polygonsOf({ geometry }) {
  return geometry.type === "Polygon" ? [geometry.coordinates] : geometry.coordinates;
}

// A ring that crosses the 180th meridian would otherwise be drawn across the whole map.
function unwrapped(ring) {
  let turns = 0;
  return ring.map(([lon, lat], i) => {
    if (i > 0) turns -= Math.round((lon - ring[i - 1][0]) / 360);
    return [lon + 360 * turns, lat];
  });
}

const aTurnEast = (ring) => ring.map(([lon, lat]) => [lon + 360, lat]);

function touches(ring, [[west, east], [south, north]], margin) {
  const [lons, lats] = [0, 1].map((axis) => ring.map((point) => point[axis]));
  return (
    Math.min(...lons) <= east + margin && Math.max(...lons) >= west - margin &&
    Math.min(...lats) <= north + margin && Math.max(...lats) >= south - margin
  );
}

function near(features, bounds) {
  const coordinates = features
    .flatMap(polygonsOf)
    .map((polygon) => polygon.map(unwrapped))
    .flatMap((polygon) => (bounds[0][1] > 180 ? [polygon, polygon.map(aTurnEast)] : [polygon]))
    .filter(([outer]) => outer && touches(outer, bounds, MARGIN_DEGREES));
  return { type: "MultiPolygon", coordinates };
}

// Returns the land, its borders, and the lesser borders where there are any.
export async function outlines(bounds) {
  const world = await read("world-atlas/countries-50m.json");
  const countries = topojson.feature(world, world.objects.countries).features;
  const usa = near(countries.filter(({ id }) => id === UNITED_STATES), bounds);
  if (!usa.coordinates.some(([outer]) => touches(outer, bounds, 0))) {
    return { land: near(countries, bounds), districts: null };
  }
  const us = await read("us-atlas/counties-10m.json");
  const [states, counties] = ["states", "counties"].map(
    (name) => topojson.feature(us, us.objects[name]).features,
  );
  const abroad = countries.filter(({ id }) => id !== UNITED_STATES);
  return { land: near([...abroad, ...states], bounds), districts: near(counties, bounds) };
}
