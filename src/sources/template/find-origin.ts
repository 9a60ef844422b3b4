import { describeMissingBase, findBase, readUncommittedState } from '../../plan/base.js';
import { STATE_FILE } from '../../project/manifest/own-files.js';
import type { Project } from '../../project/project.js';
import { readRemoteState } from '../../project/remote-state.js';
import { resolveTarget, type Target } from '../../project/upstream.js';
import { refuse } from '../../system/errors.js';
import { readTextIfPresent } from '../../system/files/store.js';
import { findMergeBases, isAncestor, isShallow } from '../../system/git/history.js';
import { branchPrefix } from '../../system/git/remote.js';
import { shortId } from '../../system/text/words.js';
import type { OriginRequest } from './infer/infer-origin.js';
import { describeKnownOrigin, type Origin } from './origin.js';

export interface Finding extends Origin {
  /** The base must be written to the state file, since neither history nor that file gives it yet. */
  record: boolean;
  /** The project is a copy, with no history in common. */
  copied?: boolean;
  /** Its state file came with the template, and says nothing about the project. */
  inherited?: boolean;
}

/**
 * Finds the base from shared history or the state file, or else by comparing files. `request.base` is as the user typed
 * it.
 */
export async function findOrigin(project: Project, target: Target, request: OriginRequest): Promise<Finding> {
  const { repo } = project;
  const head = request.present.commit;
  const base = request.base === undefined ? undefined : await resolveNamedBase(project, request.base);
  const [shared] = head ? await findMergeBases(repo, target.commit, [head]) : [];
  const inherited = !!head && !shared && (await isStateInherited(project, head));
  if (base && shared) {
    if (base === shared || !(await isAncestor(repo, base, shared))) {
      return { ...describeKnownOrigin(base, 'You named it.'), record: base !== shared };
    }
    throw refuse(
      'base-older-than-history',
      `This fork's history already holds ${shortId(shared)}, which is later than ${request.base}. No base was recorded.`,
      `Run this again without --base. To merge from that commit once: forkline upgrade --base ${shortId(base)}`,
    );
  }
  if (head && !base) {
    const state = await readRemoteState(project, head);
    const recorded = state.upstream ?? (await readUncommittedState(repo, head));
    const known = (shared || recorded) && (await findBase(repo, head, target.commit, state));
    if (known && !inherited) {
      const reason = known.natural ? `Your history and ${target.label} share it.` : `${STATE_FILE} records it.`;
      const branch = shared ? undefined : (known.uncommitted ?? state).upstream?.branch;
      return { ...describeKnownOrigin(known.commit, reason), branch: project.upstream.branch ?? branch, record: false };
    }
    if (await isHistoryTruncated(project, head)) throw describeMissingBase(repo, target.label);
  }
  project.progress('Comparing your files with the history of upstream');
  const { inferOrigin } = await import('./infer/infer-origin.js');
  return { ...(await inferOrigin(project, { ...request, base })), record: true, copied: true, inherited };
}

async function resolveNamedBase(project: Project, name: string): Promise<string> {
  return (await resolveTarget(project, { to: name, fetched: true })).commit;
}

/**
 * Whether the state file was copied from the template. A template that is itself a fork has one, which describes its
 * own upstream.
 */
async function isStateInherited({ repo, upstream }: Project, head: string): Promise<boolean> {
  const oid = (await repo.objects.read(`${head}:${STATE_FILE}`))?.oid;
  if (!oid) return false;
  const objects = ['rev-list', '--objects', '--full-history', `--glob=${branchPrefix(upstream.remote)}*`];
  return (await repo.git.text([...objects, '--', STATE_FILE])).includes(oid);
}

/** Whether a shallow clone is missing older commits, which might be the ones that it shares with upstream. */
async function isHistoryTruncated({ repo }: Project, head: string): Promise<boolean> {
  if (!isShallow(repo)) return false;
  const shallowCommits = readTextIfPresent(`${repo.commonDir}/shallow`) ?? '';
  const roots = (await repo.git.lines(['rev-list', '--max-parents=0', head, '--'])).filter((oid) =>
    shallowCommits.includes(oid),
  );
  const raw = await Promise.all(roots.map((oid) => repo.objects.readBlob(oid)));
  return raw.some((commit) => /^tree \w+\nparent /.test(commit.toString('latin1')));
}
