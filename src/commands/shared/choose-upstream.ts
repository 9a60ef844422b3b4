import { resolve } from 'node:path';
import type { TakeUpstreamStep } from '../../attempt/steps/take-upstream.js';
import type { PhaseOneOptions, Work } from '../../attempt/work.js';
import { requireNotOlder, requireNotRewritten, requireOwnBase } from '../../plan/guard-target.js';
import { resolveFolder } from '../../project/options.js';
import { resolveTarget } from '../../project/upstream.js';
import { refuse } from '../../system/errors.js';
import { resolveCommit } from '../../system/git/history.js';

/** What to take from upstream. */
export interface UpstreamChoice {
  /** A branch, tag or commit of upstream's. Default: the branch that the fork follows. */
  to?: string;
  /** A release as a folder or a tarball, for a template that has no repository. */
  fromDir?: string;
  /** The upstream commit to merge from, when history cannot tell. With `fromDir`, it may be a release too. */
  base?: string;
  /** Paths and globs to leave out. They are offered again next time. */
  exclude?: string[];
  /** Default: true. */
  fetch?: boolean;
}

/** Finds the target, and refuses one that would be wrong to merge. */
export async function chooseUpstreamStep(
  { project, branch }: Work,
  options: UpstreamChoice & PhaseOneOptions,
): Promise<TakeUpstreamStep> {
  if (options.fromDir !== undefined) return chooseReleaseStep({ project, branch }, options.fromDir, options);
  const target = await resolveTarget(project, { to: options.to, fetched: options.fetch !== false });
  const base = options.base === undefined ? undefined : await resolveBase({ project }, options.base);
  if (base) {
    await requireOwnBase(project, branch.commit, target, base);
  } else {
    if (options.to !== undefined) await requireNotOlder(project, branch.commit, target);
    await requireNotRewritten(project, branch.commit, target);
  }
  return { kind: 'upstream', title: `Merge ${target.label}`, target, base, exclude: options.exclude };
}

async function chooseReleaseStep(
  { project, branch }: Pick<Work, 'project' | 'branch'>,
  path: string,
  options: UpstreamChoice & PhaseOneOptions,
): Promise<TakeUpstreamStep> {
  if (options.to !== undefined) {
    throw refuse('usage', '--from-dir cannot be combined with --to.', 'See `forkline upgrade --help`.');
  }
  const { chooseRelease } = await import('../../sources/template/release/choose-release.js');
  const folder = resolveFolder(options);
  const typed = options.base;
  const { target, base } = await chooseRelease(project, {
    ours: branch.commit,
    path: resolve(folder, path),
    base: typed ? { path: resolve(folder, typed), resolve: () => resolveBase({ project }, typed) } : undefined,
    pin: !options.dryRun,
  });
  return { kind: 'upstream', title: `Merge ${target.label}`, target, base, exclude: options.exclude, release: true };
}

/** Looks among upstream's refs first, then in this clone, which may still have a commit that upstream dropped. */
async function resolveBase({ project }: Pick<Work, 'project'>, name: string): Promise<string> {
  const known = await resolveTarget(project, { to: name, fetched: true }).catch(() => undefined);
  const commit = known?.commit ?? (await resolveCommit(project.repo, name));
  if (commit) return commit;
  throw refuse(
    'unknown-base',
    `"${name}" is not a commit. Nothing was changed.`,
    "Give --base one of upstream's commits or tags.",
  );
}
