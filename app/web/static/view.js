// A card that shows one request's answer, and keeps up with its inputs.

import { asCurl, call, Refusal } from "./api.js";
import { button, element } from "./dom.js";
import { showFaults } from "./fields.js";

// While a slider moves, an answer this young is worth waiting for. An older one is abandoned.
const PATIENCE_MS = 200;

export class View {
  #latest = 0;
  #flight = null;
  #timer = null;

  /**
   * `request` gives `{path, body}`. `draw` fills the output, and may return faults of some parts.
   * `locate` finds the input at a pointer. `delay` is for views too dear to follow each keystroke.
   */
  constructor(card, { request, draw, locate, delay = 0, settled = () => {} }) {
    Object.assign(this, { card, request, draw, locate, delay, settled });
    this.output = element("div", { class: "output" });
    this.messages = element("div", { class: "messages", role: "status" });
    const title = card.querySelector("h2");
    const label = { class: "copy", "aria-description": title.textContent };
    this.copy = button("Copy as curl", () => this.#copyCommand(), label);
    title.after(this.copy);
    (card.querySelector(".choices") ?? this.copy).after(this.output, this.messages);
  }

  refresh() {
    this.#latest += 1;
    this.card.setAttribute("aria-busy", "true");
    clearTimeout(this.#timer);
    const young = this.#flight ? this.#flight.since + PATIENCE_MS - performance.now() : 0;
    this.#timer = setTimeout(() => this.#ask(), Math.max(this.delay, young));
  }

  async #ask() {
    this.#flight?.stop.abort();
    const flight = { turn: this.#latest, since: performance.now(), stop: new AbortController() };
    this.#flight = flight;
    let faults, answer;
    try {
      const request = this.request();
      answer = await call(request, flight.stop.signal);
      if (this.#flight !== flight) return;
      this.card.classList.remove("failed");
      faults = this.draw(this.output, answer, request.body) ?? [];
    } catch (error) {
      if (this.#flight !== flight) return;
      // The last good figures would pass for those of the new inputs.
      this.card.classList.add("failed");
      [faults, answer] = [error instanceof Refusal ? error.faults : [{ detail: `${error}` }], null];
    }
    this.#flight = null;
    this.#report(faults, answer);
    this.settled(answer);
    if (flight.turn === this.#latest) this.card.removeAttribute("aria-busy");
    else this.refresh();
  }

  #report(faults, answer) {
    const placed = faults.slice(0, 20);
    for (const fault of placed) fault.input ??= this.locate(fault.pointer ?? "");
    showFaults(this, placed);
    const bodies = Array.isArray(answer) ? answer.map((line) => line.body) : [answer];
    const warnings = bodies.flatMap((body) => body?.warnings ?? []);
    const byCode = new Map(warnings.map(({ code, detail }) => [code, detail]));
    const lines = new Set(placed.map(describe));
    this.messages.replaceChildren(
      ...[...lines].map((text) => element("p", { class: "fault" }, text)),
      ...[...byCode.values()].map((text) => element("p", { class: "caveat" }, `Note: ${text}`)),
    );
  }

  async #copyCommand() {
    let command;
    try {
      command = asCurl(this.request());
      await navigator.clipboard.writeText(command);
      this.copy.textContent = "Copied";
    } catch {
      if (command) showCommand(command);
      else this.copy.textContent = "Mend the inputs";
    }
    setTimeout(() => (this.copy.textContent = "Copy as curl"), 1500);
  }
}

function describe({ input, pointer, detail, part }) {
  const name = input?.getAttribute("aria-label") ?? input?.labels[0].firstChild.textContent.trim();
  const line = input ? `See “${name}”.` : [pointer, detail].filter(Boolean).join(": ");
  return part ? `${part}: ${line}` : line;
}

function showCommand(command) {
  const dialog = document.querySelector("#command");
  dialog.querySelector("textarea").value = command;
  dialog.showModal();
  dialog.querySelector("textarea").select();
}
