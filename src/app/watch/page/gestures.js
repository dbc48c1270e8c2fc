// Turns the mouse, the wheel and fingers into camera moves, hovers and clicks.

/** @import { Camera } from "./camera.js" */

/** A press that travels fewer pixels than this is a click. */
const CLICK_TRAVEL = 4;

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Camera} camera
 * @param {{moved: () => void, hovered: (at: PointerEvent | null) => void, clicked: (at: PointerEvent) => void}} on
 */
export function followGestures(canvas, camera, on) {
  /** @type {Map<number, {x: number, y: number}>} */
  const pressed = new Map();
  let travel = 0;

  /** @type {(factor: number, x: number, y: number) => void} */
  const zoomAt = (factor, x, y) => camera.zoom(factor, x - canvas.clientWidth / 2, y - canvas.clientHeight / 2);

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    if (pressed.size === 0) travel = 0;
    pressed.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
  });

  canvas.addEventListener("pointermove", (event) => {
    const from = pressed.get(event.pointerId);
    if (!from) return on.hovered(event);
    const to = { x: event.offsetX, y: event.offsetY };
    const [right, down] = [to.x - from.x, to.y - from.y];
    const other = [...pressed.values()].find((finger) => finger !== from);
    pressed.set(event.pointerId, to);
    travel += Math.hypot(right, down);
    if (travel < CLICK_TRAVEL) return;
    if (other) {
      const [before, after] = [from, to].map(({ x, y }) => Math.max(1, Math.hypot(x - other.x, y - other.y)));
      camera.pan(right / 2, down / 2);
      zoomAt(after / before, (to.x + other.x) / 2, (to.y + other.y) / 2);
    } else if (event.buttons === 1 && !event.shiftKey) {
      camera.orbit(right, down);
    } else {
      camera.pan(right, down);
    }
    on.moved();
  });

  canvas.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && travel < CLICK_TRAVEL && event.button === 0) on.clicked(event);
  });
  canvas.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => on.hovered(null));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());

  const onWheel = (/** @type {WheelEvent} */ event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    // A pinch on a touchpad arrives as a slow wheel with Ctrl held.
    zoomAt(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.0015)), event.offsetX, event.offsetY);
    on.moved();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
}
