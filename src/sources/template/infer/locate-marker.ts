import { parseVersion } from '../../../project/versions.js';
import { type Commit, type History, listMainLines } from './history.js';
import type { Contents } from './lines.js';
import type { Marker } from './markers.js';
import type { Branch } from './variant.js';

/** The commits that a marker could refer to. The project's files decide between them. */
export interface MarkerCommits {
  commits: Commit[];
  /** For people: `.build-elevate.json records commit 1a2b3c4`. */
  says: string;
  /** False for a date, or a version that is no tag. */
  exact: boolean;
}

export interface Upstream {
  history: History;
  branches: Branch[];
  tags: Branch[];
  contents: Contents;
}

const DAY = 24 * 3600;

/** `commits` is empty when upstream has no such commit. Undefined when the marker names none. */
export async function locateMarker(marker: Marker, upstream: Upstream): Promise<MarkerCommits | undefined> {
  const { file, commit, version, date } = marker;
  const readings: MarkerCommits[] = [];
  const add = (what: string, commits: Commit[], exact: boolean): void => {
    readings.push({ says: `${file} records ${what}`, commits, exact });
  };
  const branch = upstream.branches.find(({ name }) => name === marker.variant) ?? upstream.branches[0];
  const mainLine = [...listMainLines(branch ? [branch.tip] : [])];
  if (commit) {
    const found = upstream.history.commits.filter(({ oid }) => oid.startsWith(commit.toLowerCase()));
    add(`commit ${commit.slice(0, 10)}`, commit.length >= 4 && found.length === 1 ? found : [], true);
  }
  if (version) {
    const tagged = upstream.tags.filter(({ name }) => isSameVersion(name, version)).map(({ tip }) => tip);
    const commits = tagged.length > 0 ? tagged : await findCommitsWithVersion(mainLine, version, upstream.contents);
    add(`version ${version}`, commits, tagged.length === 1);
  }
  if (date) add(`the date ${date}`, findCurrentAt(mainLine, date), false);
  return readings.find(({ commits }) => commits.length > 0) ?? readings[0];
}

/** Tags are spelt `v1.2.0`, `1.2.0`, `starter@1.2.0` or `starter-v1.2.0`. */
function isSameVersion(tag: string, version: string): boolean {
  const wanted = parseVersion(version);
  const spelt = parseVersion(tag) ?? parseVersion(tag.replace(/^.*?[@/_-](?=v?\d+\.\d)/, ''));
  return tag === version || (wanted !== undefined && spelt === wanted);
}

/** The commits whose package.json declares the version. */
async function findCommitsWithVersion(mainLine: Commit[], version: string, contents: Contents): Promise<Commit[]> {
  const oldestFirst = mainLine.toReversed();
  const declarations = oldestFirst.map(async ({ after }) => {
    const changed = after.find(({ file }) => file.path === 'package.json');
    if (!changed) return undefined;
    const text = await contents.readText({ ...changed, path: 'package.json' });
    return isSameVersion(/"version"\s*:\s*"([^"]*)"/.exec(text ?? '')?.[1] ?? '', version);
  });
  const declared = await Promise.all(declarations);
  let current = false;
  return oldestFirst.filter((_, i) => {
    current = declared[i] ?? current;
    return current;
  });
}

/**
 * The branch's tip at that moment or, for a date with no time, every tip of that day. Only ISO dates and Unix times are
 * read, since `01/02/2024` is ambiguous.
 */
function findCurrentAt(mainLine: Commit[], date: string): Commit[] {
  const [, day, time, zone] = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:[\d:.]+) ?(Z|[+-][\d:]+)?)?$/i.exec(date) ?? [];
  const stamp = /^\d{10}$/.test(date) ? Number(date) * 1000 : /^\d{13}$/.test(date) ? Number(date) : undefined;
  const start = (stamp ?? (day ? Date.parse(`${day}T${time ?? '00:00'}${zone ?? 'Z'}`) : Number.NaN)) / 1000;
  const end = day && !time ? start + DAY - 1 : start;
  const newest = mainLine.findIndex((commit) => commit.time <= end);
  const oldest = mainLine.findIndex((commit) => commit.time <= start);
  return newest === -1 ? [] : mainLine.slice(newest, oldest === -1 ? undefined : oldest + 1);
}
