// <plot-figure> draws its own JSON or that at `src`, and with `every` fetches it again and again.
import { dataOf, draw } from "./plot.js";

class PlotFigure extends HTMLElement {
  #plot = document.createElement("div");
  #timer;

  connectedCallback() {
    this.append(this.#plot);
    this.#refresh();
  }

  disconnectedCallback() {
    clearTimeout(this.#timer);
  }

  async #refresh() {
    const every = Number(this.getAttribute("every"));
    try {
      if (!every || !document.hidden) await draw(this.#plot, await dataOf(this));
      this.removeAttribute("stale");
    } catch {
      this.setAttribute("stale", "");
    }
    const wait = every || (this.hasAttribute("stale") && 10);
    if (wait && this.isConnected) this.#timer = setTimeout(() => this.#refresh(), 1000 * wait);
  }
}

customElements.define("plot-figure", PlotFigure);
