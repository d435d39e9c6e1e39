// <force-rows> adds rows to a Django formset from its <template>, and marks rows as deleted.
class ForceRows extends HTMLElement {
  connectedCallback() {
    this.addEventListener("click", ({ target }) => {
      if (target.matches("[data-add]")) this.#add();
      if (target.matches("[data-remove]")) this.#remove(target.closest("fieldset"));
    });
  }

  #add() {
    const total = this.querySelector("[name$=TOTAL_FORMS]");
    const template = this.querySelector("template");
    template.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll("__prefix__", total.value++));
    template.previousElementSibling.querySelector("[data-node]").focus();
  }

  #remove(row) {
    row.hidden = true;
    row.querySelector("[name$=DELETE]").value = "on";
    row.querySelector("[data-node]").dispatchEvent(new Event("input", { bubbles: true }));
    this.querySelector("[data-add]").focus();
  }
}

customElements.define("force-rows", ForceRows);
