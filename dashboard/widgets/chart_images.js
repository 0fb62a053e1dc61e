// The PNG and SVG buttons under a chart. The browser draws the image, so the server needs no browser of its own.

const WIDTH = 1100;

function imageOf(plot, { title, template, height }, format) {
  // The chart as it is zoomed now, with its headings, in dark ink on white whatever the page's theme.
  const lines = title.subtitle.text.split("<br>").length;
  const top = 84 + 20 * lines;
  const margin = { ...plot.layout.margin, t: top, l: 90, r: plot.layout.margin.r + 30, b: 30 };
  const layout = { ...plot.layout, title, template, margin };
  const data = plot.data
    .filter((trace) => trace.visible !== "legendonly")
    .map((trace) => ({ ...trace, selectedpoints: null }));
  const size = { width: WIDTH, height: Math.max(height, 500) + top, scale: format === "png" ? 2 : 1 };
  return window.Plotly.toImage({ data, layout }, { format, ...size });
}

function save(url, name) {
  const link = Object.assign(document.createElement("a"), { href: url, download: name });
  link.click();
}

export default function ({ parentElement, data }) {
  for (const button of parentElement.querySelectorAll("button")) {
    button.onclick = async () => {
      const plot = document.querySelector(`.st-key-${data.container} .js-plotly-plot`);
      if (!plot?.data) return;
      save(await imageOf(plot, data, button.value), `${data.name}.${button.value}`);
    };
  }
}
