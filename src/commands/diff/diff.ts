import { readBaseTree } from '../../plan/adjust-base.js';
import { readForkTree } from '../../plan/folder-trees.js';
import { listNames } from '../../plan/pair-changes.js';
import { readRecordedChanges } from '../../plan/picks/read-changes.js';
import { findWithheld } from '../../plan/removed/find-withheld.js';
import { readUpstreamTree } from '../../plan/upstream-tree.js';
import { STATE_FILE } from '../../project/manifest/own-files.js';
import { takesTheirs } from '../../project/manifest/strategies.js';
import { type CommonOptions, resolveFolder } from '../../project/options.js';
import { type Branch, openProject, type Project } from '../../project/project.js';
import { readRemoteState } from '../../project/remote-state.js';
import { fetchSpan, type Span, type SpanOptions } from '../../sources/picks/span.js';
import { findHandedRelease } from '../../sources/template/release/by-release.js';
import { nameReleasePack, restoreRelease } from '../../sources/template/release/keep-release.js';
import { refuse } from '../../system/errors.js';
import { treeOf } from '../../system/git/history.js';
import { collectRenames } from '../../system/git/renames.js';
import { type Change, diffTrees, pathOf } from '../../system/git/trees.js';
import type { Notice } from '../../system/notice.js';
import { choosePaths } from './choose-paths.js';
import { type DiffFile, describeChanges } from './patch.js';
import type { ResolvedFile, Reviewed } from './resolved.js';

export interface DiffOptions extends CommonOptions, SpanOptions {
  /** A file, folder or glob, from `cwd` or from the top of the project. `\` counts as `/`. */
  path?: string;
  /** The fork's own committed changes since the base, instead of upstream's. */
  ours?: boolean;
  /** The conflicts that the engine settled, instead. */
  resolved?: boolean;
}

/** What an upgrade would leave out of a file's diff. */
interface LeftOut {
  /** The skipped changes that the diff includes. */
  skipped?: string[];
  /** Why a new file stays out: it belongs to a feature that the fork removed. */
  heldBack?: string;
}

export interface DiffResult {
  view: 'upstream' | 'ours' | 'resolved';
  /** For `resolved`: which merge is shown. */
  source?: Reviewed['source'];
  /** For people: whose changes these are, or which merge. */
  label: string;
  base: string | null;
  /** Upstream's commit; for `ours`, the fork's. */
  target: string | null;
  path?: string;
  files: (DiffFile & Partial<ResolvedFile> & LeftOut)[];
  totals: { files: number; added: number; removed: number };
  notices: Notice[];
}

type View = Omit<DiffResult, 'path' | 'totals' | 'notices'>;

/** What upstream changed since the base, after transforms. Changes nothing but what a fetch does. */
export async function diff(options: DiffOptions = {}): Promise<DiffResult> {
  if (options.ours && options.resolved) {
    throw refuse('usage', '--ours cannot be combined with --resolved.', 'Run them one after the other.');
  }
  const { project, branch } = await openProject(options);
  const view = await (options.resolved ? viewResolutions : viewChanges)(project, branch, options);
  const sum = (key: 'added' | 'removed'): number => view.files.reduce((total, file) => total + file[key], 0);
  const totals = { files: view.files.length, added: sum('added'), removed: sum('removed') };
  return { ...view, path: options.path, totals, notices: project.notices };
}

/** The fork's own changes need only the base. A project that takes releases from folders has that committed. */
async function findViewedSpan(project: Project, ours: string, options: DiffOptions): Promise<Span> {
  const { repo } = project;
  const commit = options.ours && options.to === undefined && (await findHandedRelease(project, ours));
  if (!commit || !(await restoreRelease(project, commit, ours))) return fetchSpan(project, ours, options);
  const base = { commit, tree: await treeOf(repo, commit), natural: false };
  return { ours, state: await readRemoteState(project, ours), base, target: { commit, label: 'the last release' } };
}

async function viewChanges(project: Project, branch: Branch, options: DiffOptions): Promise<View> {
  const { repo } = project;
  const span = await findViewedSpan(project, branch.commit, options);
  const { base, target, state } = span;
  const ours = await readForkTree(project, branch.commit);
  const [from, theirs] = await Promise.all([
    readBaseTree(project, base, state),
    readUpstreamTree(project, target.commit),
  ]);
  const [changes, matches] = await Promise.all([
    diffTrees(repo, from, options.ours ? ours : theirs, { renames: true }),
    choosePaths(repo, { typed: options.path, folder: resolveFolder(options), trees: [from, theirs, ours] }),
  ]);
  // If the other side renamed a file, the user may ask for it by the new name too.
  const others = options.path ? await diffTrees(repo, from, options.ours ? theirs : ours, { renames: true }) : [];
  const moved = collectRenames(others);
  const isWanted = ({ from, to }: Change): boolean =>
    [from?.path, to?.path, from && moved.get(from.path)].some((path) => path !== undefined && matches(path));
  const files = await describeChanges(
    repo,
    changes.filter((change) => ![STATE_FILE, nameReleasePack(project)].includes(pathOf(change)) && isWanted(change)),
  );
  if (options.ours) return { view: 'ours', label: branch.name, base: base.commit, target: branch.commit, files };
  const trees = { base: from, ours, theirs };
  const withheld = await findWithheld(project, { base, ours: branch.commit, target: target.commit, trees });
  const marked = (await markSkipped(project, span, files)).map((file) => {
    const heldBack = takesTheirs(project.rules.resolve(file.path).strategy) ? undefined : withheld.get(file.path);
    return heldBack ? { ...file, heldBack } : file;
  });
  return { view: 'upstream', label: target.label, base: base.commit, target: target.commit, files: marked };
}

async function markSkipped(project: Project, { state, base, target }: Span, files: DiffFile[]): Promise<View['files']> {
  if (!state.skips?.length) return files;
  const incoming = new Set(await project.repo.git.lines(['rev-list', target.commit, `^${base.commit}`, '--']));
  const skips = await readRecordedChanges(
    project,
    state.skips.filter(({ to }) => incoming.has(to)),
  );
  return files.map((file) => {
    const touches = (change: Change): boolean => [file.path, file.from].includes(pathOf(change));
    const skipped = skips.filter(({ changes }) => changes.some(touches)).map(({ record }) => record.id);
    return skipped.length > 0 ? { ...file, skipped } : file;
  });
}

async function viewResolutions(project: Project, branch: Branch, options: DiffOptions): Promise<View> {
  const { repo } = project;
  const { describeResolutions, findReviewed } = await import('./resolved.js');
  const { source, label, plans } = await findReviewed(project, branch, options);
  const trees = [branch.commit, ...plans.flatMap((plan) => [plan.tree, plan.trees.base])];
  const matches = await choosePaths(repo, { typed: options.path, folder: resolveFolder(options), trees });
  const files: ResolvedFile[] = [];
  for (const plan of plans) {
    const wanted = plan.files.filter((file) => [file.path, ...listNames(file)].some(matches));
    files.push(...(await describeResolutions(repo, plan, wanted)));
  }
  const { base = null, theirs = null } = plans[0]?.commits ?? {};
  return { view: 'resolved', source, label, base, target: theirs, files };
}
