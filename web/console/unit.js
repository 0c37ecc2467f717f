// Every bed, with what needs attention first.
import { badge, empty, fill, h, shown, table } from '../shared/dom.js';
import { ago } from '../shared/time.js';
import { groupTables } from './group.js';
import { notice } from './page.js';
import { counted, identifierOf, link, nameOf } from './parts.js';

/**
 * @typedef {{id: string, source: string, state: string, test_data: boolean, last_breath: string | null,
 *   patient: import('./parts.js').Patient | null, why_no_patient: string | null, attention: string[],
 *   limits: import('../shared/volumes.js').Limits | null, relay: import('./group.js').Relay | null,
 *   recent: {tvi_ml: number, tvi_ml_kg: number | null, largest_tvi_ml: number, double_triggers: number,
 *     asynchrony_index: number, corrected: boolean} | null}} Bed
 * @typedef {{time: string, attention: string[], hubs: import('./group.js').Hub[], beds: Bed[]}} Unit
 */

/** @param {Bed} bed */
const isAboveTarget = ({ recent, limits }) => Boolean(recent && limits && recent.tvi_ml > limits.on_target_ml);

/** @param {Bed} bed */
const rankOf = (bed) => (bed.attention.length > 0 ? 2 : Number(isAboveTarget(bed) || Boolean(bed.recent?.double_triggers)));

/** @param {Bed} bed @param {number} now @param {import('../shared/time.js').TimeScale} scale */
function cellsOf(bed, now, scale) {
  const { patient, recent, limits, last_breath: last } = bed;
  const lastBreath = bed.source === 'replay' ? last && [scale.clock(last), h('small', {}, `recorded ${scale.full(last).slice(0, 10)}`)]
    : last && ago(now - Date.parse(last));
  const failing = bed.attention.length > 0 || bed.state === 'failed' ? 'bad' : '';
  return [
    [link(bed.id, 'bed', { id: bed.id }), bed.test_data && h('small', {}, 'test data')],
    [patient ? [nameOf(patient), h(nameOf(patient) ? 'small' : 'span', {}, identifierOf(patient))]
      : h('span', { class: 'hint' }, bed.why_no_patient),
    bed.attention.map((line) => h('small', { class: 'attention' }, line.replaceAll(/\d{4}-[\d-]+T[\d:]+Z/g, (time) => scale.full(time))))].flat(),
    [badge(bed.state, ['receiving', 'replaying'].includes(bed.state) ? 'good' : bed.state === 'ended' ? '' : failing),
      h('small', {}, bed.source)],
    lastBreath ?? '–',
    [isAboveTarget(bed) ? badge(`${recent?.tvi_ml} above target`, 'warn') : shown(recent?.tvi_ml),
      Boolean(recent?.tvi_ml_kg) && h('small', {}, `${shown(recent?.tvi_ml_kg, 1)} mL/kg`),
      Boolean(recent?.corrected) && h('small', {}, 'corrected for a leak')],
    recent && limits && recent.largest_tvi_ml > limits.mild_ml ? badge(shown(recent.largest_tvi_ml), 'warn')
      : shown(recent?.largest_tvi_ml),
    shown(recent?.double_triggers),
    shown(recent?.asynchrony_index, 1),
  ];
}

/** @param {import('./page.js').Page} page */
export function showUnit(page) {
  const [summary, notices, beds] = [h('span', { class: 'hint' }), h('div'), h('section', { class: 'card unit' })];
  const group = h('div');
  page.lay('Unit', summary, notices, beds, h('p', { class: 'hint' },
    'Volumes and asynchrony are of the last five minutes of closed windows. Largest is marked above the mild limit.'),
  group);
  page.follow('/beds', 3e3, (/** @type {Unit} */ unit) => {
    const ordered = unit.beds.toSorted((a, b) => rankOf(b) - rankOf(a));
    fill(summary, `${counted(ordered.length, 'bed')}, ${ordered.filter((bed) => rankOf(bed) === 2).length} with a fault`
      + ` · as of ${page.scale.clock(unit.time)}`);
    fill(notices, unit.attention.map((line) => notice(line)));
    fill(beds, ordered.length === 0 ? empty('The gateway has not reported on any bed yet.') : table('Beds',
      ['Bed', 'Patient', 'Link', 'Last breath', '#Tidal volume, mL', '#Largest, mL', '#Double triggers', '#Asynchrony, %'],
      ordered.map((bed) => cellsOf(bed, Date.parse(unit.time), page.scale))));
    fill(group, groupTables(unit.hubs, unit.beds));
  });
}
