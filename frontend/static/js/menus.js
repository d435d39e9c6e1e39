// <details class="menu"> stays on the screen, and closes on Escape or a click elsewhere.
const MARGIN = 8;
const openMenus = () => document.querySelectorAll("details.menu[open]");

document.addEventListener("click", ({ target }) => {
  for (const menu of openMenus()) menu.open = menu.contains(target) && !target.closest("a");
});

document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  for (const menu of openMenus()) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

function keepOnScreen({ target }) {
  if (!target.matches("details.menu[open]")) return;
  const panel = target.querySelector(":scope > div");
  panel.style.translate = "";
  panel.style.translate = `${Math.max(0, MARGIN - panel.getBoundingClientRect().left)}px`;
}

document.addEventListener("toggle", keepOnScreen, { capture: true });
