// Drawing with Plotly in the page's theme. Figures name their colours as "var(--token)".
import { showLegend } from "./legend.js";

const CONFIG = {
  displaylogo: false,
  showSendToCloud: false,
  showTips: false,
  doubleClick: "autosize",
};

const drawn = new Map();
const waiting = new Map();
let loading;

export const isTouch = () => matchMedia("(pointer: coarse)").matches;

function loadPlotly() {
  loading ??= new Promise((resolve, reject) => {
    if (window.Plotly) return resolve();
    const script = document.createElement("script");
    script.src = document.querySelector("meta[name=plotly]").content;
    script.onload = resolve;
    script.onerror = reject;
    document.head.append(script);
  });
  return loading;
}

function themed(value, style, isColour = false) {
  if (typeof value === "string") {
    const token = isColour && value.match(/^var\((--[\w-]+)\)$/);
    return token ? style.getPropertyValue(token[1]).trim() : value;
  }
  if (Array.isArray(value)) {
    const nested = isColour || value[0]?.constructor === Object;
    return nested ? value.map((item) => themed(item, style, isColour)) : value;
  }
  if (value?.constructor !== Object) return value;
  const entries = Object.entries(value);
  return Object.fromEntries(entries.map(([key, item]) => [key, themed(item, style, key.includes("color"))]));
}

function withDefaults(layout, element) {
  const axis = {
    gridcolor: "var(--grid)",
    linecolor: "var(--border)",
    zerolinecolor: "var(--edge)",
    automargin: true,
    exponentformat: "e",
    minorloglabels: "complete",
    ticklabelstandoff: 4,
    title: { standoff: 8, font: { size: 12 } },
  };
  const defaults = {
    font: { family: getComputedStyle(element).fontFamily, size: 12, color: "var(--muted)" },
    paper_bgcolor: "var(--surface)",
    plot_bgcolor: "var(--surface)",
    colorway: [1, 2, 3, 4, 5, 6, 7, 8].map((number) => `var(--series-${number})`),
    margin: { l: 64, r: 12, t: 20, b: 44 },
    hoverlabel: { namelength: -1, bgcolor: "var(--surface)", bordercolor: "var(--border-strong)", font: { color: "var(--text)" } },
    modebar: { bgcolor: "var(--surface)", color: "var(--border-strong)", activecolor: "var(--text)" },
    dragmode: isTouch() ? false : "zoom", // A finger scrolls the page; the toolbar still zooms.
    xaxis: axis,
    yaxis: axis,
  };
  // `uirevision` keeps the reader's zoom when the figure is drawn again.
  const size = { width: element.clientWidth || undefined, height: element.clientHeight || undefined };
  return { template: { layout: defaults }, uirevision: "kept", ...layout, ...size };
}

function savePicture({ data, layout }) {
  const picture = { format: "png", width: 1100, height: 450, scale: 2, filename: "swingtrace" };
  return Plotly.downloadImage({ data, layout: { ...layout, showlegend: true } }, picture);
}

const pictureButton = () => ({ name: "picture", title: "Save as a picture", icon: Plotly.Icons.camera, click: savePicture });

function paint(element) {
  const figure = drawn.get(element);
  if (!figure) return; // It left the page while it waited.
  const { data, layout = {}, config } = typeof figure === "function" ? figure() : figure;
  const hidden = showLegend(element, { data, layout }, () => paint(element));
  const shown = (items = []) => items.map((item) => (hidden.has(item.name) ? { ...item, visible: false } : item));
  const style = getComputedStyle(element);
  const themedLayout = themed(withDefaults({ ...layout, shapes: shown(layout.shapes), showlegend: false }, element), style);
  const modeBarButtons = [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", pictureButton()]];
  return Plotly.react(element, themed(shown(data), style), themedLayout, { ...CONFIG, modeBarButtons, ...config });
}

// Each plot is painted in a task of its own, with its latest figure, so the page keeps answering.
function paintInTurn(element) {
  if (!waiting.has(element)) {
    const turn = new Promise((resolve) => setTimeout(resolve)).then(() => {
      waiting.delete(element);
      return paint(element);
    });
    waiting.set(element, turn);
  }
  return waiting.get(element);
}

function repaint(element) {
  if (element.isConnected) return paint(element);
  drawn.delete(element);
  resizes.unobserve(element);
  Plotly.purge(element);
}

const resizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const fits = target.clientWidth === target.layout?.width && target.clientHeight === target.layout.height;
    if (!target.isConnected || (target.clientWidth && !fits)) repaint(target);
  }
});

/** Draw or update `{data, layout, config}`; give a function if it depends on the size. */
export async function draw(element, figure) {
  await loadPlotly();
  element.classList.add("plot");
  drawn.set(element, figure);
  await paintInTurn(element);
  resizes.observe(element);
}

/** The JSON in the element's own <script type="application/json">, or at its `src`. */
export async function dataOf(element) {
  const inline = element.querySelector(":scope > script[type='application/json']");
  return inline ? JSON.parse(inline.textContent) : fetchJson(element.getAttribute("src"));
}

export async function fetchJson(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
  return response.json();
}

const repaintAll = () => [...drawn.keys()].forEach(repaint);
document.addEventListener("themechange", repaintAll);
matchMedia("print").addEventListener("change", repaintAll);
