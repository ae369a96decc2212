/** The few lines that the command prints. */
import type { Communication, Counts, Profile, Section } from '../format.js';
import {
  describeBytes,
  describeCount,
  describeLine,
  describePercent,
  describeTime,
  plural,
  withField,
} from './words.js';

const MOST_ROWS = 5;

/** A name from a file or from the running program could otherwise steer the terminal. */
const printable = (text: string) => text.replace(/\p{Cc}/gu, '?');

/** The first `numbers` columns are aligned to the right. */
function table(title: string, rows: readonly (readonly string[])[], numbers: number): string[] {
  const shown = rows.slice(0, MOST_ROWS);
  const pad = (cell: string, at: number) => {
    const width = Math.max(...shown.map((row) => row[at].length));
    return at < numbers ? cell.padStart(width) : cell.padEnd(width);
  };
  return shown.length === 0 ? [] : ['', title, ...shown.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd())];
}

const describeMessages = ({ gets, puts, atomics, calls }: Counts) =>
  [plural(gets, 'get'), plural(puts, 'put'), plural(atomics, 'atomic'), plural(calls, 'call')].join(', ');

function communicationLines({ totals, coverage, variables, accesses }: Communication): string[] {
  if (totals.remoteOps === 0) return [];
  const numbers = ({ remoteOps, bytes }: Counts) => [
    describePercent((100 * remoteOps) / totals.remoteOps),
    describeCount(remoteOps),
    describeBytes(bytes),
  ];
  const remote = variables.filter(({ remoteOps }) => remoteOps > 0);
  const byLine = accesses.map((one) => [...numbers(one), withField(one.variable, one.field), describeLine(one)]);
  const advice = accesses[0].advice.find(({ remedy }) => remedy);
  return [
    '',
    `Messages: ${describeMessages(totals)}; ${describeBytes(totals.bytes)}; coverage ${describePercent(100 * coverage)}`,
    ...table(
      'Messages by variable',
      remote.map((one) => [...numbers(one), one.variable, describeLine(one)]),
      3,
    ),
    ...table('Messages by line', byLine, 3),
    ...(advice ? ['', `${describeLine(accesses[0])}: ${advice.reason}`, `  ${advice.remedy}`] : []),
  ];
}

function phaseRow({ name, time: { totals }, communication }: Section & { readonly name: string }): string[] {
  return [describeTime(totals.work + totals.communication), plural(communication.totals.remoteOps, 'message'), name];
}

export function summaryOf(profile: Profile): string {
  const { time, communication, whileCounting, recordedShare } = profile;
  const machine = `${plural(profile.locales, 'locale')}, ${plural(profile.workers, 'worker')}`;
  const spent = Object.entries(time.totals).map(([activity, seconds]) => `${activity} ${describeTime(seconds)}`);
  const blamed = time.blame.filter(({ seconds }) => seconds > 0);
  const lines = [
    `Profile of ${profile.program}: ${describeTime(profile.seconds)} on ${machine}`,
    `Workers' time: ${spent.join(', ')}`,
    ...table(
      'Blame by variable',
      blamed.map((one) => [describePercent(one.percent), one.variable, describeLine(one), one.type]),
      1,
    ),
    ...table(
      'Time by line',
      time.lines.filter(({ seconds }) => seconds > 0).map((one) => [describePercent(one.percent), describeLine(one)]),
      1,
    ),
    ...table('Phases', profile.phases.map(phaseRow), 2),
    ...communicationLines(communication),
    ...(whileCounting
      ? ['', `While CommDiagnostics counted: ${describeMessages(whileCounting.communication.totals)}`]
      : []),
    ...(recordedShare < 1
      ? ['', `Messages were recorded for ${describePercent(100 * recordedShare)} of the time.`]
      : []),
  ];
  return `${lines.map(printable).join('\n')}\n`;
}
