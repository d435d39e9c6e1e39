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
  #drawn = new Map();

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
    const againstTime = plot.dataset.plot !== "spectrum";
    const traces = data.filter(({ meta }) => !meta || meta === this.#candidate);
    const contents = [...traces, againstTime && this.#window];
    const before = this.#drawn.get(plot);
    if (before?.length === contents.length && before.every((part, index) => part === contents[index])) return;
    this.#drawn.set(plot, contents);
    if (!againstTime) return draw(plot, { data, layout });
    const xaxis = { ...layout.xaxis, range: [...(this.#window ?? this.#span)], autorange: false, uirevision: false };
    await draw(plot, { data: traces, layout: { ...layout, xaxis } });
    if (!before) plot.on("plotly_relayout", (change) => this.#zoomed(plot, change));
  }

  #zoomed(plot, change) {
    if (!Object.keys(change).some((key) => key.startsWith("xaxis."))) return;
    const [start, stop] = plot.layout.xaxis.range;
    const isWhole = change["xaxis.autorange"] || (start <= this.#span[0] && stop >= this.#span[1]);
    this.#drawn.set(plot, []); // Plotly has moved it, perhaps beyond the record.
    this.#announce(isWhole ? null : [start, stop]);
  }
}
