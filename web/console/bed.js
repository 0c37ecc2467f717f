// One bed and one patient: volumes, waveforms, the flowsheet and trends.
import { badge, empty, fill, h, shown, table } from '../shared/dom.js';
import { showTrends } from '../shared/trends.js';
import { VolumePlot } from '../shared/volumes.js';
import { WaveformPlot, classOf, grades } from '../shared/waveform.js';
import { query, request } from './api.js';
import { flowsheet } from './flowsheet.js';
import { notice, reasonOf } from './page.js';
import { addressOf, card, counted, identifierOf, link, nameOf } from './parts.js';

/**
 * @typedef {import('./parts.js').Patient} Patient
 * @typedef {import('../shared/volumes.js').Volumes & import('../shared/trends.js').Trends & {live: boolean,
 *   test_data: boolean, patient: Patient | null, why_no_patient: string | null, why_no_limits: string | null,
 *   left_out: number}} Breaths
 * @typedef {import('../shared/waveform.js').Waveform & {now: number, patient: Patient | null}} Waveform
 * @typedef {{patient: Patient | null, entries: import('../shared/volumes.js').ManualEntry[], problem: string | null}} Manual
 */

/** @param {{patient: Patient | null} | null} reply */
const whose = (reply) => (reply?.patient ? identifierOf(reply.patient) : '');

class BedView {
  /** @type {Breaths | null} */
  data = null;
  /** @type {Manual | null} */
  manual = null;
  manualDue = 0;
  trendsShown = '';
  patient = h('p', { class: 'patient' });
  notes = h('div');
  breath = h('section', { class: 'card', hidden: true });
  live = h('section', { class: 'card', hidden: true });
  sheet = h('div', { class: 'flowsheet' });
  trends = h('div');

  /** @param {import('./page.js').Page} page */
  constructor(page) {
    this.page = page;
    this.id = page.parameters.get('id') ?? '';
    this.path = `/beds/${encodeURIComponent(this.id)}`;
    const [from, until, last] = ['from', 'until', 'last'].map((name) => page.parameters.get(name));
    this.fixed = until !== null;
    this.fitted = !this.fixed && last === null;
    this.period = query({ from, until, last });
    this.volumes = new VolumePlot(page.scale, (time) => this.openBreath(time));
    const lengths = ['15min', '1h', '4h', '12h', '24h'].map((length) => h('button', {
      'aria-pressed': String(!from && length === last),
      click: () => location.assign(addressOf('bed', { id: this.id, last: length, until })),
    }, length.replace(/\d+/, '$& ')));
    page.lay(`Bed ${this.id}`, h('div', { class: 'buttons', role: 'group', 'aria-label': 'Period' },
      this.fixed && link('Back to the present', 'bed', { id: this.id }), lengths),
    this.patient, this.notes, card('Inspired volume of each breath', this.volumes.element), this.breath, this.live,
    card('Flowsheet', this.sheet), card('Trends', this.trends));
    page.follow(`${this.path}/breaths${this.period}`, 5e3, (/** @type {Breaths} */ data) => this.show(data));
  }

  /** @param {Breaths} data */
  show(data) {
    if (!this.data && data.live && !this.fixed) {
      this.followLive();
    }
    if (whose(data) !== whose(this.data)) {
      this.breath.hidden = true;
      this.manualDue = 0;
    }
    // Until a length is chosen, a short stay fills the plot.
    this.data = { ...data, from: this.fitted ? Math.min(data.breaths.t[0] ?? data.from, data.until - 60e3) : data.from };
    this.draw(this.data);
    if (Date.now() >= this.manualDue) {
      this.manualDue = Date.now() + 60e3;
      this.fetchManualEntries();
    }
  }

  // Apart from the rest, so that a slow FHIR server holds nothing up.
  async fetchManualEntries() {
    this.manual = await request('GET', `${this.path}/manual-entries${this.period}`, { background: true })
      .catch((error) => ({ patient: this.data?.patient, entries: [], problem: reasonOf(error) }));
    if (this.page.open && this.data) {
      this.draw(this.data);
    }
  }

  /** @param {Breaths} data */
  draw(data) {
    const { scale } = this.page;
    const manual = whose(this.manual) === whose(data) ? this.manual : null;
    const entries = manual?.entries ?? [];
    fill(this.patient, data.patient ? [h('strong', {}, nameOf(data.patient)), ` ${whose(data)} `] : 'No patient ',
      data.test_data && badge('Test data'), ' ', !data.live && badge('Recording'),
      h('span', { class: 'hint' }, ` ${scale.full(data.from)} to ${scale.full(data.until)}`));
    fill(this.notes, [
      data.why_no_patient && `These breaths are not charted: ${data.why_no_patient}.`,
      data.patient && data.why_no_limits && `No volume limits: ${data.why_no_limits}.`,
      data.left_out > 0 && `${counted(data.left_out, 'breath')} of this period belong to someone else or to no one, and are not shown.`,
      data.trends.some((row) => 'leak_l_min' in row.values) && 'Where a leak is shown, inspired volumes are corrected for it.',
      data.breaths.t.length === 0 && 'There is no breath in this period. Breaths appear when their window closes.',
      manual?.problem && `Manual entries may be missing: ${manual.problem}.`,
    ].map((text) => text && notice(text)));
    this.volumes.show(data, entries);
    const version = JSON.stringify([whose(data), data.trends.length, data.trends.at(-1)?.until, entries]);
    if (version !== this.trendsShown) {
      this.trendsShown = version;
      fill(this.sheet, flowsheet(this.id, data, entries, scale));
      // After the volumes have been painted, which are what the user waits for.
      requestAnimationFrame(() => setTimeout(() => this.page.open && showTrends(this.trends, data, scale)));
    }
  }

  /** @param {number} time */
  async openBreath(time) {
    const { scale } = this.page;
    const title = h('h2', {}, `Waveform at ${scale.full(time)}`);
    fill(this.breath, title, empty('Reading the waveform…'));
    this.breath.hidden = false;
    /** @type {Waveform | string} */
    const waveform = await request('GET', `${this.path}/waveform${query({ at: new Date(time).toISOString() })}`)
      .catch(reasonOf);
    if (!title.isConnected) {
      return;
    }
    if (typeof waveform === 'string' || waveform.t.length === 0 || whose(waveform) !== whose(this.data)) {
      fill(this.breath, title, notice(typeof waveform === 'string' ? waveform : 'This waveform is no longer kept.', 'bad'));
      return;
    }
    const plot = new WaveformPlot(scale);
    fill(this.breath, title, plot.element, table('Breaths of the waveform',
      ['Start', 'Class', 'Volume class', '#To x0, s', '#In, mL', '#Out, mL', '#Fused, mL', '#Without leak, mL',
        '#Peak, cmH₂O', '#PEEP, cmH₂O'],
      waveform.breaths.map((breath) => [h(breath.t === time ? 'strong' : 'span', {}, scale.clock(breath.t)),
        classOf(breath) || 'ordinary', breath.tvv === null ? '–' : grades[breath.tvv], shown((breath.x0 - breath.t) / 1e3, 2),
        shown(breath.tvi_ml), shown(breath.tve_ml), shown(breath.tvi_fused_ml), shown(breath.tvi_corrected_ml),
        shown(breath.pip_cmh2o, 1), shown(breath.peep_cmh2o, 1)])));
    plot.show({ ...waveform, focus: time });
    this.breath.scrollIntoView({ block: 'nearest' });
  }

  followLive() {
    const plot = new WaveformPlot(this.page.scale);
    const silent = empty('The ventilator has sent nothing in the last 20 seconds.');
    fill(this.live, h('h2', {}, 'Live waveform'), plot.element, silent);
    this.live.hidden = false;
    this.page.follow(`${this.path}/live`, 1e3, (/** @type {Waveform} */ waveform) => {
      silent.hidden = waveform.t.length > 0;
      plot.element.hidden = !silent.hidden || whose(waveform) !== whose(this.data);
      if (!plot.element.hidden) {
        plot.show(waveform, [waveform.now - 20e3, waveform.now]);
      }
    });
  }
}

/** @param {import('./page.js').Page} page */
export const showBed = (page) => new BedView(page);
