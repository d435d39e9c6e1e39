// What the self-contained report runs.
import "./result/element.js";

document.querySelector("[data-print]").addEventListener("click", () => print());
