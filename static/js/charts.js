// Draws each figure that the `chart` tag has put in the page.

export const config = {
  responsive: true,
  displaylogo: false,
  displayModeBar: false,
  // Left on, the toolbar offers to upload the owner's data to Plotly's cloud.
  showSendToCloud: false,
};

export function takeData(element) {
  const script = element.querySelector("script");
  script.remove();
  return JSON.parse(script.textContent);
}

await document.fonts.ready;
for (const element of document.querySelectorAll("[data-chart]")) {
  const { data, layout } = takeData(element);
  Plotly.newPlot(element, data, layout, config);
}
