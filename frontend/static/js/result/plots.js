// A result's plots. They share one window of time, with any other result of the same record.
import { draw, fetchJson } from "../plot.js";

const SETTLE_MS = 150;

export class Plots {
  #view;
  #span;
  #overview;
  #shown;
  #window = null;
  #candidate = null;
  #requests = 0;
  #listening = new Set();

  constructor(view, { plots, span }) {
    this.#view = view;
    this.#span = span;
    this.#overview = this.#shown = plots;
    this.#select.addEventListener("change", () => this.#update());
    view.querySelector("[data-whole]").addEventListener("click", () => this.#announce(null));
    document.addEventListener("timewindow", ({ detail }) => {
      if (String(detail.span) !== String(span)) return;
      this.#window = detail.window;
      this.#update();
    });
    this.#update();
  }

  showCandidate(key) {
    this.#candidate = key;
    return this.#draw();
  }

  get #select() {
    return this.#view.querySelector("[data-channel]");
  }

  #announce(window) {
    document.dispatchEvent(new CustomEvent("timewindow", { detail: { span: this.#span, window } }));
  }

  /** Draw at once with what is here, then again with the server's detail. */
  async #update() {
    const request = ++this.#requests;
    const url = this.#view.getAttribute("detail");
    const channel = this.#select.value;
    const carried = channel in this.#overview.channels;
    this.#view.querySelector("[data-whole]").disabled = !this.#window;
    if (carried && !this.#window) this.#shown = this.#overview;
    await this.#draw();
    if (!url || (carried && !this.#window)) return;
    await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
    if (request !== this.#requests) return;
    const detail = await this.#fetch(url, channel);
    if (request !== this.#requests || !detail) return;
    this.#shown = detail;
    await this.#draw();
  }

  async #fetch(url, channel) {
    const address = new URL(url, location.href);
    const stretch = this.#window && { start: this.#window[0], stop: this.#window[1] };
    for (const entry of Object.entries({ channel, ...stretch })) address.searchParams.set(...entry);
    const hint = this.#view.querySelector("[data-hint]");
    hint.dataset.hint ||= hint.textContent;
    const detail = await fetchJson(address).catch(() => null);
    hint.textContent = detail ? hint.dataset.hint : "The server did not send the detail. Try again.";
    return detail;
  }

  #draw() {
    const { shared, channels } = this.#shown;
    const channel = this.#select.value in channels ? this.#select.value : Object.keys(channels)[0];
    const name = this.#select.querySelector(`[value="${channel}"]`).text;
    for (const caption of this.#view.querySelectorAll("[data-channel-name]")) caption.textContent = name;
    const figures = { ...shared, ...channels[channel] };
    const plots = [...this.#view.querySelectorAll("[data-plot]")];
    return Promise.all(plots.map((plot) => this.#drawOne(plot, figures[plot.dataset.plot])));
  }

  async #drawOne(plot, { data, layout }) {
    if (plot.dataset.plot === "spectrum") return draw(plot, { data, layout });
    const range = [...(this.#window ?? this.#span)];
    await draw(plot, {
      data: data.filter(({ meta }) => !meta || meta === this.#candidate),
      layout: { ...layout, xaxis: { ...layout.xaxis, range, autorange: false, uirevision: false } },
    });
    if (this.#listening.has(plot)) return;
    this.#listening.add(plot);
    plot.on("plotly_relayout", (change) => this.#zoomed(plot, change));
  }

  #zoomed(plot, change) {
    if (!Object.keys(change).some((key) => key.startsWith("xaxis."))) return;
    const [start, stop] = plot.layout.xaxis.range;
    const isWhole = change["xaxis.autorange"] || (start <= this.#span[0] && stop >= this.#span[1]);
    this.#announce(isWhole ? null : [start, stop]);
  }
}
