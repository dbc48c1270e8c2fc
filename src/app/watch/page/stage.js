// The picture and what steers it. The camera frames the first model, and then moves only when the user moves it.

import { Camera, VIEWS } from "./camera.js";
import { find, make } from "./dom.js";
import { followGestures } from "./gestures.js";
import { Renderer } from "./renderer.js";
import { SectionPanel } from "./section.js";

/** @import { Measurement, Model, State } from "./api.js" */

export class Stage {
  #canvas = find("view", HTMLCanvasElement);
  #edges = find("edges", HTMLInputElement);
  #measuring = find("measuring", HTMLInputElement);
  #camera = new Camera();
  #renderer = new Renderer(this.#canvas);
  #section = new SectionPanel(this.#camera, () => this.#redraw());
  #chosen = 0;
  #measuredFrom = 0;
  /** @type {Measurement | null} */
  #measurement = null;
  /** @type {State["places"]} */
  #marks = [];
  #hovered = 0;
  /** @type {PointerEvent | null} */
  #pointer = null;
  #isDrawDue = false;

  /** @param {(id: number, from: number) => void} picked Hears the ids of what was clicked and of what to measure from, or 0. */
  constructor(picked) {
    followGestures(this.#canvas, this.#camera, {
      moved: () => this.#redraw(),
      hovered: (at) => this.#hover(at),
      clicked: (at) => {
        const id = this.#idAt(at);
        const measures = (at.shiftKey || this.#measuring.checked) && id !== 0 && id !== this.#chosen;
        [this.#measuredFrom, this.#chosen] = [measures ? this.#chosen : 0, id];
        this.showMeasurement(null);
        picked(id, this.#measuredFrom);
      },
    });
    const views = Object.keys(VIEWS).map((name, index) =>
      make("button", { title: `Key ${index + 1}`, onclick: () => this.#look(VIEWS[name]) }, name),
    );
    const fit = find("fit", HTMLElement);
    find("views", HTMLElement).append(...views);
    fit.addEventListener("click", () => this.#look(this.#camera.heading));
    document.addEventListener("keydown", ({ key, target, ctrlKey, metaKey, altKey }) => {
      const isTyping = target instanceof HTMLElement && target.matches("select, [type=text], [type=number]");
      const control = key === "f" ? fit : key === "m" ? this.#measuring : views[Number(key) - 1];
      if (!(isTyping || ctrlKey || metaKey || altKey)) control?.click();
    });
    this.#edges.addEventListener("change", () => this.#redraw());
    new ResizeObserver(() => this.#redraw()).observe(this.#canvas);
    this.#canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    this.#canvas.addEventListener("webglcontextrestored", () => location.reload());
  }

  /** @param {Model} model */
  show(model) {
    const before = this.#renderer.model;
    this.#renderer.load(model);
    this.#section.show(model);
    this.#chosen = this.#measuredFrom = this.#hovered = 0;
    this.#measurement = null;
    if (!before || before.isImage) {
      this.#camera.heading = model.size[2] > 0 ? VIEWS.iso : VIEWS.top;
      this.#camera.fit(model, this.#canvas);
    }
    this.#draw();
  }

  /** @param {Measurement | null} measurement */
  showMeasurement(measurement) {
    this.#measurement = measurement;
    this.#redraw();
  }

  /** @param {State["places"]} places Of what went wrong. */
  mark(places) {
    this.#marks = places;
    this.#redraw();
  }

  /** @param {[number, number]} heading */
  #look(heading) {
    this.#camera.heading = heading;
    if (this.#renderer.model) this.#camera.fit(this.#renderer.model, this.#canvas);
    this.#redraw();
  }

  #looks() {
    const [camera, edges, section] = [this.#camera, this.#edges.checked, this.#section.plane()];
    return { camera, edges, section, chosen: this.#chosen, measuredFrom: this.#measuredFrom, hovered: this.#hovered };
  }

  /** @param {PointerEvent | null} at */
  #idAt(at) {
    return at ? this.#renderer.pick(this.#looks(), at.offsetX, at.offsetY) : 0;
  }

  /**
   * Looks under the pointer once it rests, since that stalls the graphics card.
   * @param {PointerEvent | null} at
   */
  #hover(at) {
    this.#pointer = at;
    setTimeout(() => {
      const id = this.#pointer === at ? this.#idAt(at) : this.#hovered;
      if (id !== this.#hovered) this.#redraw();
      this.#hovered = id;
    }, 30);
  }

  #redraw() {
    if (!this.#isDrawDue) requestAnimationFrame(() => this.#draw());
    this.#isDrawDue = true;
  }

  /** The line between the closest points of two picks, with its length. */
  #drawRuler() {
    const ruler = find("ruler", SVGElement);
    ruler.setAttribute("visibility", this.#measurement ? "visible" : "hidden");
    if (!this.#measurement) return;
    const [from, to] = this.#measurement.ends.map((end) => this.#camera.pixelOf(end, this.#canvas));
    const places = [
      { x1: from.x, y1: from.y, x2: to.x, y2: to.y },
      { cx: from.x, cy: from.y },
      { cx: to.x, cy: to.y },
      { x: (from.x + to.x) / 2 + 8, y: (from.y + to.y) / 2 - 8 },
    ];
    places.forEach((place, index) => {
      for (const [name, value] of Object.entries(place)) ruler.children[index].setAttribute(name, String(value));
    });
    ruler.children[3].textContent = this.#measurement.facts[0][1];
  }

  #drawMarks() {
    const marks = find("marks", SVGElement);
    const rings = (this.#renderer.model ? this.#marks : []).map((place) => {
      const { x, y } = this.#camera.pixelOf(place, this.#canvas);
      const ring = document.createElementNS(marks.namespaceURI, "circle");
      for (const [name, value] of Object.entries({ cx: x, cy: y, r: 12 })) ring.setAttribute(name, String(value));
      return ring;
    });
    marks.replaceChildren(...rings);
  }

  #draw() {
    this.#isDrawDue = false;
    this.#renderer.draw(this.#looks());
    this.#drawRuler();
    this.#drawMarks();
    const [right, up] = this.#camera.basis();
    find("axes", SVGElement).querySelectorAll("g").forEach(({ children: [line, label] }, axis) => {
      line.setAttribute("x2", String(32 * right[axis]));
      line.setAttribute("y2", String(-32 * up[axis]));
      label.setAttribute("transform", `translate(${42 * right[axis]} ${-42 * up[axis]})`);
      label.setAttribute("opacity", String(Math.min(1, 4 * Math.hypot(right[axis], up[axis]))));
    });
  }
}
