// What colours a result's map: the evidence for a source, or the disturbance as it spreads.
const FRAME_MS = 80;

function evidenceLayer(values) {
  return {
    values,
    low: 0,
    high: 100,
    colours: ["var(--scale-low)", "var(--scale-middle)", "var(--scale-high)"],
    ends: ["Evidence: weak", "strong"],
    describe: (node) => `<br>Relative evidence ${(values[node] / 100).toFixed(2)}`,
  };
}

function spreadLayer(values, { name, peak }) {
  const colours = ["var(--scale-negative)", "var(--scale-low)", "var(--source)"];
  return { values, low: -127, high: 127, colours, ends: [`${name}: −${peak}`, `+${peak}`] };
}

export class Colouring {
  #view;
  #data;
  #map;
  #source = 0;
  #frames;
  #playing = null;

  constructor(view, data) {
    this.#view = view;
    this.#data = data;
    this.#map = view.querySelector("network-map");
    this.#map.show(data.map, data.evidence.length ? evidenceLayer(data.evidence[0]) : null);
    if (view.querySelector(".player")) this.#connectPlayer();
  }

  showEvidence(source = this.#source) {
    this.#source = source;
    this.#pause();
    this.#press("evidence");
    return this.#map.colour(evidenceLayer(this.#data.evidence[source]));
  }

  #part(selector) {
    return this.#view.querySelector(selector);
  }

  #connectPlayer() {
    const { frames, times } = this.#data.states;
    this.#frames = Int8Array.from(atob(frames), (letter) => letter.charCodeAt(0));
    const slider = this.#part(".player input");
    slider.max = times.length - 1;
    slider.value = Math.max(0, this.#firstFrameWithEffect() - 1);
    this.#showTime();
    const showChosenFrame = () => {
      this.#pause();
      this.#showFrame();
    };
    slider.addEventListener("input", showChosenFrame);
    this.#part("[data-layer=spread]").addEventListener("click", () => this.#playing ?? this.#play());
    this.#part("[data-layer=evidence]").addEventListener("click", () => this.showEvidence());
    this.#part("[data-play]").addEventListener("click", () => (this.#playing ? this.#pause() : this.#play()));
  }

  #firstFrameWithEffect() {
    return Math.floor(this.#frames.findIndex((value) => Math.abs(value) > 3) / this.#data.map.names.length);
  }

  #press(layer) {
    for (const button of this.#view.querySelectorAll("[data-layer]")) {
      button.ariaPressed = String(button.dataset.layer === layer);
    }
  }

  #showTime() {
    const slider = this.#part(".player input");
    const time = `${this.#data.states.times[slider.value].toFixed(2)} s`;
    this.#part(".player span").textContent = slider.ariaValueText = time;
  }

  #showFrame() {
    const size = this.#data.map.names.length;
    const start = size * this.#part(".player input").valueAsNumber;
    this.#press("spread");
    this.#showTime();
    return this.#map.colour(spreadLayer(this.#frames.subarray(start, start + size), this.#data.states));
  }

  async #play() {
    const run = (this.#playing = Symbol("run"));
    const slider = this.#part(".player input");
    this.#part("[data-play]").textContent = "Pause";
    if (slider.value === slider.max) slider.value = 0;
    while (this.#playing === run) {
      const pace = new Promise((resolve) => setTimeout(resolve, FRAME_MS));
      slider.stepUp();
      await this.#showFrame();
      if (slider.value === slider.max) this.#pause();
      await pace;
      await new Promise(requestAnimationFrame);
    }
  }

  #pause() {
    if (!this.#playing) return;
    this.#playing = null;
    this.#part("[data-play]").textContent = "Play";
  }
}
