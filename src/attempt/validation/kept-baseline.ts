// A baseline's outcomes are kept beside the journal of the attempt that ran it. Later attempts look there too.
import { copyFileSync, existsSync, mkdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { readCache, writeCache } from '../../system/files/store.js';
import { describeProgram, digestOf } from '../../system/packages/installed/fingerprint.js';
import { folderOf, listAttempts } from '../journal/journal.js';
import { listFilesToCopy } from '../workspace/copy-listed-files.js';
import { fingerprint } from '../workspace/leftovers.js';
import type { CommandContext } from '../workspace/run-commands.js';
import { mayReuse } from './earlier-runs.js';
import { withoutRoot } from './failures/collect.js';
import { judgeCheck, type Outcome } from './failures/compare.js';
import { isInstallOn } from './install.js';

interface KeptBaseline {
  /** Stands for the commit, and for all else that we know a check's result to depend on. */
  conditions: string;
  /** A digest of each check that ran. A command may hold a secret, so it is not stored itself. */
  checks: string[];
  outcomes: Outcome[];
  /** For each check, the failures that the merge had as well when the baseline ran. */
  shared: string[][];
  /** For each check, a digest of how its output on the merge ended when the baseline ran. */
  endings?: string[];
}

const FILE = 'baseline.json';

/**
 * The outcomes of the first checks on the fork as it was: kept ones if they still stand, or else those of `run`. `now`
 * has the same checks' outcomes on the merge.
 */
export async function recallOrRunBaseline(
  context: CommandContext,
  now: Outcome[],
  run: () => Promise<Outcome[]>,
): Promise<Outcome[]> {
  const { project, attempt } = context;
  const conditions = await describeConditions(context);
  const checks = (project.manifest.checks ?? []).slice(0, now.length).map(digestOf);
  const folder = folderOf(project.repo, attempt.id);
  const endings = now.map(({ run }) => digestEnding(run.tail, context.root));
  // This attempt's own is the latest, whenever it has one.
  for (const { id } of mayReuse(context) ? [attempt, ...listAttempts(project.repo)] : []) {
    const kept = readCache<KeptBaseline>(join(folderOf(project.repo, id), FILE));
    if (kept?.conditions !== conditions || !isDeepStrictEqual(kept.checks.slice(0, checks.length), checks)) continue;
    if (hasCauseGone(kept, now) || wouldExcuseBlindly(kept, now, endings)) break;
    if (!kept.outcomes.every(({ run }) => existsSync(run.log))) break;
    project.progress('Comparing with the earlier run on the fork as it was');
    const outcomes = kept.outcomes.slice(0, checks.length);
    return id === attempt.id ? outcomes : outcomes.map((outcome) => copyLog(outcome, folder));
  }

  // The run overwrites the logs of the one that was kept.
  writeCache(join(folder, FILE), {});
  const outcomes = await run();
  const shared = outcomes.map((outcome, position) => {
    const failingNow = new Set(listFailures(now[position]));
    return listFailures(outcome).filter((name) => failingNow.has(name));
  });
  if (outcomes.length > 0) writeCache(join(folder, FILE), { conditions, checks, outcomes, shared, endings });
  return outcomes;
}

/**
 * When a failure that both sides had is gone, its cause may have been outside the code, such as a database that was
 * down. The kept baseline could then excuse a failure that is really new.
 */
function hasCauseGone(kept: KeptBaseline, now: Outcome[]): boolean {
  return now.some((outcome, position) => {
    const failingNow = new Set(listFailures(outcome));
    return !outcome.run.ok && kept.shared[position]?.some((name) => !failingNow.has(name));
  });
}

/**
 * A baseline that named no failure, or that timed out, excuses any failure at all. So it is kept only for the one that
 * the merge had at the time, and after a timeout only while the merge times out too.
 */
function wouldExcuseBlindly(kept: KeptBaseline, now: Outcome[], endings: string[]): boolean {
  return now.some((outcome, position) => {
    const { compared, timedOut, before } = judgeCheck(outcome, kept.outcomes[position]);
    if (compared !== false) return false;
    return before?.timedOut ? !timedOut : kept.endings?.[position] !== endings[position];
  });
}

/** Numbers are left out, because times and process ids differ from run to run. */
function digestEnding(tail: string | undefined, root: string): string {
  return digestOf(withoutRoot(tail ?? '', root).replace(/\d+/g, ''));
}

function listFailures(outcome: Outcome | undefined): string[] {
  if (!outcome?.failures) return [];
  const names = [...outcome.failures.printed, ...outcome.failures.reported];
  return names.length > 0 ? names : ['(a failure without a name)'];
}

async function describeConditions(context: CommandContext): Promise<string> {
  const { project, attempt } = context;
  const { repo } = project;
  // With `--in-place` the baseline gets every untracked file. Those in folders of their own are mostly build output.
  const untracked = attempt.inPlace
    ? (await repo.git.fields(['ls-files', '-z', '--others', '--directory'])).filter((path) => !path.endsWith('/'))
    : await listFilesToCopy(project);
  return digestOf({
    commit: attempt.real.commit,
    inPlace: attempt.inPlace,
    install: isInstallOn(context) && (project.packageManager ?? true),
    node: describeProgram('node', project.env),
    files: untracked.map((path) => [path, fingerprint(repo, path)]),
  });
}

/** The other attempt's folder may be pruned before this one's. */
function copyLog(outcome: Outcome, folder: string): Outcome {
  const log = join(folder, 'logs', basename(outcome.run.log));
  mkdirSync(dirname(log), { recursive: true });
  copyFileSync(outcome.run.log, log);
  return { ...outcome, run: { ...outcome.run, log } };
}
