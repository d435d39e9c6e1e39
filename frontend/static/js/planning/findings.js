// <live-findings src="…"> checks the form's sensors whenever they change, and at first unless it
// is `settled`. One request runs at a time, and the last change always gets its answer.
const PAUSE_MS = 200;

class LiveFindings extends HTMLElement {
  #field;
  #timer;
  #asking = false;

  connectedCallback() {
    this.#field = document.querySelector("[data-nodes]");
    this.#field.addEventListener("input", () => {
      this.ariaBusy = "true";
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#refresh(), PAUSE_MS);
    });
    if (this.#field.value && !this.hasAttribute("settled")) this.#refresh();
  }

  async #refresh() {
    if (this.#asking) return;
    const asked = this.#field.value;
    this.#asking = true;
    const answer = await this.#ask().catch(() => null);
    this.#asking = false;
    if (this.#field.value !== asked) return this.#refresh();
    this.ariaBusy = null;
    this.#field.form.querySelector(".field-errors")?.remove();
    this.#field.ariaInvalid = null;
    this.innerHTML = answer?.html ?? `<div class="notice error">The server did not answer. Reload the page.</div>`;
    if (answer) this.dispatchEvent(new CustomEvent("newmap", { bubbles: true, detail: answer.map }));
  }

  async #ask() {
    const response = await fetch(this.getAttribute("src"), { method: "POST", body: new FormData(this.#field.form) });
    return response.json();
  }
}

customElements.define("live-findings", LiveFindings);
