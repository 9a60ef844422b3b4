import { isInFolder, listTemplateFolders, toForkPath } from '../project/folder.js';
import type { Project } from '../project/project.js';
import { refuse } from '../system/errors.js';
import { diffTrees, pathOf } from '../system/git/trees.js';
import type { Notice } from '../system/notice.js';
import { listSome } from '../system/text/words.js';
import { readFolderContents, replaceFolder } from './folder-trees.js';
import { type MergeRequest, planMerge } from './plan-merge.js';
import type { Plan } from './types.js';

/**
 * `planMerge`, for a base and a "theirs" that came from `readUpstreamTree`. Outside the template's folder, both are
 * given the fork's own files. git then sees no change there, and cannot take a sibling's file for a renamed one.
 */
export async function planInFolder(project: Project, request: MergeRequest): Promise<Plan> {
  const { repo, upstream } = project;
  if (!upstream.into) return planMerge(repo, request);
  const { ours } = request.trees;
  await readFolderContents(project, ours);
  const [base, theirs] = await Promise.all([
    replaceFolder(project, ours, request.trees.base),
    replaceFolder(project, ours, request.trees.theirs),
  ]);
  const plan = await planMerge(repo, { ...request, trees: { base, ours, theirs }, natural: false });
  await requireInsideFolder(project, plan);
  return { ...plan, into: upstream.into, notices: [...plan.notices, ...noticeRulesWithoutFolder(project, plan)] };
}

/** Whether an update may change this path: it is in the template's folder, or is forkline's own. */
export function mayChange({ upstream }: Pick<Project, 'upstream'>, path: string): boolean {
  return isInFolder(upstream.into, path) || path.startsWith('.forkline/');
}

/** The last guard. However the plan was made, it is refused if it reaches outside the folder. */
export async function requireInsideFolder(
  project: Pick<Project, 'repo' | 'upstream'>,
  plan: Pick<Plan, 'tree' | 'trees' | 'conflicts'>,
): Promise<void> {
  const { into } = project.upstream;
  if (!into) return;
  const changed = (await diffTrees(project.repo, plan.trees.ours, plan.tree)).map(pathOf);
  const outside = [...new Set([...changed, ...plan.conflicts])].filter((path) => !mayChange(project, path));
  if (outside.length === 0) return;
  throw refuse(
    'outside-folder',
    `This update would change files outside ${into}: ${listSome(outside)}. Nothing was changed.`,
    "To take the rest, leave out upstream's change to them: forkline upgrade --exclude <path>",
  );
}

/** A rule for `README.md` is about the repository's own README, but its author may have meant the template's. */
function noticeRulesWithoutFolder({ manifest, rules, upstream: { into } }: Project, { files }: Plan): Notice[] {
  const folders = [...listTemplateFolders(manifest).values()];
  const unruled = files.filter(({ rule }) => !rule).map(({ path }) => path);
  const missed = rules.rules.filter(
    ({ key, matches }) =>
      !folders.some((folder) => isInFolder(folder, key)) &&
      unruled.some((path) => !matches(path) && matches(path.slice(`${into}/`.length))),
  );
  return missed.map(({ key }) => ({
    code: 'rule-outside-folder',
    message: `The rule "${key}" does not reach the template's files, because paths start at the top of the repository.`,
    hints: [`If it should, call it "${toForkPath(into, key)}".`],
  }));
}
