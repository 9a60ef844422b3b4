import { realpathSync } from 'node:fs';
import { posix, relative } from 'node:path';
import { findSubtree } from '../../plan/folder-trees.js';
import { findFurtherTemplate, isInFolder, listTemplateFolders, normaliseFolder } from '../../project/folder.js';
import type { Manifest } from '../../project/manifest/schema.js';
import { FOLDER } from '../../project/manifest/sections/upstream.js';
import { type CommonOptions, resolveFolder } from '../../project/options.js';
import { type Project, readState } from '../../project/project.js';
import { focusOnUpstream } from '../../project/remote-state.js';
import { listLikelyFolders, listSubtrees } from '../../sources/template/find-folder.js';
import type { OriginRequest } from '../../sources/template/infer/infer-origin.js';
import { refuse } from '../../system/errors.js';
import { hasCommit, isAncestor } from '../../system/git/history.js';
import { normalisePath } from '../../system/text/path-bytes.js';
import { listSome, quoteForShell } from '../../system/text/words.js';

type Present = OriginRequest['present'];
type FolderOptions = CommonOptions & { into?: string };

/** Where the template's files are. */
export interface Placement {
  /** The project, as it will be once the manifest says so. */
  project: Project;
  /** What to write as `into`. Missing when the manifest is right as it is. */
  write?: string;
  /** True when the template belongs under `upstreams`, because the manifest's `upstream` is another one. */
  further?: boolean;
}

/** Takes the folder from `--into` or the manifest, or else looks for the files of the commit `upstream`. */
export async function chooseFolder(
  project: Project,
  { present, upstream }: { present: Present; upstream?: string },
  options: FolderOptions,
): Promise<Placement> {
  const { manifest, manifestFile } = project;
  const { remote } = project.upstream;
  const further = manifestFile !== undefined && remote !== (manifest.upstream?.remote ?? 'upstream');
  const declared = (further ? findFurtherTemplate(manifest, remote) : manifest.upstream)?.into;
  const named = options.into === undefined ? undefined : await resolveNamedFolder(project, present, options);
  const into = named ?? declared ?? (upstream && (await detectFolder(project, present, upstream, options)));

  if (further && !(named ?? declared) && (await isMirror(project, present))) {
    if (!into || into === project.upstream.into) return { project };
  }
  if (!into) {
    // Without a word, a further template would be taken to share the first one's folder.
    return further && project.upstream.into ? placeIn(project, '.', true) : { project };
  }
  const owner = [...listTemplateFolders(manifest)].find(([other, folder]) => other !== remote && folder === into);
  if (further && owner && !(named ?? declared)) {
    throw refuse(
      'folder-unknown',
      `The only folder that looks like "${remote}" is ${into}, which follows "${owner[0]}". No file was written.`,
      `Commit the copy first, or name its folder: ${describeInit(project, '<folder>')}`,
    );
  }
  return { ...placeIn(project, into, further), write: into === declared ? undefined : into };
}

function placeIn(project: Project, into: string, further: boolean): Placement {
  const { manifest, upstream } = project;
  const entry = { ...findFurtherTemplate(manifest, upstream.remote), into };
  // The search for the base reads the manifest's `transforms`, and the first template's are not this one's.
  const settings: Manifest = further
    ? { upstreams: { ...manifest.upstreams, [upstream.remote]: entry }, transforms: entry.transforms }
    : { upstream: { ...manifest.upstream, remote: upstream.remote, into } };
  const placed = { manifest: { ...manifest, ...settings }, upstream: { ...upstream, into: normaliseFolder(into) } };
  return { project: { ...project, ...placed }, write: into, further };
}

async function isMirror(project: Project, { tree }: Present): Promise<boolean> {
  return !(await focusOnUpstream(project, await readState(project.repo, tree))).focus;
}

/** The folder that the command runs in, from the top of the repository. */
function locateCaller({ repo }: Project, options: CommonOptions): string {
  return normalisePath(relative(realpathSync(repo.root), realpathSync(resolveFolder(options))));
}

/** Like any path that git is given, `--into` starts where the command runs. One from the top is understood too. */
async function resolveNamedFolder(project: Project, { tree }: Present, options: FolderOptions): Promise<string> {
  const typed = options.into ?? '';
  const fromCaller = locateCaller(project, options);
  const candidates = typed.startsWith('/') ? [] : [posix.join(fromCaller, normalisePath(typed)), normalisePath(typed)];
  for (const candidate of typed === '' ? [] : candidates) {
    const folder = normaliseFolder(candidate);
    if (!folder) return '.';
    if (FOLDER.test(folder) && (await findSubtree(project.repo, tree, folder))) return folder;
  }
  throw refuse(
    'folder-missing',
    `--into: "${typed}" is not a committed folder of this repository. No file was written.`,
    "Commit the template's files, and name their folder from the top of the repository, such as apps/shop.",
  );
}

async function detectFolder(
  project: Project,
  { commit: head, tree }: Present,
  upstream: string,
  options: CommonOptions,
): Promise<string | undefined> {
  const { repo, manifest } = project;
  // Every commit of a true fork descends from upstream's, so its root is upstream's root wherever its files went.
  if (head && !(await repo.git.text(['rev-list', '-1', '--max-parents=0', head, `^${upstream}`, '--'])))
    return undefined;
  const subtrees = new Set<string>();
  for (const { folder, commit } of head ? await listSubtrees(repo, head) : []) {
    const isUpstreams = (await hasCommit(repo, commit)) && (await isAncestor(repo, commit, upstream));
    if (isUpstreams && (await findSubtree(repo, tree, folder))) subtrees.add(folder);
  }
  const taken = new Set(listTemplateFolders(manifest).values());
  const isFree = (folder: string): boolean => !taken.has(folder);
  const likely = [...subtrees].some(isFree) ? [...subtrees] : await listLikelyFolders(repo, tree, upstream);
  const free = likely.filter(isFree);
  if (free.length < 2) return free[0] ?? likely[0];

  const here = free.find((folder) => isInFolder(folder, `${locateCaller(project, options)}/`));
  if (here) return here;
  throw refuse(
    'folder-unknown',
    `Several folders look like this template: ${listSome(free)}. No file was written.`,
    `Name the one to follow: ${describeInit(project, quoteForShell(free[0] ?? ''))}`,
  );
}

function describeInit({ upstream: { remote } }: Project, folder: string): string {
  return `forkline init${remote === 'upstream' ? '' : ` --upstream-remote ${remote}`} --into ${folder}`;
}
