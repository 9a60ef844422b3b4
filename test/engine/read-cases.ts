import { readdirSync, readFileSync } from 'node:fs';
import type { Versions } from './merge-text.js';

const FOLDER = new URL('../cases/merge/', import.meta.url);

/** Each folder holds `base`, `ours`, `theirs`, `expected`, and in `path` the name that decides the format. */
export function readCases(): { name: string; path: string; versions: Versions; expected: string }[] {
  return readdirSync(FOLDER).map((name) => {
    const read = (file: string): string => readFileSync(new URL(`${name}/${file}`, FOLDER), 'utf8');
    const versions: Versions = [read('base'), read('ours'), read('theirs')];
    return { name, path: read('path').trim(), versions, expected: read('expected') };
  });
}
