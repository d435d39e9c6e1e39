// A button with data-show holds a list of nodes as JSON, and lights them up on the map.
import { dataOf } from "../plot.js";

function layerFor(nodes, names) {
  const lit = new Set(nodes);
  return {
    values: names.map((name) => Number(lit.has(name))),
    low: 0,
    high: 1,
    colours: ["var(--node)", "var(--source)"],
    ends: ["Others", nodes.length === 1 ? `Node ${nodes[0]}` : `These ${nodes.length} nodes`],
  };
}

async function toggle(button) {
  const map = document.querySelector("network-map");
  const wasPressed = button.ariaPressed === "true";
  for (const other of document.querySelectorAll("[data-show]")) other.ariaPressed = other === button && !wasPressed;
  if (wasPressed) return map.colour(null);
  const [nodes, { names }] = await Promise.all([dataOf(button), dataOf(map)]);
  map.scrollIntoView({ block: "nearest", behavior: "smooth" });
  await map.colour(layerFor(nodes, names));
  map.choose(nodes[0]);
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-show]")) toggle(target);
});
