/** The script of report.html. It draws the profile that the page holds. */
import type { Profile, Section } from '../../profile/format.js';
import { describeBytes, describePercent, describeTime, plural } from '../../profile/output/words.js';
import { byId, element } from '../elements.js';
import { Tabs } from '../tabs.js';
import { communicationView } from './communication-view.js';
import { SourceView } from './source-view.js';
import { blamePointView, blameView, codeView } from './time-views.js';

// The page and its profile were written together.
const profile = JSON.parse(byId('profile', HTMLElement).textContent) as Profile;
const tabs = new Tabs(byId('tabs', HTMLElement), () => {});
const source = new SourceView(profile.sources, () => tabs.select('source'));

function overview({ time: { totals }, communication: { totals: counts, coverage } }: Section): HTMLElement[] {
  const spent = Object.entries(totals);
  const stretches = spent.map(([activity, seconds]) => {
    const stretch = element('span', activity);
    stretch.style.flexGrow = String(seconds * 1000);
    return stretch;
  });
  const keys = spent.map(([activity, seconds]) =>
    element('span', '', element('i', activity), `${activity} ${describeTime(seconds)}`),
  );
  const sent = `${plural(counts.remoteOps, 'message')} · ${describeBytes(counts.bytes)} · coverage ${describePercent(100 * coverage)}`;
  return [
    element('div', 'spent', ...stretches),
    element('p', 'keys', ...keys, element('b', '', counts.remoteOps > 0 ? sent : '')),
  ];
}

function show(section: Section): void {
  const contents = {
    overview: overview(section),
    'blame-panel': blameView(section.time, source),
    'code-panel': codeView(section.time, source),
    'points-panel': blamePointView(section.time),
    'messages-panel': communicationView(section.communication, profile.locales, source),
    'source-panel': source.draw(section),
  };
  for (const [id, children] of Object.entries(contents)) byId(id, HTMLElement).replaceChildren(...children);
}

const { program, seconds, locales, workers, status, recordedShare, whileCounting, time } = profile;
document.title = byId('title', HTMLElement).textContent = `Profile of ${program}`;
byId('facts', HTMLElement).textContent = [
  `${describeTime(seconds)} on ${plural(locales, 'locale')}, ${plural(workers, 'worker')}`,
  ...(status === 0 ? [] : [`ended with status ${status}`]),
  ...(recordedShare < 1 ? [`messages recorded for ${describePercent(100 * recordedShare)} of the time`] : []),
].join(' · ');

const sections = [
  { ...profile, name: 'The whole run' },
  ...profile.phases,
  ...(whileCounting ? [{ ...whileCounting, name: 'While CommDiagnostics counted' }] : []),
];
const chooser = byId('phase', HTMLSelectElement);
chooser.append(...sections.map(({ name }) => new Option(name)));
chooser.addEventListener('change', () => show(sections[chooser.selectedIndex]));
byId('phase-label', HTMLElement).hidden = sections.length === 1;
show(profile);
if (time.totals.communication > 0.1 * time.totals.work) tabs.select('messages');
