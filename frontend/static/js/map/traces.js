// The map's traces for one view, from the whole figure and the layer that colours it.
import { nodesToDraw, nodesToName } from "./thin.js";

const PIXELS_FOR_A_NAME = 3500;
const ownOrShared = (value, node) => (Array.isArray(value) ? value[node] : value);

/** A layer has a value for each node, from `low` to `high`, and the `colours` of that range. */
function colouring(marker, layer) {
  if (!layer) {
    const colours = (nodes) => ({ color: nodes.map((node) => ownOrShared(marker.color, node)) });
    return { sizeOf: (node) => ownOrShared(marker.size, node), colours };
  }
  const { values, low, high } = layer;
  const colorscale = layer.colours.map((colour, stop, all) => [stop / (all.length - 1), colour]);
  return {
    sizeOf: (node) => ownOrShared(marker.size, node) + 4 * (Math.abs(values[node]) / high) ** 2,
    colours: (nodes) => ({ color: nodes.map((node) => values[node]), cmin: low, cmax: high, colorscale }),
  };
}

export function tracesFor({ figure, marks, layer, view, canvas }) {
  const all = figure.data.find((trace) => trace.meta === "nodes");
  const { sizeOf, colours } = colouring(all.marker, layer);
  const { nodes, inView } = nodesToDraw(all, sizeOf, view, Object.values(marks).flat());
  const places = (chosen) => ({ x: chosen.map((n) => all.x[n]), y: chosen.map((n) => all.y[n]), customdata: chosen });
  // Markers grow as the view empties.
  const growth = Math.max(0, Math.min(12, 60 / inView.length ** 0.4) - Math.min(...nodes.map(sizeOf)));

  const traces = figure.data.map((trace) => {
    if (trace.meta in marks) {
      return { ...trace, ...places(marks[trace.meta]), marker: { ...trace.marker, size: trace.marker.size + growth } };
    }
    if (trace !== all) return trace;
    const hovertext = nodes.map((node) => all.hovertext[node] + (layer?.describe?.(node) ?? ""));
    const marker = { ...all.marker, ...colours(nodes), size: nodes.map((node) => sizeOf(node) + growth) };
    return { ...all, ...places(nodes), hovertext, marker };
  });

  const ringed = new Set([...marks.sources, ...marks.chosen]);
  const name = (node) => all.hovertext[node].split("<br>")[0];
  const hasRoom = inView.length <= (canvas.clientWidth * canvas.clientHeight) / PIXELS_FOR_A_NAME;
  const inOrder = new Set([...ringed, ...(hasRoom ? [...marks.sensors, ...inView] : [])]);
  const clear = nodesToName(all, [...inOrder], name, canvas.clientWidth / (view.x[1] - view.x[0]));
  const named = [...new Set([...ringed, ...clear])];
  const names = {
    ...places(named),
    mode: "markers+text",
    text: named.map((node) => (ringed.has(node) ? `<b>${name(node)}</b>` : name(node))),
    textposition: "top center",
    textfont: { color: "var(--text)", shadow: "auto" },
    marker: { opacity: 0, size: named.map((node) => sizeOf(node) + growth + (ringed.has(node) ? 16 : 4)) },
    hoverinfo: "skip",
  };
  return [...traces, names];
}
