// A parallel projection that orbits a point, with Z up. Angles are those of `geo build --view`.

/** @import { Model, Vector } from "./api.js" */

/** @type {Record<string, [number, number]>} */
export const VIEWS = {
  iso: [45, 35.264],
  top: [0, 90],
  front: [0, 0],
  right: [90, 0],
  bottom: [0, -90],
  back: [180, 0],
  left: [-90, 0],
};

const DEGREES_PER_PIXEL = 0.4;
const MARGIN = 1.2;

/** @type {(a: Vector, b: Vector) => number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector, b: Vector, times: number) => Vector} */
const added = (a, b, times) => [a[0] + b[0] * times, a[1] + b[1] * times, a[2] + b[2] * times];

export class Camera {
  heading = VIEWS.iso;
  /** @type {Vector} The point in the middle of the window. */
  target = [0, 0, 0];
  /** CSS pixels to a millimetre. */
  scale = 1;

  /**
   * The directions in the model that point right, up and toward the viewer.
   * @returns {[Vector, Vector, Vector]}
   */
  basis() {
    const [azimuth, elevation] = this.heading.map((angle) => (angle * Math.PI) / 180);
    const [sinA, cosA, sinE, cosE] = [Math.sin(azimuth), Math.cos(azimuth), Math.sin(elevation), Math.cos(elevation)];
    return [
      [cosA, sinA, 0],
      [-sinA * sinE, cosA * sinE, cosE],
      [sinA * cosE, -cosA * cosE, sinE],
    ];
  }

  /**
   * @param {number} right
   * @param {number} down
   */
  orbit(right, down) {
    const [azimuth, elevation] = this.heading;
    const raised = Math.max(-90, Math.min(90, elevation + down * DEGREES_PER_PIXEL));
    this.heading = [azimuth - right * DEGREES_PER_PIXEL, raised];
  }

  /**
   * Moves the picture by so many pixels.
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    const [across, up] = this.basis();
    this.target = added(added(this.target, across, -right / this.scale), up, down / this.scale);
  }

  /**
   * Magnifies about a pixel, measured from the middle of the window.
   * @param {number} factor
   * @param {number} right
   * @param {number} down
   */
  zoom(factor, right, down) {
    this.pan(-right, -down);
    this.scale = Math.max(1e-7, Math.min(1e7, this.scale * factor));
    this.pan(right, down);
  }

  /**
   * @param {Model} model
   * @param {HTMLElement} window
   */
  fit({ center, size }, { clientWidth, clientHeight }) {
    const [width, height] = this.basis().map(([x, y, z]) => dot([Math.abs(x), Math.abs(y), Math.abs(z)], size));
    this.target = center;
    this.scale = 1 / (MARGIN * Math.max(width / clientWidth, height / clientHeight) || 1);
  }

  /**
   * The pixel at which a point of the model is drawn.
   * @param {Vector} point
   * @param {HTMLElement} window
   */
  pixelOf(point, { clientWidth, clientHeight }) {
    const [right, up] = this.basis().map((way) => this.scale * dot(way, added(point, this.target, -1)));
    return { x: clientWidth / 2 + right, y: clientHeight / 2 - up };
  }

  /**
   * From a model's buffers to clip space, by columns. The whole model is always within the depth range.
   * @param {Model} model
   * @param {HTMLElement} window
   */
  projection({ center, size }, { clientWidth, clientHeight }) {
    const basis = this.basis();
    const scales = [(2 * this.scale) / clientWidth, (2 * this.scale) / clientHeight, -1 / (Math.hypot(...size) || 1)];
    const column = (/** @type {number} */ axis) => [...basis.map((way, row) => way[axis] * scales[row]), 0];
    const offset = added(center, this.target, -1);
    const shift = [dot(basis[0], offset) * scales[0], dot(basis[1], offset) * scales[1], 0, 1];
    return [...column(0), ...column(1), ...column(2), ...shift];
  }
}
