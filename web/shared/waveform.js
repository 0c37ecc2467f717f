// Flow above pressure, with each breath's start, x0, class and artifact.
import { h } from './dom.js';
import { Plot, caption, ink, rule } from './graph.js';

/**
 * @typedef {{t: number, x0: number, end: number, tvi_ml: number, tve_ml: number, tvi_fused_ml: number | null,
 *   pip_cmh2o: number | null, peep_cmh2o: number | null, artifact: string | null, dta: number, bsa: number,
 *   tvv: number | null, triggers: number, doubtful: boolean, tvi_corrected_ml: number | null}} Breath
 * @typedef {{t: number[], flow_l_min: number[], pressure_cmh2o: number[], breaths: Breath[], focus?: number}} Waveform
 */

export const grades = ['on target', 'mild', 'moderate', 'severe'];

/** Empty for an ordinary breath. @param {Breath} breath */
export function classOf(breath) {
  if (breath.artifact) {
    return `artifact: ${breath.artifact.replace('_', ' ')}`;
  }
  return [['', `${fusedName(breath)}, first`, 'further trigger'][breath.dta],
    breath.bsa > 0 && `stacked, ${grades[breath.bsa]}`, breath.doubtful && 'doubtful'].filter(Boolean).join('; ');
}

/** @param {Breath} breath */
const fusedName = ({ triggers }) => ['double trigger', 'triple trigger'][triggers - 2] ?? `${triggers} triggers`;

/** @param {Breath} breath */
function volumeOf({ tvi_ml: measured, tvi_fused_ml: fused, tvi_corrected_ml: corrected }) {
  return `${fused ? 'fused ' : ''}${corrected ?? fused ?? measured} mL${corrected === null ? '' : ', corrected'}`;
}

export class WaveformPlot {
  /** @param {import('./time.js').TimeScale} scale */
  constructor(scale) {
    this.flow = new Plot('short', scale);
    this.pressure = new Plot('short', scale);
    this.element = h('div', { class: 'waveform' }, h('p', { class: 'axis' }, 'Flow, L/min'), this.flow.element,
      h('p', { class: 'axis' }, 'Pressure, cmH₂O'), this.pressure.element);
  }

  /** @param {Waveform} waveform With at least one sample. @param {[number, number]} [span] */
  show(waveform, span) {
    const draw = (/** @type {Plot} */ plot, /** @type {string} */ name, /** @type {number[]} */ values) => {
      // A line is never drawn across missing data.
      const rows = waveform.t.flatMap((time, i) =>
        (time - waveform.t[i - 1] > 250 ? [[time - 1, NaN], [time, values[i]]] : [[time, values[i]]]));
      const [low, high] = values.reduce(([a, b], value) => [Math.min(a, value), Math.max(b, value)], [0, 1]);
      plot.draw(`${name} of ${waveform.breaths.length} breaths`, rows, {
        dateWindow: span ?? [waveform.t[0], waveform.t[waveform.t.length - 1]],
        valueRange: [low - (high - low) * 0.05, high + (high - low) * 0.3],
        underlayCallback: (context, area, graph) => markBreaths(context, area, graph, waveform, plot === this.flow),
      });
    };
    draw(this.flow, 'Flow', waveform.flow_l_min);
    draw(this.pressure, 'Pressure', waveform.pressure_cmh2o);
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {{x: number, y: number, w: number, h: number}} area
 * @param {import('./graph.js').Graph} graph
 * @param {Waveform} waveform
 * @param {boolean} isFlow
 */
function markBreaths(context, area, graph, { breaths, focus }, isFlow) {
  const x = (/** @type {number} */ time) => graph.toDomXCoord(time) ?? 0;
  const bottom = area.y + area.h;
  let focused = false;
  for (const breath of breaths) {
    focused = breath.t === focus || (focused && breath.dta === 2);
    if (focused || breath.artifact) {
      context.fillStyle = focused ? ink.focus : ink.artifact;
      context.fillRect(x(breath.t), area.y, x(breath.end) - x(breath.t), area.h);
    }
    rule(context, [x(breath.t), area.y, x(breath.t), bottom], '#b6c0ca', []);
    rule(context, [x(breath.x0), area.y + 16, x(breath.x0), bottom], '#8795a3', [3, 3]);
  }
  let free = 0;
  for (const breath of breaths) {
    const kind = breath.dta === 1 ? fusedName(breath) : breath.artifact?.replace('_', ' ') ?? classOf(breath);
    const text = isFlow ? volumeOf(breath) : kind;
    if (text && breath.dta !== 2 && x(breath.t) >= free) {
      caption(context, text, x(breath.t) + 4, area.y + 12, breath.dta ? ink.fused : ink.text);
      free = x(breath.t) + 6 * text.length;
    }
    if (isFlow && breath.x0 < breath.end) {
      caption(context, 'x0', x(breath.x0) - 16, bottom - 5, '#51606f');
    }
  }
}
