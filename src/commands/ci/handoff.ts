import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { refuse } from '../../system/errors.js';
import { statIfPresent, writeAtomically, writeJson } from '../../system/files/store.js';
import { OBJECT_ID } from '../../system/text/object-id.js';

// What the validate stage leaves for the publish stage. Upstream's code has run beside these files, so the publish
// stage takes from them only a commit and words. Where to push, and onto what, it knows by itself.

const FILES = { summary: 'update.json', report: 'report.md', bundle: 'update.bundle' } as const;
const VERSION = 1;
const LARGEST_TEXT = 1024 * 1024;

/** The one ref in the bundle. */
export const BUNDLE_REF = 'refs/forkline/ci';

const commitId = v.pipe(v.string(), v.regex(OBJECT_ID));
const summarySchema = v.object({
  version: v.literal(VERSION),
  status: v.picklist(['up-to-date', 'ready', 'conflicts', 'failed']),
  needsPerson: v.boolean(),
  /** The real branch's commit that the update was made on. */
  onto: commitId,
  /** Null when there is nothing to push. */
  commit: v.nullable(commitId),
  title: v.pipe(v.string(), v.regex(/^\P{Cc}{1,200}$/u)),
});

export type Handoff = Omit<v.InferOutput<typeof summarySchema>, 'version'> & { report: string };

export function locateBundle(folder: string): string {
  return join(folder, FILES.bundle);
}

/** A run that is refused must not leave an earlier run's update to be published. */
export function clearHandoff(folder: string): void {
  for (const name of Object.values(FILES)) rmSync(join(folder, name), { force: true });
}

export function writeHandoff(folder: string, { report, ...summary }: Handoff): void {
  writeAtomically(join(folder, FILES.report), report);
  writeJson(join(folder, FILES.summary), { version: VERSION, ...summary });
}

export function readHandoff(folder: string): Handoff {
  const locate = (name: string, largest: number): string => {
    // A link could name a file that holds the token, and its text would be posted.
    const stats = statIfPresent(join(folder, name));
    if (stats?.isFile() && stats.size <= largest) return join(folder, name);
    throw describeBadHandoff(`${join(folder, name)} is ${stats ? 'too large, or not a plain file' : 'missing'}`);
  };
  const summary = v.safeParse(
    v.pipe(v.string(), v.parseJson(), summarySchema),
    readFileSync(locate(FILES.summary, LARGEST_TEXT), 'utf8'),
  );
  if (!summary.success) throw describeBadHandoff(`${join(folder, FILES.summary)} is not as this forkline writes it`);
  if (summary.output.commit) locate(FILES.bundle, Number.POSITIVE_INFINITY);
  return { ...summary.output, report: readFileSync(locate(FILES.report, LARGEST_TEXT), 'utf8') };
}

export function describeBadHandoff(fault: string): Error {
  return refuse(
    'bad-handoff',
    `${fault}. Nothing was pushed.`,
    'Run `forkline ci run --stage validate --dir <folder>` on this commit, and give this stage that folder unchanged.',
  );
}
