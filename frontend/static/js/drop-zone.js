// <drop-zone> lies under an invisible file input, which takes the drop, and lists its files.
function sizeInWords(bytes) {
  if (bytes < 1e3) return `${bytes} bytes`;
  return bytes < 1e6 ? `${Math.round(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

class DropZone extends HTMLElement {
  constructor() {
    super();
    this.addEventListener("change", () => this.listFiles());
    this.addEventListener("dragenter", () => this.classList.add("dragging"));
    for (const type of ["dragleave", "drop"]) {
      this.addEventListener(type, () => this.classList.remove("dragging"));
    }
  }

  connectedCallback() {
    this.listFiles();
  }

  listFiles() {
    const items = [...this.querySelector("input").files].map((file) => {
      const item = document.createElement("li");
      item.textContent = `${file.name} · ${sizeInWords(file.size)}`;
      return item;
    });
    this.querySelector("ul").replaceChildren(...items);
  }
}

customElements.define("drop-zone", DropZone);
