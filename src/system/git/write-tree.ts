import { createHash } from 'node:crypto';
import { encodePath } from '../text/path-bytes.js';
import type { Repository } from './repository.js';
import type { Entry } from './trees.js';

export type TreeEdit = Entry | { path: string; mode: string; content: Uint8Array } | { path: string; remove: true };

/** A tree to write: another tree, edited. */
export interface Draft {
  /** A tree id. Left out, the draft starts empty. */
  tree?: string;
  /** Removals go first. Setting a path replaces any folder there, and any file in the way of it. */
  edits?: TreeEdit[];
  parents?: Parent[];
}

/** A commit id, or an earlier draft of the same call, by its position. */
export type Parent = string | { draft: number };

export interface Written {
  tree: string;
  /** A throwaway commit of that tree, which no ref names. It gives `merge-tree` any base on any git. */
  commit: string;
}

const SCRATCH_REF = 'refs/forkline/scratch';

/** Writes blobs, trees and throwaway commits in one process, whose time depends on the edits alone. */
export async function writeDrafts(repo: Repository, drafts: Draft[]): Promise<Written[]> {
  const time = await findNewestTime(repo, drafts);
  const stream: Uint8Array[] = [];
  const write = (line: string): number => stream.push(Buffer.from(`${line}\n`));
  drafts.forEach(({ tree, edits = [], parents = [] }, index) => {
    write(`commit ${SCRATCH_REF}\nmark ${markOf(index)}\ncommitter forkline <> ${time} +0000\ndata 0`);
    parents.forEach((parent, position) => {
      write(`${position === 0 ? 'from' : 'merge'} ${typeof parent === 'string' ? parent : markOf(parent.draft)}`);
    });
    write(tree ? `M 040000 ${tree} ""` : 'deleteall');
    for (const edit of edits) if ('remove' in edit) write(`D ${quotePath(edit.path)}`);
    for (const edit of edits) {
      if ('content' in edit) {
        write(`M ${edit.mode} inline ${quotePath(edit.path)}\ndata ${edit.content.length}`);
        stream.push(edit.content, Buffer.from('\n'));
      } else if ('oid' in edit) {
        write(`M ${edit.mode} ${edit.oid} ${quotePath(edit.path)}`);
      }
    }
    // fast-import writes no ref for a branch that ends reset.
    write(`\nget-mark ${markOf(index)}\nreset ${SCRATCH_REF}\n`);
  });
  write('done');
  const commits = await repo.git.lines(['fast-import', '--quiet', '--done'], {
    input: Buffer.concat(stream),
    // It changes no ref, yet would run the reference-transaction hook twice.
    config: ['core.ignoreCase=false', 'core.hooksPath=/dev/null'],
  });
  return Promise.all(
    commits.map(async (commit) => {
      const header = (await repo.objects.readBlob(commit)).toString('latin1', 0, 80);
      return { commit, tree: header.slice('tree '.length, header.indexOf('\n')) };
    }),
  );
}

/**
 * The time of the drafts' newest real parent. git walks history newest first, so with an older date it would read every
 * commit that the repository has before it came to a draft.
 */
async function findNewestTime(repo: Repository, drafts: Draft[]): Promise<number> {
  const parents = drafts.flatMap(({ parents = [] }) => parents.filter((parent) => typeof parent === 'string'));
  const commits = await Promise.all(parents.map((parent) => repo.objects.readBlob(parent)));
  const readTime = (commit: Buffer): number =>
    Number(/^committer .* (\d{1,12}) \S+$/m.exec(commit.toString('latin1'))?.[1] ?? 0);
  return Math.max(0, ...commits.map(readTime));
}

export async function editTree(repo: Repository, tree: string, edits: TreeEdit[]): Promise<string> {
  if (edits.length === 0) return tree;
  const [written] = await writeDrafts(repo, [{ tree, edits }]);
  return (written as Written).tree;
}

/** The edit that puts `entry` at `path`, or nothing there. */
export function placeAt(path: string, entry: Entry | undefined): TreeEdit {
  return entry ? { path, mode: entry.mode, oid: entry.oid } : { path, remove: true };
}

/** The id that `content` has as a blob, in the repository that `sibling` is an id from. */
export function hashBlob(content: Uint8Array, sibling: string): string {
  const hash = createHash(sibling.length === 64 ? 'sha256' : 'sha1');
  return hash.update(`blob ${content.length}\0`).update(content).digest('hex');
}

/** fast-import's name for a commit that has no id yet. It counts from 1. */
function markOf(position: number): string {
  return `:${position + 1}`;
}

function quotePath(path: string): string {
  const bytes = encodePath(path).toString('latin1');
  return `"${bytes.replace(/[^ -~]|["\\]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`)}"`;
}
