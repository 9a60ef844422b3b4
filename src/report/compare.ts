import { isEnvFile } from '../project/manifest/rule-set.js';
import { readWorkFile } from '../system/files/work-tree.js';
import type { Repository } from '../system/git/repository.js';
import { decodeText } from '../system/text/decode.js';
import { alignVersions } from './align-versions.js';
import { readText, toLines } from './insight/read-text.js';
import { groupFiles } from './phrases.js';
import type { ComparedSide, Comparison, ReportFile } from './views.js';

export const SIDES: ComparedSide[] = ['base', 'ours', 'theirs', 'result'];

type Version = string | null | undefined;

/** These limits keep a report with hundreds of conflicts small enough for a browser. */
const MOST_LINES = { file: 2_000, report: 40_000 };

/** Where to read what a person or the resolver made of a conflict. */
export type ResultSource = { commit: string } | { folder: string };

/** The versions of each file that git could not merge, or that a rule overwrote. */
export async function compareFiles(
  repo: Repository,
  files: ReportFile[],
  source?: ResultSource,
): Promise<Comparison[]> {
  const wanted = groupFiles(files.filter((file) => file.resolvedBy || /^(conflict|overwritten)$/.test(file.outcome)));
  const comparisons: Comparison[] = [];
  let room = MOST_LINES.report;
  for (const file of wanted.flatMap(([, members]) => members)) {
    const comparison = compareVersions(file, await readVersions(repo, file, source), Math.min(room, MOST_LINES.file));
    room -= comparison.hunks.reduce((sum, hunk) => sum + countLines(hunk), 0);
    comparisons.push(comparison);
  }
  return comparisons;
}

/** In the order of `SIDES`. Null for a version that does not exist, undefined for one that cannot be shown. */
async function readVersions(repo: Repository, file: ReportFile, source?: ResultSource): Promise<Version[]> {
  const texts = await Promise.all(SIDES.map((side) => (file[side] ? readText(repo, file[side]) : null)));
  if (!source || (file.resolvedBy !== 'person' && file.resolvedBy !== 'resolver')) return texts;
  const content =
    'commit' in source ? await repo.objects.readFile(source.commit, file.path) : readWorkFile(source.folder, file.path);
  return texts.with(SIDES.indexOf('result'), content ? decodeText(content)?.text : null);
}

function countLines(hunk: Comparison['hunks'][number]): number {
  return hunk.reduce((sum, block) => sum + SIDES.reduce((lines, side) => lines + block[side].length, 0), 0);
}

function compareVersions(file: ReportFile, texts: Version[], room: number): Comparison {
  const { path } = file;
  const absent = SIDES.filter((_, i) => texts[i] === null);
  if (isEnvFile(path)) return { path, absent, hunks: [], note: 'Not shown: it may hold secrets.' };
  if (texts.includes(undefined))
    return { path, absent, hunks: [], note: 'Not shown: it is binary, very large, or no longer in the repository.' };
  const [base, ours, theirs, result] = texts.map((text) => (typeof text === 'string' ? toLines(text) : undefined));
  const all = alignVersions({ base, ours, theirs, result }, file.outcome === 'overwritten');
  let left = room;
  const hunks = all.filter((hunk, i) => {
    left -= countLines(hunk);
    return left >= 0 || (i === 0 && room > 0);
  });
  const rest = `${all.length - hunks.length} of ${all.length} places are not shown, to keep this page small.`;
  let note: string | undefined;
  if (all.length === 0) note = 'The text is the same in every version.';
  else if (hunks.length < all.length) note = rest;
  return { path, absent, hunks, note };
}
