// Each breath's inspired volume beside the manual entries, after Figure S7 of the ventMAP supplement.
import { fill, h } from './dom.js';
import { Plot, ink, rule, zoomByDragging } from './graph.js';

/**
 * @typedef {{pbw_kg: number, on_target_ml: number, mild_ml: number}} Limits
 * @typedef {{t: number, tvi_ml: number}} ManualEntry
 * @typedef {{from: number, until: number, limits: Limits | null,
 *   breaths: {t: number[], tvi_ml: number[], kind: number[]}}} Volumes
 */

export const FUSED = 4;
const kindNames = ['Breath', 'Mildly stacked breath', 'Moderately stacked breath', 'Severely stacked breath',
  'Fused breath'];

/** @param {CanvasRenderingContext2D} context @param {[number, number][]} corners */
function polygon(context, corners) {
  context.beginPath();
  corners.forEach(([x, y]) => context.lineTo(x, y));
  context.closePath();
  context.stroke();
  context.fill();
}

/** It draws every breath: nothing is thinned out. */
export class VolumePlot {
  /** @type {Volumes} */
  data = { from: 0, until: 1, limits: null, breaths: { t: [], tvi_ml: [], kind: [] } };
  /** @type {ManualEntry[]} */
  manual = [];
  /** @type {number | null} The time of the chosen breath. */
  chosen = null;

  /**
   * @param {import('./time.js').TimeScale} scale
   * @param {(time: number) => void} [open] Shows a breath's waveform.
   */
  constructor(scale, open) {
    this.scale = scale;
    this.open = open;
    this.plot = new Plot('tall', scale);
    this.legend = h('ul', { class: 'legend' });
    this.readout = h('p', { class: 'readout hint', 'aria-live': 'polite' },
      'Drag to zoom, and double-click to return.', open && ' Click a breath to see its waveform.');
    const step = (/** @type {string} */ text, /** @type {number} */ direction, /** @type {boolean} */ fused) =>
      h('button', { type: 'button', click: () => this.step(direction, fused) }, text);
    this.element = h('div', {}, this.legend, h('p', { class: 'axis' }, 'mL'), this.plot.element, h('div', { class: 'row screen' }, this.readout,
      open && h('div', { class: 'buttons' }, step('Previous fused', -1, true), step('Next fused', 1, true),
        step('Previous breath', -1, false), step('Next breath', 1, false))));
    this.plot.element.addEventListener('mousemove', (event) => this.describe(this.nearest(event)));
  }

  /** @param {Volumes} data @param {ManualEntry[]} manual */
  show(data, manual) {
    Object.assign(this, { data, manual });
    const { t, tvi_ml: volumes, kind } = data.breaths;
    const fused = kind.filter((each) => each === FUSED).length;
    const stacked = kind.filter((each) => each > 0).length - fused;
    const key = (/** @type {string} */ shape, /** @type {string} */ text) => h('li', { class: `key ${shape}` }, text);
    fill(this.legend, key('dot', `Breaths (${t.length - fused - stacked})`), key('cross', `Stacked (${stacked})`),
      key('triangle', `Fused breaths (${fused})`), key('diamond', `Manual entries (${manual.length})`),
      data.limits && [key('dashes', `On target up to ${Math.round(data.limits.on_target_ml)} mL`),
        key('dots', `Mild up to ${Math.round(data.limits.mild_ml)} mL`),
        h('li', { class: 'hint' }, `for ${data.limits.pbw_kg} kg predicted weight`)]);
    const top = [...volumes, ...manual.map((entry) => entry.tvi_ml)]
      .reduce((a, b) => Math.max(a, b), data.limits?.mild_ml ?? 100);
    const times = [data.from, data.until, ...manual.map((entry) => entry.t)];
    // dygraphs gets the corners alone, for its axes, since it would make an object of every breath.
    this.plot.draw(`Inspired volumes of ${t.length} breaths, with ${fused} fused and ${manual.length} manual entries`,
      [[Math.min(...times), 0], [Math.max(...times), top]], {
        plotter: (/** @type {{drawingContext: CanvasRenderingContext2D, dygraph: import('./graph.js').Graph}} */ e) =>
          this.paint(e.drawingContext, e.dygraph),
        valueRange: [0, top * 1.08],
        xRangePad: 8,
        interactionModel: zoomByDragging(),
        clickCallback: (event) => this.choose(this.nearest(event)),
      });
  }

  /** @param {CanvasRenderingContext2D} context @param {import('./graph.js').Graph} graph */
  paint(context, graph) {
    const { breaths: { t, tvi_ml: volumes, kind }, limits } = this.data;
    const area = graph.getArea();
    const place = this.placer(graph);
    const size = t.length > 3000 ? 2 : 3;
    /** @type {[number, number][]} */
    const fused = [];
    t.forEach((time, i) => {
      const [x, y] = place(time, volumes[i]);
      context.fillStyle = kind[i] === 0 ? ink.breath : ink.stacked;
      if (kind[i] === FUSED) {
        fused.push([x, y]);
      } else if (kind[i] === 0) {
        context.fillRect(x - size / 2, y - size / 2, size, size);
      } else {
        context.fillRect(x - size - 0.5, y - 0.75, 2 * size + 1, 1.5);
        context.fillRect(x - 0.75, y - size - 0.5, 1.5, 2 * size + 1);
      }
    });
    Object.assign(context, { fillStyle: ink.fused, strokeStyle: '#fff', lineWidth: 1 });
    const r = size + 2;
    fused.forEach(([x, y]) => polygon(context, [[x, y - r], [x + r, y + r - 1], [x - r, y + r - 1]]));
    this.plot.element.dataset.fusedDrawn = String(fused.filter(([x, y]) =>
      x >= area.x && x <= area.x + area.w && y >= area.y && y <= area.y + area.h).length);
    if (limits) {
      const [target, mild] = [limits.on_target_ml, limits.mild_ml].map((ml) => place(0, ml)[1]);
      rule(context, [area.x, target, area.x + area.w, target], ink.target, [7, 4]);
      rule(context, [area.x, mild, area.x + area.w, mild], ink.fused, [2, 3]);
    }
    Object.assign(context, { fillStyle: ink.manual, strokeStyle: '#fff', lineWidth: 4 });
    for (const [x, y] of this.manual.map((entry) => place(entry.t, entry.tvi_ml))) {
      polygon(context, [[x, y - 8], [x + 8, y], [x, y + 8], [x - 8, y]]);
    }
    const chosen = t.indexOf(this.chosen ?? NaN);
    if (chosen >= 0) {
      Object.assign(context, { strokeStyle: ink.text, lineWidth: 2 });
      context.beginPath();
      context.arc(...place(t[chosen], volumes[chosen]), 10, 0, 2 * Math.PI);
      context.stroke();
    }
  }

  /** @param {import('./graph.js').Graph} graph @returns {(time: number, ml: number) => [number, number]} */
  placer(graph) {
    const [[from, until], [low, high], area] = [graph.xAxisRange(), graph.yAxisRange(), graph.getArea()];
    return (time, ml) => [area.x + area.w * (time - from) / (until - from), area.y + area.h * (high - ml) / (high - low)];
  }

  /** The index of the breath under the pointer, or -1. @param {MouseEvent} event */
  nearest(event) {
    const { t, tvi_ml: volumes } = this.data.breaths;
    const box = this.plot.canvas.getBoundingClientRect();
    const place = this.plot.graph && this.placer(this.plot.graph);
    let [found, least] = [-1, 20];
    for (let i = 0; place && i < t.length; i++) {
      const [x, y] = place(t[i], volumes[i]);
      const distance = Math.hypot(x + box.left - event.clientX, y + box.top - event.clientY);
      [found, least] = distance < least ? [i, distance] : [found, least];
    }
    return found;
  }

  /** @param {number} index */
  describe(index) {
    const { breaths: { t, tvi_ml: volumes, kind }, limits } = this.data;
    if (index >= 0) {
      fill(this.readout, `${kindNames[kind[index]]} at ${this.scale.full(t[index])}: ${volumes[index]} mL`,
        limits && `, ${(volumes[index] / limits.pbw_kg).toFixed(1)} mL/kg`);
    }
  }

  /** @param {number} index */
  choose(index) {
    if (index >= 0 && this.open) {
      this.chosen = this.data.breaths.t[index];
      this.describe(index);
      this.plot.graph?.updateOptions({});
      this.open(this.chosen);
    }
  }

  /** @param {number} direction @param {boolean} fusedOnly */
  step(direction, fusedOnly) {
    const { t, kind } = this.data.breaths;
    const beyond = (/** @type {number} */ time, /** @type {number} */ i) =>
      (this.chosen === null || (time - this.chosen) * direction > 0) && (!fusedOnly || kind[i] === FUSED);
    this.choose(direction > 0 ? t.findIndex(beyond) : t.findLastIndex(beyond));
  }
}
