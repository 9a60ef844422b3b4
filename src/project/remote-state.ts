import { refuse } from '../system/errors.js';
import { findMergeBases, hasCommit, listRefs } from '../system/git/history.js';
import { branchPrefix, readRemoteUrl, tagPrefix } from '../system/git/remote.js';
import { listTemplateFolders } from './folder.js';
import { focusOn, listRecords, type State } from './manifest/state.js';
import { type Project, readState } from './project.js';
import { noteRevertedUpgrades } from './reverted-upgrades.js';
import { findFollowedBranch } from './upstream.js';

/** What the fork has taken from the project's upstream remote, as of `ours`. Plan from this, not from the file as it is. */
export async function readRemoteState(project: Project, ours: string): Promise<State> {
  const { repo, manifest, upstream } = project;
  const state = await focusOnUpstream(project, await readState(repo, ours));
  if (state.focus) requireFolderKnown(project);
  const isApart = manifest.upstreams !== undefined || (upstream.into !== undefined && listRecords(state).length > 1);
  return noteRevertedUpgrades(project, ours, isApart ? { ...state, apart: upstream.remote } : state);
}

/** A mirror shares the first template's folder. Another template must not be merged into it just for lack of its own. */
function requireFolderKnown({ manifest, upstream: { remote, into } }: Project): void {
  if (!into || listTemplateFolders(manifest).has(remote)) return;
  throw refuse(
    'folder-unknown',
    `"${remote}" is not the template in ${into}, and the manifest does not say where its files are. Nothing was changed.`,
    `Run \`forkline init --upstream-remote ${remote}\`, and commit what it writes.`,
  );
}

/** The state with the record of the project's upstream remote at the top. */
export async function focusOnUpstream(project: Project, state: State): Promise<State> {
  return (await isFurtherUpstream(project, state)) ? focusOn(state, project.upstream.remote) : state;
}

/** The name to write into the first record. It needs none for the usual remote, and a further record has its key. */
export function nameUnusualRemote(project: Project, state: State): string | undefined {
  const { remote } = project.upstream;
  return state.focus || remote === nameUsualRemote(project) ? undefined : remote;
}

/** The remote that the first record belongs to, unless it says otherwise. A manifest that `--config` names may be a second one. */
function nameUsualRemote({ manifest, namedManifest }: Project): string {
  return (namedManifest ? undefined : manifest.upstream?.remote) ?? 'upstream';
}

/**
 * Whether the remote is another template, and not the first upstream under another name. Names cannot tell a mirror or
 * a renamed remote from a second template, so history decides.
 */
async function isFurtherUpstream(project: Project, state: State): Promise<boolean> {
  const { repo, manifest, upstream } = project;
  if (Object.hasOwn({ ...state.remotes, ...manifest.upstreams }, upstream.remote)) return true;
  const usual = nameUsualRemote(project);
  if (upstream.remote === usual || upstream.remote === state.upstream?.remote) return false;

  // A second manifest with a remote and a folder of its own may follow the very same template.
  if (project.namedManifest && state.upstream && listTemplateFolders(manifest).has(upstream.remote)) return true;

  const first = state.upstream?.remote ?? usual;
  const isFirstKnown =
    (await readRemoteUrl(repo, first)) !== undefined ||
    (manifest.upstream?.url !== undefined && upstream.remote !== manifest.upstream.remote);
  const recorded = state.upstream?.commit;
  const known = recorded ?? (await findFollowedBranch({ ...project, upstream: { remote: first } }))?.commit;
  const tip = (await findFollowedBranch(project))?.commit;
  if (!tip) return false;
  if (!known || !(await hasCommit(repo, known))) return isFirstKnown;

  const shared = await findMergeBases(repo, tip, [known]);
  if (shared.length === 0) return true;
  if (!recorded || !isFirstKnown || shared.includes(tip)) return false;
  // Two templates may have grown from one. A mirror has the very commit that the fork took.
  const prefixes = [branchPrefix(upstream.remote), tagPrefix(upstream.remote)];
  return (await listRefs(repo, prefixes, `--contains=${recorded}`, '--count=1')).length === 0;
}
