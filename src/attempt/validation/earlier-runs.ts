// What the package managers have already done in an attempt's worktree. The notes lie beside the journal, and can be lost.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { readCache, writeCache } from '../../system/files/store.js';
import { listTree } from '../../system/git/trees.js';
import type { InstallTarget } from '../../system/packages/install-targets.js';
import { digestOf, fingerprintInputs, fingerprintResult } from '../../system/packages/installed/fingerprint.js';
import type { ProjectAt } from '../../system/packages/installed/folders.js';
import { folderOf } from '../journal/journal.js';
import type { CommandContext } from '../workspace/run-commands.js';

export interface EarlierRuns {
  project: ProjectAt;
  /** Whether the lockfile is what a regeneration made of the same inputs. */
  isLocked(): boolean;
  noteLock(): void;
  /** Whether an install of the same inputs succeeded, and all that it installed is still there. */
  isInstalled(): boolean;
  noteInstall(): void;
  /** Call it before an install, which may be killed half way. */
  forgetInstall(): void;
}

/** With FORKLINE_FRESH set, nothing is copied, skipped or kept. */
export function mayReuse({ project }: CommandContext): boolean {
  return ['', '0', 'false'].includes(project.env.FORKLINE_FRESH ?? '');
}

export async function recallRuns(context: CommandContext, target: InstallTarget): Promise<EarlierRuns> {
  const { attempt, root } = context;
  const { repo, env } = context.project;
  // The baseline's worktree is made anew each time.
  const isBaseline = context.name === 'before';
  const tracked = await listTree(repo, isBaseline ? attempt.real.commit : attempt.tip);
  const project = { ...target, root, paths: [...tracked.map(({ path }) => path), ...(attempt.copied ?? [])] };
  const name = digestOf([root, target.folder, target.manager, target.lockfile]).slice(0, 16);
  const fileOf = (kind: string): string => join(folderOf(repo, attempt.id), 'runs', `${kind}-${name}.json`);

  const describeLock = (): string | undefined => fingerprintInputs(project, env);
  const describeInstall = (): string | undefined => {
    const inputs = fingerprintInputs(project, env);
    const result = inputs && fingerprintResult(project);
    return result && `${inputs} ${result}`;
  };
  const stands = (kind: string, describe: () => string | undefined): boolean => {
    const noted = mayReuse(context) ? readCache<string>(fileOf(kind)) : undefined;
    return noted !== undefined && noted === unlessUnreadable(describe);
  };
  const note = (kind: string, describe: () => string | undefined): void => {
    const description = isBaseline ? undefined : unlessUnreadable(describe);
    if (description) writeCache(fileOf(kind), description);
  };
  return {
    project,
    isLocked: () => stands('lock', describeLock),
    noteLock: () => note('lock', describeLock),
    isInstalled: () => stands('install', describeInstall),
    noteInstall: () => note('install', describeInstall),
    forgetInstall: () => rmSync(fileOf('install'), { force: true }),
  };
}

/** A file that we cannot read only means that the manager runs again. */
function unlessUnreadable(describe: () => string | undefined): string | undefined {
  try {
    return describe();
  } catch {
    return undefined;
  }
}
