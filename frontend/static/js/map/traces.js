// The map's traces for one view, from the whole figure and the layer that colours it.
import { placeNames } from "./names.js";
import { nodesToDraw } from "./thin.js";

const PIXELS_FOR_A_NAME = 2000;
const PIXELS_FOR_A_SECOND_NAME = 6000;
const HALO = ["1px 1px", "1px -1px", "-1px 1px", "-1px -1px"].map((shift) => `${shift} 1px var(--surface)`).join(", ");
const RING_PX = { sensors: 4, suggested: 10, sources: 16, chosen: 23 };
const ALONG_AN_EDGE = [0.2, 0.35, 0.5, 0.65, 0.8];
const between = ([start, end], share) => start + share * (end - start);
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

export function tracesFor({ figure, labels, ends = [], marks, layer, view, canvas }) {
  const all = figure.data.find((trace) => trace.meta === "nodes");
  const { sizeOf, colours } = colouring(all.marker, layer);
  const { nodes, inView } = nodesToDraw(all, sizeOf, view, [...Object.values(marks).flat(), ...ends]);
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

  const ofSources = new Set([...marks.sources, ...ends]);
  const vital = new Set([...ofSources, ...marks.chosen]);
  const room = (canvas.clientWidth * canvas.clientHeight) / inView.length;
  const scale = canvas.clientWidth / (view.x[1] - view.x[0]);
  const inPixels = (x, y) => ({ x: (x - view.x[0]) * scale, y: (y - view.y[0]) * scale });
  const markerOf = (node) => {
    const ring = Math.max(0, ...Object.keys(RING_PX).map((role) => (marks[role].includes(node) ? RING_PX[role] : 0)));
    const [name, label] = all.hovertext[node].split("<br>");
    const isInFull = labels[node] && label !== name && (vital.has(node) || room > PIXELS_FOR_A_SECOND_NAME);
    return {
      node,
      ...inPixels(all.x[node], all.y[node]),
      radius: (sizeOf(node) + growth + ring) / 2,
      texts: isInFull ? [[name, label], [name]] : [[name]],
      isVital: vital.has(node),
    };
  };
  const visible = new Set(inView);
  const markers = new Map(nodes.filter((node) => visible.has(node)).map((node) => [node, markerOf(node)]));
  const crosses = figure.data
    .filter(({ meta }) => meta === "source-point")
    .map(({ x, y, marker }) => ({ ...inPixels(x[0], y[0]), radius: marker.size / 2 }));
  // A name must not lie on the bold edge either, whose colour it has.
  const strokes = figure.data
    .filter(({ meta }) => meta === "source-edge")
    .flatMap(({ x, y, line }) => ALONG_AN_EDGE.map((share) => ({ ...inPixels(between(x, share), between(y, share)), radius: line.width / 2 })));
  const inOrder = new Set([...vital, ...(room > PIXELS_FOR_A_NAME ? [...marks.sensors, ...inView] : [])]);
  const named = placeNames([...inOrder].flatMap((node) => markers.get(node) ?? []), [...markers.values(), ...crosses, ...strokes], canvas);
  const names = {
    ...places(named.map(({ marker }) => marker.node)),
    mode: "markers+text",
    text: named.map(({ lines, marker }) => (marker.isVital ? `<b>${lines.join("<br>")}</b>` : lines.join("<br>"))),
    textposition: named.map(({ side }) => side),
    textfont: { size: 11, color: named.map(({ marker }) => (ofSources.has(marker.node) ? "var(--alarm)" : "var(--text)")), shadow: HALO },
    marker: { opacity: 0, size: named.map(({ marker }) => 2 * marker.radius) },
    hoverinfo: "skip",
  };
  return [...traces, names];
}
