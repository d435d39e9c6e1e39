// <node-picker> ties a map to a form. A click goes to the field that last had the focus: a list
// (data-nodes) or one name (data-node). The attribute's value is the mark that its nodes get.
import { dataOf } from "../plot.js";
import { joinNames, splitNames } from "./names.js";

const FIELDS = "[data-nodes], [data-node]";

class NodePicker extends HTMLElement {
  #map;
  #positions;
  #field;

  async connectedCallback() {
    this.#map = await dataOf(this.querySelector("network-map"));
    this.#positions = new Map(this.#map.names.map((name, position) => [name, position]));
    this.addEventListener("focusin", ({ target }) => target.matches(FIELDS) && this.#aim(target));
    this.addEventListener("input", ({ target }) => target.matches(FIELDS) && this.#changed());
    this.addEventListener("change", ({ target }) => target.dataset.fills && this.#fill(target));
    this.addEventListener("nodepick", ({ detail }) => this.#pick(detail.node));
    this.addEventListener("newmap", ({ detail }) => this.#draw(detail));
    setTimeout(() => this.#changed()); // after the map's own first drawing, which has no marks
  }

  get #fields() {
    return [...this.querySelectorAll(FIELDS)].filter((field) => !field.closest("[hidden]"));
  }

  #changed() {
    const fields = this.#fields;
    if (!fields.includes(this.#field)) this.#aim(fields.find((field) => (field.required || field.dataset.node) && !field.value) ?? fields[0]);
    this.#draw(this.#map);
  }

  #aim(field) {
    this.#field?.classList.remove("picking");
    this.#field = field;
    field.classList.add("picking");
    const action = field.dataset.nodes ? "add it to, or take it from," : "put it in";
    this.querySelector("[data-picking]").textContent = `Click a node to ${action} “${field.labels[0].textContent}”.`;
  }

  #pick(node) {
    if (this.#field.dataset.node) return this.#set(this.#field, [node]);
    const names = splitNames(this.#field.value, this.#positions);
    this.#set(this.#field, names.includes(node) ? names.filter((name) => name !== node) : [...names, node]);
  }

  #fill(select) {
    const saved = JSON.parse(this.querySelector("#saved-sets").textContent)[select.selectedIndex - 1];
    if (saved) this.#set(document.getElementById(select.dataset.fills), saved.nodes);
    select.selectedIndex = 0;
  }

  #set(field, names) {
    field.value = joinNames(names);
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  #draw(map) {
    this.#map = map;
    const marks = { sensors: [], sources: [] };
    for (const field of this.#fields) {
      const known = splitNames(field.value, this.#positions).filter((name) => this.#positions.has(name));
      marks[field.dataset.nodes ?? field.dataset.node].push(...known.map((name) => this.#positions.get(name)));
    }
    const data = map.figure.data.map((trace) => (trace.meta in marks ? { ...trace, customdata: marks[trace.meta] } : trace));
    const marked = { ...map.marked, sensors: marks.sensors.length, sources: marks.sources.length };
    this.querySelector("network-map").show({ ...map, marked, figure: { ...map.figure, data } });
  }
}

customElements.define("node-picker", NodePicker);
