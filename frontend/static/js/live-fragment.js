// <live-fragment src="…" every="2"> replaces its content with what `src` returns, every 2 s.
// The server answers 204 when there is nothing more to watch, and the whole page reloads.
const LONGEST_WAIT_S = 30;

class LiveFragment extends HTMLElement {
  #timer;
  #shown;
  #failures = 0;

  connectedCallback() {
    this.#schedule();
  }

  disconnectedCallback() {
    clearTimeout(this.#timer);
  }

  #schedule() {
    const every = Number(this.getAttribute("every") ?? 2);
    const wait = Math.max(every, Math.min(every * 2 ** this.#failures, LONGEST_WAIT_S));
    this.#timer = setTimeout(() => this.#tick(), 1000 * wait);
  }

  async #tick() {
    try {
      if (!document.hidden) await this.#refresh();
      this.#failures = 0;
    } catch {
      this.#failures += 1;
    }
    this.toggleAttribute("stale", this.#failures > 1);
    if (this.isConnected) this.#schedule();
  }

  async #refresh() {
    const response = await fetch(this.getAttribute("src"), { cache: "no-store" });
    const gone = response.redirected || [403, 404].includes(response.status);
    if (response.status === 204 || gone) return location.reload();
    if (!response.ok) throw new Error(response.statusText);
    const html = await response.text();
    if (html !== this.#shown) this.#show(html);
  }

  #show(html) {
    const focusable = () => [...this.querySelectorAll("a, button, input, select, summary")];
    const focused = focusable().indexOf(document.activeElement);
    this.innerHTML = this.#shown = html;
    focusable()[focused]?.focus({ preventScroll: true });
  }
}

customElements.define("live-fragment", LiveFragment);
