import { Clock } from '../../../main/core/clock.ts';
import { Reports } from '../../../main/core/reports.ts';

/** What a component needs, with its reports collected as lines. */
export function newContext() {
  const reports = new Reports();
  const reported: string[] = [];
  reports.listener = ({ kind, block, message }) => reported.push(`${kind}: ${block}: ${message}`);
  return { clock: new Clock(), reports, reported };
}
