// The planning pages. A button with data-show="NODE" rings that node on the map.
import "../app.js";
import "./findings.js";
import "./force-rows.js";
import "./node-picker.js";

document.addEventListener("click", ({ target }) => {
  const node = target.closest("[data-show]")?.dataset.show;
  if (node === undefined) return;
  const map = document.querySelector("network-map");
  map.choose(node);
  map.scrollIntoView({ block: "nearest", behavior: "smooth" });
});
