// The picture of the plane, with the start point that the visitor moves.
import { project } from "varineq";
import { byId, svg } from "../dom.js";
import { formatNumber, roundSize, roundTo } from "../numbers.js";
import { drawRuns, drawScene } from "../plane/drawing.js";
import { type Frame, HEIGHT, type Pixel, type Point, toPixel, toPoint, unitsPerPixel, WIDTH } from "../plane/frame.js";
import type { Scene } from "../plane/scene.js";
import type { Trace } from "../worker/messages.js";

const KEY_SHIFTS: Record<string, Pixel | undefined> = {
  ArrowLeft: [-10, 0],
  ArrowRight: [10, 0],
  ArrowUp: [0, -10],
  ArrowDown: [0, 10],
};

/** The start stays this far inside the picture, where it can be seized again. */
const MARGIN = 8;
const clamp = (value: number, size: number): number => Math.min(Math.max(value, MARGIN), size - MARGIN);

export class PlaneView {
  private scene?: Scene;
  private start: Pixel = [0, 0];
  private readonly backdrop = svg("g");
  private readonly trails = svg("g");
  private readonly handle = svg(
    "g",
    { class: "start", tabindex: 0, role: "application" },
    svg("circle", { class: "reach", r: 20 }),
    svg("circle", { class: "ring", r: 7 }),
  );
  /** The inner svg cuts the drawing off at the frame, however wide the card is. */
  private readonly picture = svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}` },
    svg("svg", { width: WIDTH, height: HEIGHT, "aria-hidden": "true" }, this.backdrop, this.trails),
    this.handle,
  );

  constructor(private readonly onMove: (start: Point) => void) {
    const { handle } = this;
    byId("plane").append(this.picture);
    handle.addEventListener("pointerdown", (event) => handle.setPointerCapture(event.pointerId));
    // Browsers ignore `touch-action` inside an svg, and would scroll the page instead.
    handle.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
    handle.addEventListener("pointermove", (event) => {
      if (!handle.hasPointerCapture(event.pointerId)) return;
      const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(
        this.picture.getScreenCTM()?.inverse(),
      );
      this.moveTo([x, y]);
    });
    handle.addEventListener("keydown", (event) => {
      const shift = KEY_SHIFTS[event.key];
      if (!shift) return;
      event.preventDefault();
      this.moveTo([this.start[0] + shift[0], this.start[1] + shift[1]]);
    });
  }

  get frame(): Frame | undefined {
    return this.scene?.frame;
  }

  /** A scene that `isBehind` the visitor's hand must not pull the start back. */
  show(scene: Scene | undefined, names: string[], isBehind: boolean): void {
    this.scene = scene;
    byId("plane-card").hidden = !scene;
    if (!scene) return;
    this.backdrop.replaceChildren(...drawScene(scene, names));
    if (!isBehind) this.place(scene.frame, scene.start);
  }

  /** A picture of an earlier text must not edit the present one. */
  lock(isLocked: boolean): void {
    byId("plane").inert = isLocked;
  }

  showRuns(runs: Trace[]): void {
    if (this.scene) this.trails.replaceChildren(...drawRuns(this.scene.frame, runs));
  }

  private place(frame: Frame, start: Point): void {
    this.start = toPixel(frame, start);
    this.handle.setAttribute("transform", `translate(${this.start})`);
    const where = start.map((value) => formatNumber(value)).join(", ");
    this.handle.setAttribute("aria-label", `Start point at ${where}. Arrow keys move it.`);
  }

  private moveTo([x, y]: Pixel): void {
    // A drag that began before the lock still has the pointer.
    if (!this.scene || byId("plane").inert) return;
    const { frame, set } = this.scene;
    const step = roundSize(unitsPerPixel(frame) / 4);
    const nearest = project(set, toPoint(frame, [clamp(x, WIDTH), clamp(y, HEIGHT)]));
    const start = Array.from(nearest, (value) => roundTo(value, step));
    this.place(frame, start);
    this.onMove(start);
  }
}
