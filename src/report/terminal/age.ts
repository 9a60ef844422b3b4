import { count } from '../../system/text/words.js';

const UNITS: [name: string, minutes: number][] = [
  ['year', 365 * 1440],
  ['month', 30 * 1440],
  ['day', 1440],
  ['hour', 60],
  ['minute', 1],
];

/** `just now`, `3 days ago`. */
export function describeAge(time: string, now: number): string {
  const minutes = (now - Date.parse(time)) / 60_000;
  const unit = UNITS.find(([, size]) => minutes >= (size === 1 ? 1 : 2 * size));
  return unit ? `${count(Math.floor(minutes / unit[1]), unit[0])} ago` : 'just now';
}
