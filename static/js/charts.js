// Draws each figure that the `chart` tag has put in the page.

export const config = {
  responsive: true,
  displaylogo: false,
  displayModeBar: false,
  // Left on, the toolbar offers to upload the owner's data to Plotly's cloud.
  showSendToCloud: false,
  locale: "page",
  locales: {
    page: {
      dictionary: JSON.parse(document.getElementById("plotly-words").textContent),
      // Plotly cannot space its percent sign, but a "$" format ends in the currency instead.
      format: { currency: ["", "\u00a0%"] },
    },
  },
};

function spacePercents(layout) {
  for (const axis of [layout.xaxis, layout.yaxis]) {
    for (const key of ["tickformat", "hoverformat"]) {
      if (axis?.[key]?.endsWith("%")) axis[key] = `$${axis[key]}`;
    }
  }
  return layout;
}

export function takeData(element) {
  const script = element.querySelector("script");
  script.remove();
  return JSON.parse(script.textContent);
}

export function drawCharts() {
  for (const element of document.querySelectorAll("[data-chart]:has(> script)")) {
    if (element.closest("[role=tabpanel][hidden]")) continue; // It has no size until its tab is shown.
    const { data, layout } = takeData(element);
    Plotly.newPlot(element, data, spacePercents(layout), config).then(() => {
      element.on("plotly_click", (detail) => {
        element.dispatchEvent(new CustomEvent("chart-click", { bubbles: true, detail }));
      });
    });
  }
}

await document.fonts.ready;
document.addEventListener("tab-shown", drawCharts);
drawCharts();
