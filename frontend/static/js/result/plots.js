// A result's plots. They share one window of time, with any other result of the same record.
import { draw, fetchJson } from "../plot.js";

const SETTLE_MS = 150;
const NOT_AGAINST_TIME = ["spectrum", "why"];

export class Plots {
  #view;
  #span;
  #overview;
  #shown;
  #window = null;
  #quantities;
  #candidate = "0-0";
  #requests = 0;
  #drawn = new Map();

  constructor(view, { plots, span, quantities }) {
    this.#quantities = quantities;
    this.#view = view;
    this.#span = span;
    this.#overview = this.#shown = plots;
    this.#select.addEventListener("change", () => this.#update());
    view.querySelector("[data-whole]").addEventListener("click", () => this.#announce(null));
    view.addEventListener("toggle", () => this.#draw(), { capture: true });
    document.addEventListener("timewindow", ({ detail }) => {
      if (String(detail.span) !== String(span)) return;
      this.#window = detail.window;
      this.#update();
    });
    this.#update();
  }

  showCandidate(key) {
    this.#candidate = key;
    return this.#update();
  }

  /** The chosen rival, or else the runner-up of the chosen source. */
  get #rival() {
    return this.#candidate.replace(/-0$/, "-1");
  }

  /** A large result keeps no fits of its rivals, and the server works one out when it is chosen. */
  #lacksFit({ channels }) {
    const [{ fit }] = Object.values(channels);
    return this.#candidate === this.#rival && !fit.data.some(({ meta }) => meta === this.#rival);
  }

  #tell(text) {
    const note = this.#view.querySelector("[data-no-fit]");
    const why = this.#overview.shared[`why-${parseInt(this.#candidate, 10)}`];
    if (note) note.textContent = why.data.some(({ meta }) => meta === this.#rival) ? "" : text;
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
    const lacksFit = this.#lacksFit(this.#overview);
    const hasRival = url && this.#view.querySelector(`[data-node][value="${this.#rival}"]`);
    if (lacksFit) this.#tell(url ? "Working out this rival’s fit…" : "This rival’s fitted curves are not in the report.");
    else this.#tell(hasRival ? "Choose a rival to see its marks." : "");
    await this.#draw();
    if (!url || (carried && !this.#window && !lacksFit)) return;
    await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
    if (request !== this.#requests) return;
    const detail = await this.#fetch(url, { channel, ...(lacksFit && { candidate: this.#candidate }) });
    if (request !== this.#requests || !detail) return;
    this.#shown = detail;
    this.#tell(this.#lacksFit(detail) ? "There are no fitted curves for that rival." : "");
    await this.#draw();
  }

  async #fetch(url, query) {
    const address = new URL(url, location.href);
    const stretch = this.#window && { start: this.#window[0], stop: this.#window[1] };
    for (const entry of Object.entries({ ...query, ...stretch })) address.searchParams.set(...entry);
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
    for (const part of this.#view.querySelectorAll("[data-quantity]")) {
      part.hidden = part.dataset.quantity !== this.#quantities[channel];
    }
    const figures = { ...this.#overview.shared, ...shared, ...channels[channel] };
    figures.why = figures[`why-${parseInt(this.#candidate, 10)}`];
    if (figures.why) this.#view.querySelector("[data-caption]").textContent = figures.why.caption;
    const plots = [...this.#view.querySelectorAll("[data-plot]")].filter((plot) => !plot.closest("[hidden], details:not([open])"));
    return Promise.all(plots.map((plot) => this.#drawOne(plot, figures[plot.dataset.plot])));
  }

  async #drawOne(plot, { data, layout }) {
    const againstTime = !NOT_AGAINST_TIME.includes(plot.dataset.plot);
    const shown = plot.dataset.plot === "why" ? this.#rival : this.#candidate;
    const traces = data.filter(({ meta }) => !meta || meta === shown);
    const contents = [...traces, againstTime && this.#window];
    const before = this.#drawn.get(plot);
    if (before?.length === contents.length && before.every((part, index) => part === contents[index])) return;
    this.#drawn.set(plot, contents);
    if (!againstTime) return draw(plot, { data: traces, layout });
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
