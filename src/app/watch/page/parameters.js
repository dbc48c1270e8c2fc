// A slider, menu, tick box or field for each `param`.

import { find, make } from "./dom.js";

/** @import { Parameter, State } from "./api.js" */
/** @typedef {{row: HTMLElement, show: (value: string) => void}} Control */

export class ParameterPanel {
  /** @type {Parameter[]} */
  #parameters = [];
  /** @type {Control[]} */
  #controls = [];
  /** @type {Record<string, string | null>} What has not been sent yet. */
  #pending = {};
  #building = false;
  #send;

  /** @param {(values: Record<string, string | null>) => void} send */
  constructor(send) {
    this.#send = send;
    find("reset", HTMLElement).addEventListener("click", () => {
      this.#pending = Object.fromEntries(this.#parameters.map(({ name }) => [name, null]));
      this.#flush();
    });
  }

  /**
   * Controls are made anew only when the declarations change, so that one is not taken from under the pointer.
   * @param {State} state
   */
  show({ parameters, building }) {
    const declared = (/** @type {Parameter[]} */ all) => JSON.stringify(all.map((one) => ({ ...one, value: "" })));
    const isNew = declared(parameters) !== declared(this.#parameters);
    if (isNew) {
      this.#controls = parameters.map((parameter) => this.#control(parameter));
      find("parameters", HTMLElement).replaceChildren(...this.#controls.map(({ row }) => row));
      find("parameters-section", HTMLElement).hidden = parameters.length === 0;
    }
    [this.#parameters, this.#building] = [parameters, building];
    if (!building) this.#flush();
    if (this.#building && !isNew) return;
    parameters.forEach((parameter, index) => {
      this.#controls[index].show(parameter.value);
      this.#controls[index].row.classList.toggle("changed", parameter.value !== parameter.default);
    });
  }

  #flush() {
    if (Object.keys(this.#pending).length === 0) return;
    this.#send(this.#pending);
    [this.#pending, this.#building] = [{}, true];
  }

  /**
   * @param {Parameter} parameter
   * @returns {Control}
   */
  #control(parameter) {
    const { name, kind, range, choices } = parameter;
    const id = `parameter-${name}`;
    // A new value cancels the build under way, so a drag waits for that, or it would never show a picture.
    const set = (/** @type {string} */ value, isDragged = false) => {
      this.#pending[name] = value;
      if (!(isDragged && this.#building)) this.#flush();
    };
    /** @type {(input: HTMLElement, ...below: HTMLElement[]) => HTMLElement} */
    const rowOf = (input, ...below) =>
      make("div", {}, make("div", { className: "row" }, make("label", { htmlFor: id }, name), input), ...below);

    if (choices) {
      const menu = make("select", { id }, ...choices.map((choice) => new Option(unquoted(choice), choice)));
      menu.addEventListener("change", () => set(menu.value));
      return { row: rowOf(menu), show: (value) => (menu.value = value) };
    }
    if (kind === "boolean") {
      const box = make("input", { id, type: "checkbox" });
      box.addEventListener("change", () => set(String(box.checked)));
      return { row: rowOf(box), show: (value) => (box.checked = value === "true") };
    }
    const field = make("input", kind === "number" ? { id, type: "number", step: "any" } : { id, type: "text" });
    field.addEventListener("change", () => {
      if (field.reportValidity()) set(kind === "text" ? quoted(field.value) : field.value || parameter.default);
    });
    if (!range) return { row: rowOf(field), show: (value) => (field.value = unquoted(value)) };

    const [min, max] = range.map(String);
    const step = String(stepFor(range, Number(parameter.default)));
    const slider = make("input", { type: "range", min, max, step, ariaLabel: `${name} slider` });
    Object.assign(field, { min, max });
    slider.addEventListener("input", () => set((field.value = slider.value), true));
    slider.addEventListener("change", () => set(slider.value));
    return { row: rowOf(field, slider), show: (value) => (field.value = slider.value = value) };
  }
}

/**
 * A declaration of whole numbers may be a count, so it moves by 1. Any other moves by a power of ten.
 * @param {[number, number]} range
 * @param {number} start
 */
function stepFor([low, high], start) {
  if ([low, high, start].every(Number.isInteger) && high - low > 1) return 1;
  return Number(`1e${Math.floor(Math.log10((high - low || 1) / 10))}`);
}

/** @param {string} text */
function quoted(text) {
  return `"${text.replace(/["\\]/g, "\\$&").replace(/[{}]/g, "$&$&")}"`;
}

/** @param {string} written */
function unquoted(written) {
  return written.startsWith('"') ? written.slice(1, -1).replace(/\\(["\\])|([{}])\2/g, "$1$2") : written;
}
