// <channel-preview> plots the channels, with a healthy period that is bound to a number field.
// While the field is empty, the period ends at the field's data-proposed.
import { dataOf, draw } from "./plot.js";

const KEY_STEPS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, Home: -100, End: 100 };
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

class ChannelPreview extends HTMLElement {
  #preview;
  #plot;
  #field;

  async connectedCallback() {
    this.#preview = await dataOf(this);
    this.#plot = this.querySelector(".plot");
    this.#field = document.getElementById(this.getAttribute("field"));
    this.addEventListener("click", ({ target }) => target.dataset.show && this.#show(target.dataset.show));
    await this.#show("0");
    if (this.#field) this.#connectPeriod();
  }

  #show(index) {
    for (const button of this.querySelectorAll("[data-show]")) button.ariaPressed = String(button.dataset.show === index);
    const { data, layout } = this.#preview.plots[index].figure;
    return draw(this.#plot, { data, layout: { ...layout, xaxis: { ...layout.xaxis, range: [...this.#preview.span] } } });
  }

  #connectPeriod() {
    const [first, last] = this.#preview.span;
    const handle = this.querySelector("[role=slider]");
    [handle.ariaValueMin, handle.ariaValueMax] = [first, last];
    handle.addEventListener("pointerdown", ({ pointerId }) => handle.setPointerCapture(pointerId));
    handle.addEventListener("pointermove", ({ pointerId, clientX }) => {
      if (!handle.hasPointerCapture(pointerId)) return;
      const { left, width } = this.#area;
      const [start, stop] = this.#plot.layout.xaxis.range;
      this.#setEnd(start + (stop - start) * clamp((clientX - left) / width, 0, 1));
    });
    handle.addEventListener("keydown", (event) => {
      if (!(event.key in KEY_STEPS)) return;
      event.preventDefault();
      this.#setEnd(this.#end + (KEY_STEPS[event.key] * (last - first)) / 100);
    });
    this.#field.addEventListener("input", () => this.#shade());
    this.#plot.on("plotly_afterplot", () => this.#shade());
    this.#shade();
  }

  get #area() {
    return this.#plot.querySelector(".nsewdrag").getBoundingClientRect();
  }

  get #end() {
    const end = parseFloat(this.#field.value || this.#field.dataset.proposed);
    return Number.isNaN(end) ? this.#preview.span[0] : end;
  }

  #setEnd(time) {
    const [start, stop] = this.#plot.layout.xaxis.range;
    const decimals = clamp(Math.ceil(2.5 - Math.log10(stop - start)), 0, 9);
    this.#field.value = clamp(Number(time.toFixed(decimals)), ...this.#preview.span);
    this.#field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  #shade() {
    const period = this.querySelector(".healthy-period");
    const [area, frame] = [this.#area, this.#plot.getBoundingClientRect()];
    const [start, stop] = this.#plot.layout.xaxis.range;
    const width = area.width * clamp((this.#end - start) / (stop - start), 0, 1);
    const box = { left: area.left - frame.left, top: area.top - frame.top, width, height: area.height };
    for (const [side, pixels] of Object.entries(box)) period.style[side] = `${pixels}px`;
    period.hidden = false;
    Object.assign(period.querySelector("[role=slider]"), { ariaValueNow: this.#end, ariaValueText: `${this.#end} s` });
  }
}

customElements.define("channel-preview", ChannelPreview);
