// The last windows of a period in columns, with the manual entries in their row.
import { empty, h, shown, table, unitText } from '../shared/dom.js';
import { FUSED } from '../shared/volumes.js';
import { link } from './parts.js';

const COLUMNS = 9;

/**
 * @param {string} bed
 * @param {import('./bed.js').Breaths} data
 * @param {import('../shared/volumes.js').ManualEntry[]} manual
 * @param {import('../shared/time.js').TimeScale} scale
 */
export function flowsheet(bed, { trends, quantities, breaths }, manual, scale) {
  const windows = trends.slice(-COLUMNS);
  // A manual entry that is older than these gets a column of its own.
  const loose = manual.filter(({ t }) => !windows.some((each) => each.from <= t && t < each.until))
    .toSorted((a, b) => a.t - b.t).slice(-COLUMNS / 3);
  /** @type {import('../shared/trends.js').TrendRow[]} */
  const columns = [...windows, ...loose.map(({ t }) => ({ from: t, until: t + 1, values: {} }))]
    .sort((a, b) => b.from - a.from);
  if (columns.length === 0) {
    return empty('No window has closed in this period.');
  }
  /** @param {string} label @param {string} unit @param {(column: typeof columns[0]) => import('./parts.js').Child} cell */
  const row = (label, unit, cell) => [[`${label} `, h('small', {}, unitText(unit))], ...columns.map(cell)];
  /** @param {typeof columns[0]} column @param {string} view @param {string} text */
  const trace = (column, view, text) => windows.includes(column) && link(text, view, {
    [view === 'bed' ? 'id' : 'bed']: bed, from: new Date(column.from).toISOString(), until: new Date(column.until).toISOString() });
  return table('Flowsheet', ['Newest first', ...columns.map((column) => `#${scale.clock(column.from)}`)], [
    row('◆ Manual entry', 'mL', ({ from, until }) =>
      manual.filter(({ t }) => from <= t && t < until).map((entry) => entry.tvi_ml).join(', ') || '–'),
    row('▲ Largest fused volume', 'mL', ({ from, until }) => Math.max(0, ...breaths.tvi_ml.filter((_, i) =>
      breaths.kind[i] === FUSED && from <= breaths.t[i] && breaths.t[i] < until)) || '–'),
    ...quantities.filter(({ name }) => windows.some((each) => name in each.values)).map(({ name, label, unit, decimals }) =>
      row(label, unit, (column) => shown(column.values[name], decimals))),
    row('Made from', '', (column) => trace(column, 'bed', 'breaths')),
    row('Charted in', '', (column) => trace(column, 'messages', 'messages')),
  ]);
}
