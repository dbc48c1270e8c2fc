// The controls of the section plane.

import { find } from "./dom.js";

/** @import { Model } from "./api.js" */
/** @import { Camera } from "./camera.js" */

export class SectionPanel {
  #axis = find("section-axis", HTMLSelectElement);
  #place = find("section-place", HTMLInputElement);
  #flip = find("section-flip", HTMLInputElement);
  /** @type {Model | null} */
  #model = null;
  /** Whether the side that is cut away is the positive one. */
  #cutsAbove = true;

  /**
   * @param {Camera} camera
   * @param {() => void} changed
   */
  constructor(camera, changed) {
    const update = () => {
      this.#label();
      changed();
    };
    this.#axis.addEventListener("change", () => {
      const axis = Number(this.#axis.value);
      this.#cutsAbove = camera.basis()[2][axis] >= 0;
      this.#flip.checked = false;
      this.#setRange();
      this.#place.valueAsNumber = this.#model?.center[axis] ?? 0;
      update();
    });
    this.#place.addEventListener("input", update);
    this.#flip.addEventListener("change", update);
  }

  /**
   * The plane stays where it is while that is within the new model.
   * @param {Model} model
   */
  show(model) {
    this.#model = model;
    find("section-section", HTMLElement).hidden = model.batches.every(({ kind }) => kind === "region");
    this.#setRange();
    this.#label();
  }

  /** The plane in the coordinates of the model's buffers, if it is on. */
  plane() {
    if (!this.#axis.value || !this.#model || find("section-section", HTMLElement).hidden) return null;
    const [axis, sign] = [Number(this.#axis.value), this.#cutsAbove === this.#flip.checked ? -1 : 1];
    // A hair into the material, so that a face in the plane does not flicker.
    const offset = sign * (this.#model.center[axis] - this.#place.valueAsNumber) + 1e-5 * this.#model.size[axis];
    return [...[0, 1, 2].map((each) => (each === axis ? sign : 0)), offset];
  }

  #setRange() {
    if (!this.#model) return;
    const axis = Number(this.#axis.value);
    const [middle, half] = [this.#model.center[axis], this.#model.size[axis] / 2];
    Object.assign(this.#place, { min: String(middle - half), max: String(middle + half) });
  }

  #label() {
    find("section-controls", HTMLElement).hidden = !this.#axis.value;
    const place = Number(this.#place.valueAsNumber.toFixed(2));
    find("section-value", HTMLElement).textContent = `${"xyz"[Number(this.#axis.value)]} = ${place} mm`;
  }
}
