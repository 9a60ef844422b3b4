import { describeMissingBase, findBase, readUncommittedState } from '../../plan/base.js';
import { readFolderContents } from '../../plan/folder-trees.js';
import { toForkPath } from '../../project/folder.js';
import { STATE_FILE } from '../../project/manifest/own-files.js';
import { listRecords } from '../../project/manifest/state.js';
import type { Project } from '../../project/project.js';
import { readRemoteState } from '../../project/remote-state.js';
import { resolveTarget, type Target } from '../../project/upstream.js';
import { refuse } from '../../system/errors.js';
import { readTextIfPresent } from '../../system/files/store.js';
import { findMergeBases, hasCommit, isAncestor, isShallow } from '../../system/git/history.js';
import { branchPrefix } from '../../system/git/remote.js';
import { shortId } from '../../system/text/words.js';
import { extractHistory, listSubtrees } from './find-folder.js';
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
export async function findOrigin(
  project: Project,
  target: Target,
  request: OriginRequest & { distrustRecord?: boolean },
): Promise<Finding> {
  const { repo } = project;
  const { into } = project.upstream;
  const head = request.present.commit;
  const base = request.base === undefined ? undefined : await resolveNamedBase(project, request.base);
  const shared = head && (await findSharedCommit(project, head, target));
  const inherited = !!head && !shared && (await isStateInherited(project, head));
  if (base && shared) {
    if (base === shared || !(await isAncestor(repo, base, shared))) {
      return { ...describeKnownOrigin(base, 'You named it.'), record: base !== shared || !!into };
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
    // A base that was recorded before the folder was known came from comparing the wrong files.
    if (known && !inherited && (shared || !request.distrustRecord)) {
      const reason = known.natural ? `Your history and ${target.label} share it.` : `${STATE_FILE} records it.`;
      const branch = shared ? undefined : (known.uncommitted ?? state).upstream?.branch;
      return {
        ...describeKnownOrigin(known.commit, reason),
        branch: project.upstream.branch ?? branch,
        record: !!into && state.upstream?.commit !== known.commit,
      };
    }
    const added = into && (shared || (await findSubtreeCommit(project, head, target)));
    if (added) {
      return {
        ...describeKnownOrigin(added, `Your history shows that ${into} took it.`),
        branch: target.branch,
        record: true,
      };
    }
    if (await isHistoryTruncated(project, head)) throw describeMissingBase(repo, target.label);
  }
  project.progress('Comparing your files with the history of upstream');
  const { inferOrigin } = await import('./infer/infer-origin.js');
  const origin = await inferOrigin(project, { ...request, present: await viewFolder(project, request.present), base });
  const deferred = Object.entries(origin.deferred ?? {}).map(([path, commit]) => [toForkPath(into, path), commit]);
  return { ...origin, deferred: Object.fromEntries(deferred), record: true, copied: true, inherited };
}

/** The newest commit that history shares with upstream, unless it came with another folder's copy of the template. */
async function findSharedCommit(project: Project, head: string, target: Target): Promise<string | undefined> {
  const { repo } = project;
  const [shared] = await findMergeBases(repo, target.commit, [head]);
  if (!shared || !project.upstream.into) return shared;
  const [, ...others] = listRecords(await readRemoteState(project, head));
  for (const commit of others.flatMap((record) => record.upstream?.commit ?? [])) {
    if ((await hasCommit(repo, commit)) && (await isAncestor(repo, shared, commit))) return undefined;
  }
  return shared;
}

/** `git subtree --squash` shares no history with upstream, but its message names the commit. */
async function findSubtreeCommit(
  { repo, upstream }: Project,
  head: string,
  target: Target,
): Promise<string | undefined> {
  const { commit } = (await listSubtrees(repo, head)).find(({ folder }) => folder === upstream.into) ?? {};
  return commit && (await hasCommit(repo, commit)) && (await isAncestor(repo, commit, target.commit))
    ? commit
    : undefined;
}

/** The template's folder, as if it were the whole repository. */
async function viewFolder(project: Project, present: OriginRequest['present']): Promise<OriginRequest['present']> {
  const { into } = project.upstream;
  if (!into) return present;
  const tree = await readFolderContents(project, present.tree);
  return { tree, commit: present.commit && (await extractHistory(project.repo, present.commit, into)) };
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
