import { refuse } from '../errors.js';
import { joinFields, splitFields } from '../text/path-bytes.js';
import { readConfig } from './config.js';
import { describeGitFailure } from './git.js';
import { findOutdatedGit, type Repository } from './repository.js';
import type { Entry } from './trees.js';
import { type Written, writeDrafts } from './write-tree.js';

/** git's numbers for the sides of an unmerged path. */
export const STAGE = { base: 1, ours: 2, theirs: 3 } as const;

/** One side of an unmerged path. */
export interface Stage extends Entry {
  stage: number;
}

export interface MergeMessage {
  paths: string[];
  /** git's stable name for it, such as `CONFLICT (contents)`. */
  type: string;
}

export interface TreeMerge {
  /** Conflicted files hold markers. */
  tree: string;
  stages: Stage[];
  messages: MergeMessage[];
}

export function findStage(stages: Stage[], side: keyof typeof STAGE): Stage | undefined {
  return stages.find(({ stage }) => stage === STAGE[side]);
}

export const DRIVER_NAME = 'forkline';

/** False when the user has a default driver of their own. */
export async function mergesByLines(repo: Repository): Promise<boolean> {
  return ['text', DRIVER_NAME].includes((await readConfig(repo, 'merge.default')) ?? 'text');
}

/** git's own merge of two commits. Writes objects only. */
export async function mergeCommits(repo: Repository, ours: string, theirs: string): Promise<TreeMerge> {
  // merge-tree runs configured drivers. Ours would only hand each file back to git, slowly.
  const ownDefault = (await readConfig(repo, 'merge.default')) === DRIVER_NAME;
  const config = ['merge.renames=true', ...(ownDefault ? ['merge.default=text'] : [])];
  const args = ['merge-tree', '--write-tree', '-z', '--messages', '--allow-unrelated-histories', ours, theirs];
  const result = await repo.git.attempt(args, { config });
  if (result.status > 1 || result.stdout.length === 0) {
    const outdated = await findOutdatedGit(repo.git);
    if (outdated) throw refuse('git-too-old', `${outdated} is too old.`, 'Install git 2.38 or later.');
    throw describeGitFailure(args, result);
  }
  const [tree = '', ...fields] = splitFields(result.stdout);
  const blank = fields.includes('') ? fields.indexOf('') : fields.length;
  return { tree, stages: fields.slice(0, blank).map(parseStage), messages: parseMessages(fields.slice(blank + 1)) };
}

/** git's merge of three trees. `merge-tree` takes no base before 2.40, so throwaway commits supply it. */
export async function mergeTrees(
  repo: Repository,
  trees: { base: string; ours: string; theirs: string },
): Promise<TreeMerge> {
  const [, ours, theirs] = (await writeDrafts(repo, [
    { tree: trees.base },
    { tree: trees.ours, parents: [{ draft: 0 }] },
    { tree: trees.theirs, parents: [{ draft: 0 }] },
  ])) as [Written, Written, Written];
  return mergeCommits(repo, ours.commit, theirs.commit);
}

/** Reads `<mode> <id> <stage>\t<path>`. */
export function parseStage(field: string): Stage {
  const tab = field.indexOf('\t');
  const [mode = '', oid = '', stage] = field.slice(0, tab).split(' ');
  return { path: field.slice(tab + 1), mode, oid, stage: Number(stage) };
}

function parseMessages(fields: string[]): MergeMessage[] {
  const messages: MergeMessage[] = [];
  // Free-form advice about submodules may follow the last record.
  for (let i = 0; /^\d+$/.test(fields[i] ?? ''); ) {
    const end = i + 1 + Number(fields[i]);
    messages.push({ paths: fields.slice(i + 1, end), type: fields[end] ?? '' });
    i = end + 2;
  }
  return messages;
}

export interface MergeAttributes {
  /** False when the path names another merge driver, or is declared binary. */
  textual: boolean;
  markerSize: number;
  /** `linguist-generated`, where it is given. */
  generated?: boolean;
}

export async function readMergeAttributes(repo: Repository, paths: string[]): Promise<Map<string, MergeAttributes>> {
  const attributes = new Map<string, MergeAttributes>();
  if (paths.length === 0) return attributes;
  const args = ['check-attr', '-z', '--stdin', 'merge', 'conflict-marker-size', 'linguist-generated'];
  const fields = await repo.git.fields(args, { input: joinFields(paths) });
  // git answers with three fields for each path and attribute: the path, the attribute's name, and its value.
  paths.forEach((path, i) => {
    const textual = ['unspecified', 'set', 'text', DRIVER_NAME].includes(fields[i * 9 + 2] ?? '');
    const declared = fields[i * 9 + 8] ?? '';
    const generated = declared === 'unspecified' ? undefined : declared === 'set' || declared === 'true';
    attributes.set(path, { textual, markerSize: Number(fields[i * 9 + 5]) || 7, generated });
  });
  return attributes;
}
