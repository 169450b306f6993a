import { box, button } from "./dom.js";
import { extent } from "./numbers.js";

const marginPx = 34;
const deepestZoom = 400;

/** The part of a drawing that is in view. It follows dragging, Ctrl with the wheel, the keys and its own buttons. */
export class Viewport {
  /** The middle of the view, in shares of the whole drawing. */
  #centre = [0.5, 0.5];
  #zoom = 1;
  #frame = 0;
  #element;
  #ranges;
  #keepsShape;
  #onChange;

  /**
   * @param {HTMLElement} element
   * @param {number[][]} points
   * @param {boolean} keepsShape Whether both axes must have one scale, as on a map.
   * @param {() => void} onChange
   */
  constructor(element, points, keepsShape, onChange) {
    this.#element = element;
    this.#ranges = [0, 1].map((axis) => extent(points.map((point) => point[axis])));
    this.#keepsShape = keepsShape;
    this.#onChange = onChange;
    this.buttons = box(
      "buttons",
      button("+", () => this.#zoomBy(1.6), { ariaLabel: "Zoom in" }),
      button("−", () => this.#zoomBy(1 / 1.6), { ariaLabel: "Zoom out" }),
      button("Fit", () => this.#zoomBy(0)),
    );
    element.tabIndex = 0;
    element.onkeydown = (event) => this.#press(event);
    element.onpointerdown = (event) => this.#drag(event);
    element.addEventListener("wheel", (event) => this.#roll(event), { capture: true, passive: false });
    new ResizeObserver(() => this.#changed()).observe(element);
  }

  /** For x and y, the ends of what is in view. */
  window() {
    const size = this.#size();
    return this.unitsPerPixel().map((units, axis) => {
      const [low, high] = this.#ranges[axis];
      const middle = low + (high - low) * this.#centre[axis];
      return { min: middle - (units * size[axis]) / 2, max: middle + (units * size[axis]) / 2 };
    });
  }

  /**
   * @param {number[]} point
   * @param {number} zoom The least zoom to show it at.
   */
  goTo(point, zoom) {
    this.#centre = this.#ranges.map(([low, high], axis) => (point[axis] - low) / (high - low || 1));
    this.#zoom = Math.max(this.#zoom, zoom);
    this.#changed();
  }

  #size() {
    return [this.#element.clientWidth, this.#element.clientHeight];
  }

  unitsPerPixel() {
    const units = this.#size().map((pixels, axis) => {
      const [low, high] = this.#ranges[axis];
      return (high - low || 1) / Math.max(pixels - 2 * marginPx, 1) / this.#zoom;
    });
    return this.#keepsShape ? units.map(() => Math.max(...units)) : units;
  }

  /** @param {number[]} pixels */
  #moveBy(pixels) {
    this.#centre = this.unitsPerPixel().map((units, axis) => {
      const [low, high] = this.#ranges[axis];
      return Math.min(1, Math.max(0, this.#centre[axis] + (pixels[axis] * units) / (high - low || 1)));
    });
    this.#changed();
  }

  /**
   * @param {number} factor
   * @param {number[]} [anchor] The pixel that stays in place, from the middle.
   */
  #zoomBy(factor, anchor = [0, 0]) {
    const zoom = Math.min(deepestZoom, Math.max(1, this.#zoom * factor));
    this.#moveBy(anchor.map((pixels) => pixels * (1 - this.#zoom / zoom)));
    this.#zoom = zoom;
    if (zoom === 1) this.#centre = [0.5, 0.5];
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    /** @type {Record<string, (() => void) | undefined>} */
    const actions = {
      ArrowLeft: () => this.#moveBy([-80, 0]),
      ArrowRight: () => this.#moveBy([80, 0]),
      ArrowUp: () => this.#moveBy([0, -80]),
      ArrowDown: () => this.#moveBy([0, 80]),
      "+": () => this.#zoomBy(1.6),
      "=": () => this.#zoomBy(1.6),
      "-": () => this.#zoomBy(1 / 1.6),
      0: () => this.#zoomBy(0),
    };
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }

  /** @param {PointerEvent} start */
  #drag(start) {
    if (start.button !== 0 || !start.isPrimary) return;
    const dragging = new AbortController();
    const options = { signal: dragging.signal };
    let last = start;
    const follow = (/** @type {PointerEvent} */ event) => {
      if (event.pointerId !== start.pointerId) return;
      this.#moveBy([last.clientX - event.clientX, last.clientY - event.clientY]);
      last = event;
    };
    addEventListener("pointermove", follow, options);
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => dragging.abort(), options);
  }

  /** @param {WheelEvent} event */
  #roll(event) {
    // The plain wheel scrolls the page. A pinch on a touchpad arrives as the wheel with Ctrl.
    event.stopPropagation();
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const { x, y, width, height } = this.#element.getBoundingClientRect();
    const factor = Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 100);
    this.#zoomBy(factor, [event.clientX - x - width / 2, event.clientY - y - height / 2]);
  }

  #changed() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => {
      this.#element.style.touchAction = this.#zoom > 1 ? "none" : "pan-y";
      this.#onChange();
    });
  }
}
