// The map of structures. It needs no outside host, and falls back on SVG without WebGL.

import { config } from "./charts.js";
import { outlines } from "./outlines.js";
import { nameTowns, townsNear } from "./towns.js";

const COLOURS = { water: "#dde8f1", land: "#fbfaf7", district: "#e3e1da", border: "#a8afb8", road: "#8b95a3" };
const TILE_PIXELS = 512;
const LEGEND_PIXELS = 32;
const FEW_POINTS = 200;
const CLOSEST_ZOOM = 13;

const mercator = (lat) => Math.asinh(Math.tan((lat * Math.PI) / 180));

function fit([[west, east], [south, north]], element) {
  const across = (east - west) / 360;
  const down = (mercator(north) - mercator(south)) / (2 * Math.PI);
  const scale = Math.min(element.clientWidth / across, (element.clientHeight - LEGEND_PIXELS) / down) * 0.88;
  const lat = (Math.atan(Math.sinh((mercator(north) + mercator(south)) / 2)) * 180) / Math.PI;
  return {
    center: { lon: (west + east) / 2, lat },
    zoom: Math.min(Math.log2(scale / TILE_PIXELS), CLOSEST_ZOOM),
  };
}

function markers({ name, colour, size, ids, text }) {
  return {
    name,
    text,
    mode: "markers",
    customdata: ids,
    marker: { color: colour, size, opacity: 0.92 },
    unselected: { marker: { opacity: 0.92 } },
    hovertemplate: `%{text}<br>${name}<extra></extra>`,
  };
}

function onWebGl(map, { land, districts }, element) {
  const globe = { type: "Polygon", coordinates: [[[-180, -85], [180, -85], [180, 85], [-180, 85], [-180, -85]]] };
  const fill = (source, color) => ({ type: "fill", source, color, fill: { outlinecolor: color } });
  const line = (source, color, width) => ({ type: "line", source, color, line: { width } });
  const layers = [
    fill(globe, COLOURS.water),
    fill(land, COLOURS.land),
    line(districts, COLOURS.district, 1),
    line(land, COLOURS.border, 1),
    { sourcetype: "raster", source: map.tiles && [map.tiles], sourceattribution: map.credit },
    line(map.roads, COLOURS.road, 2),
  ];
  return {
    data: map.layers.map((layer) => ({ ...markers(layer), type: "scattermap", lon: layer.lon, lat: layer.lat })),
    layout: {
      map: {
        style: "white-bg",
        ...fit(map.bounds, element),
        uirevision: element.clientWidth,
        layers: layers.filter(({ source }) => source).map((layer) => ({ ...layer, below: "traces" })),
      },
    },
  };
}

function onSvg(map, { land }) {
  const [[west, east], [south, north]] = map.bounds;
  const border = land.coordinates.flat().flatMap((ring) => [...ring, [null, null]]);
  const pad = 0.05 * Math.max(east - west, north - south, 0.1);
  const axis = (low, high) => ({ range: [low - pad, high + pad], visible: false, fixedrange: false });
  const stretch = 1 / Math.cos((((south + north) / 2) * Math.PI) / 180);
  return {
    data: [
      {
        x: border.map(([lon]) => lon),
        y: border.map(([, lat]) => lat),
        mode: "lines",
        line: { color: COLOURS.border, width: 1 },
        hoverinfo: "skip",
        showlegend: false,
      },
      ...map.layers.map((layer) => ({ ...markers(layer), x: layer.lon, y: layer.lat })),
    ],
    layout: {
      dragmode: "pan",
      xaxis: axis(west, east),
      yaxis: { ...axis(south, north), scaleanchor: "x", scaleratio: stretch },
    },
  };
}

const draw = document.createElement("canvas").getContext("webgl2") ? onWebGl : onSvg;

// Returns the function that places a position on the map as it stands, or is being moved.
function projection({ map, xaxis, yaxis }, moving, width, height) {
  if (!map) {
    const along = (value, axis, name) => {
      const [low, high] = [0, 1].map((end) => moving[`${name}.range[${end}]`] ?? axis.range[end]);
      return (value - low) / (high - low);
    };
    return (lon, lat) => [width * along(lon, xaxis, "xaxis"), height * (1 - along(lat, yaxis, "yaxis"))];
  }
  const [center, zoom, bearing, pitch] = ["center", "zoom", "bearing", "pitch"].map((key) => moving[`map.${key}`] ?? map[key]);
  if (bearing || pitch) return () => [NaN, NaN];
  const world = TILE_PIXELS * 2 ** zoom;
  return (lon, lat) => [
    width / 2 + (world * (lon - center.lon)) / 360,
    height / 2 - (world * (mercator(lat) - mercator(center.lat))) / (2 * Math.PI),
  ];
}

function followWithTowns(element, towns) {
  const place = (moving = {}) => {
    const [width, height] = [element.layout.width, element.layout.height - LEGEND_PIXELS];
    nameTowns(element, towns, projection(element.layout, moving, width, height), width, height);
  };
  element.on("plotly_relayouting", place);
  for (const event of ["plotly_relayout", "plotly_afterplot"]) element.on(event, () => place());
  place();
}

// `codes` has a character for each of the network's points: that of its layer, or any other to hide it.
function layersOf(network, codes, layers) {
  const growth = codes.length < FEW_POINTS ? 4 : 0;
  const byCode = Object.fromEntries(
    layers.map((layer) => [layer.code, { ...layer, size: layer.size + growth, lon: [], lat: [], ids: [], text: [] }]),
  );
  [...codes].forEach((code, i) => {
    if (!byCode[code] || network.lat[i] === null) return;
    for (const name of ["lon", "lat", "ids", "text"]) byCode[code][name].push(network[name][i]);
  });
  return Object.values(byCode);
}

// Fetches the network's points, and returns a function that draws them in an element.
// A map that is one panel of a long page leaves the wheel to the page, and selects no area.
export async function loadMap(url, onPick, fillsPage = true) {
  let network = await (await fetch(url)).json();
  const background = network.bounds && (await outlines(network.bounds));
  // Street tiles name the towns themselves.
  const hasTiles = network.tiles && draw === onWebGl;
  const towns = background && !hasTiles ? await townsNear(network.bounds) : [];
  return async (element, { codes, layers, state } = network) => {
    if (!background) return;
    // Codes match points by position, so both must come from one state of the inventory.
    if (state !== network.state) network = await (await fetch(url)).json();
    if (state !== network.state) return location.reload();
    const map = { ...network, layers: layersOf(network, codes, layers) };
    const { data, layout } = draw(map, background, element);
    const isNew = !element.data;
    const size = { width: element.clientWidth, height: element.clientHeight };
    await Plotly.react(
      element,
      data,
      {
        ...network.layout,
        ...layout,
        ...size,
        uirevision: size.width,
        margin: { l: 0, r: 0, t: 0, b: LEGEND_PIXELS },
        showlegend: true,
        legend: { x: 0, y: 0, yanchor: "top", itemsizing: "trace" },
      },
      {
        ...config,
        scrollZoom: fillsPage,
        displayModeBar: true,
        modeBarButtons: [
          ["pan2d", ...(fillsPage ? ["select2d"] : []), ...(draw === onWebGl ? ["zoomInMap", "zoomOutMap", "resetViewMap"] : [])],
        ],
      },
    );
    if (isNew) {
      followWithTowns(element, towns);
      new ResizeObserver(() => {
        const { clientWidth: width, clientHeight: height } = element;
        if (width && width !== element.layout.width) Plotly.relayout(element, { width, height });
      }).observe(element);
      element.on("plotly_click", ({ points: [point] }) => onPick({ structure: point.customdata }));
      element.on("plotly_selected", (event) => {
        const range = event?.range;
        const [xs, ys] = range?.map ? [0, 1].map((n) => range.map.map((p) => p[n])) : [range?.x, range?.y];
        if (xs) onPick({ area: [xs, ys].flatMap((ends) => [Math.min(...ends), Math.max(...ends)]).join() });
      });
    }
    element.dataset.drawn = "";
  };
}
