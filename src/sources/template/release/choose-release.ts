import { existsSync } from 'node:fs';
import { findBase, readUncommittedState } from '../../../plan/base.js';
import { type Project, readState } from '../../../project/project.js';
import { focusOnUpstream } from '../../../project/remote-state.js';
import { findFollowedBranch } from '../../../project/upstream.js';
import { compareVersions, parseVersion } from '../../../project/versions.js';
import { refuse } from '../../../system/errors.js';
import { isAncestor } from '../../../system/git/history.js';
import type { Repository } from '../../../system/git/repository.js';
import { shortId } from '../../../system/text/words.js';
import { importRelease, type Release } from './import-release.js';
import { pinRelease, restoreRelease } from './keep-release.js';

export interface ReleaseRequest {
  ours: string;
  path: string;
  /** The user's `--base`. It is a release if `path` exists, and otherwise the name of a commit. */
  base?: { path: string; resolve(): Promise<string> };
  /** Whether a ref may be written, to keep the release. */
  pin: boolean;
}

/** The release to take, and the commit to merge from. Releases have no parents, so history cannot tell that. */
export async function chooseRelease(
  project: Project,
  request: ReleaseRequest,
): Promise<{ target: Release; base: string }> {
  const { repo } = project;
  const { ours, base: named } = request;
  const target = await importRelease(repo, request.path, ours);
  if (request.pin) await pinRelease(repo, target.commit);
  if (named) {
    const base = existsSync(named.path) ? (await importRelease(repo, named.path, ours)).commit : await named.resolve();
    return { target, base };
  }
  const base = await findLastRelease(project, ours);
  if (base !== target.commit) await requireNewer(project, { ours, base, target });
  return { target, base };
}

async function findLastRelease(project: Project, ours: string): Promise<string> {
  const { repo } = project;
  const state = await focusOnUpstream(project, await readState(repo, ours));
  const uncommitted = await readUncommittedState(repo, ours);
  const recorded = (uncommitted ? await focusOnUpstream(project, uncommitted) : state).upstream?.commit;
  if (recorded) {
    if (await restoreRelease(project, recorded, ours)) return recorded;
    throw refuse(
      'release-missing',
      `This clone lacks the release that the project last took (${shortId(recorded)}). Nothing was changed.`,
      'Name that release too: forkline upgrade --from-dir <new release> --base <that release>',
    );
  }
  const followed = await findFollowedBranch(project);
  const shared = followed && (await findBase(repo, ours, followed.commit, state));
  if (shared) return shared.commit;
  throw refuse(
    'unrelated-history',
    'No base is recorded, so there is nothing to compare this release with. Nothing was changed.',
    'Name the release that the project came from: forkline init --from-dir <that release>',
  );
}

/** Merging an older release would quietly undo the newer one. */
async function requireNewer(project: Project, { ours, base, target }: { ours: string; base: string; target: Release }) {
  const { repo, manifest } = project;
  const [had, offered] = await Promise.all([readVersion(repo, base), readVersion(repo, target.commit)]);
  // With several templates, history may hold the release because another folder took it.
  const historyTells = !manifest.upstreams && !(await readState(repo, ours)).rolledBack;
  const takenBefore = historyTells && (await isAncestor(repo, target.commit, ours));
  const isLowerVersion = had && offered && compareVersions(offered, had) < 0;
  if (!takenBefore && !isLowerVersion) return;
  throw refuse(
    'target-older-than-base',
    `${target.label} is older than the release that this project last took${had ? ` (${had})` : ''}. Nothing was changed.`,
    'Name a later release. To undo the last upgrade, run `forkline rollback`.',
    `To take it all the same, add --base ${shortId(base)}`,
  );
}

async function readVersion(repo: Repository, commit: string): Promise<string | undefined> {
  const text = (await repo.objects.readFile(commit, 'package.json'))?.toString('utf8') ?? '';
  return parseVersion(/"version"\s*:\s*"([^"]*)"/.exec(text)?.[1] ?? '');
}
