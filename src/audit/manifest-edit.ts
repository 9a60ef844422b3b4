import { isAbsolute } from 'node:path';
import type { Plan } from '../plan/types.js';
import { parseSource } from '../project/find-manifest.js';
import { listChangedSettings } from '../project/manifest/list-settings.js';
import { findManifests, type ManifestSource, parseManifest, type ReadFile } from '../project/manifest/load.js';
import { RuleSet } from '../project/manifest/rule-set.js';
import type { Manifest } from '../project/manifest/schema.js';
import type { Project } from '../project/project.js';
import { ForklineError } from '../system/errors.js';
import { isAncestor } from '../system/git/history.js';
import { toBuffer } from '../system/text/decode.js';
import { listSome } from '../system/text/words.js';
import { listAccepted } from './accepted.js';
import type { Finding, ManifestEdit } from './types.js';

// No plan lets upstream change the manifest, so a difference in it is a person's work, and counts. But a person can
// also bring upstream's version in without meaning to, as `git checkout upstream/main -- .` does. That does not count.

/** The kind of the finding that says why an edit does not count. No setting turns it off. */
export const MANIFEST_FINDING = 'manifest';

/** A project whose manifest a person has edited during a merge. */
interface EditedProject extends Project {
  unedited?: Project;
}

export interface Governing {
  /** The project as the person's edit leaves it, when the edit counts. */
  project: Project;
  edit?: ManifestEdit;
  /** Why the edit does not count, and the changes that are in doubt. */
  doubt?: { finding: Finding; changes: string[] };
}

/** The manifest among the files that `read` reads. One that lies outside the repository is in no merge. */
export async function findManifestIn({ namedManifest }: Project, read: ReadFile): Promise<ManifestSource | undefined> {
  if (namedManifest && isAbsolute(namedManifest)) return undefined;
  return (await findManifests(read, namedManifest ? [namedManifest] : undefined))[0];
}

/** Decides which manifest governs the result of these merges. `read` reads the files of that result. */
export async function findGoverning(given: EditedProject, plans: Plan[], read: ReadFile): Promise<Governing> {
  const project = given.unedited ?? given;
  const [first] = plans;
  if (!first) return { project };
  const [before, after] = await Promise.all([findIn(project, first.commits.ours), findManifestIn(project, read)]);
  const file = (after ?? before)?.file;
  if (!file || (before && after && before.file === file && toBuffer(before.content).equals(after.content)))
    return { project };

  const refuseEdit = (message: string, changes: string[]): Governing => ({
    project,
    doubt: { finding: { kind: MANIFEST_FINDING, severity: 'block', path: file, message }, changes },
  });
  let manifest: Manifest = {};
  try {
    if (after) ({ manifest } = await parseSource(project.repo, after, project.namedManifest));
  } catch (error) {
    if (!(error instanceof ForklineError)) throw error;
    return refuseEdit(`cannot be obeyed as you edited it: ${error.message.replace(`${file}: `, '')}`, []);
  }
  const changes = listChangedSettings(project.manifest, manifest);
  if (changes.length === 0) return { project };
  const accepted = listAccepted(plans);
  const suspects = after ? await listUpstreamChanges(project, plans, manifest) : changes;
  const doubted = changes.filter((change) => suspects.includes(change) && !accepted.has(change));
  if (doubted.length > 0) {
    const what = after ? `has upstream's settings in it (${listSome(doubted, 3)})` : 'no longer holds the manifest';
    return refuseEdit(`${what}. Put yours back, or name this file to \`forkline accept\``, doubted);
  }
  const edited: EditedProject = { ...project, manifest, rules: new RuleSet(manifest), unedited: project };
  return { project: { ...edited, manifestFile: after?.file }, edit: { file, changes } };
}

function findIn(project: Project, treeish: string): Promise<ManifestSource | undefined> {
  return findManifestIn(project, (path) => project.repo.objects.readFile(treeish, path));
}

/** The changes that the fork's manifest would have if upstream's had been taken whole, or merged into it. */
async function listUpstreamChanges(project: Project, plans: Plan[], edited: Manifest): Promise<string[]> {
  const load = async (treeish: string): Promise<Manifest | undefined> => {
    const source = await findIn(project, treeish);
    return source && parseManifest(source).catch(() => undefined);
  };
  const changes: string[] = [];
  for (const { commits, trees, tree } of plans) {
    const versions = await Promise.all([commits.ours, tree, trees.base, trees.theirs, commits.theirs].map(load));
    const [own = {}, planned, base = {}, ...theirs] = versions;
    // A package.json that has conflict markers cannot be read, and says nothing about what the plan changes.
    const byPlan = planned ? listChangedSettings(own, planned) : [];
    // A rollback's plan may change the manifest, since both of its sides are the fork's. In any other plan, that is
    // the work of a merge option such as `-X theirs`.
    const isRollback = byPlan.length > 0 && (await isAncestor(project.repo, commits.theirs, commits.ours));
    const taken = isRollback ? byPlan : [];
    if (!isRollback) changes.push(...byPlan);
    for (const version of theirs.filter((one) => one !== undefined)) {
      const isCopy = listChangedSettings(version, edited).length === 0;
      const upstreams = listChangedSettings(isCopy ? project.manifest : base, version);
      changes.push(...upstreams.filter((change) => !taken.includes(change)));
    }
  }
  return changes;
}
