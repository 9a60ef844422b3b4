import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import type { Repository } from '../../system/git/repository.js';
import { type Entry, isRegularFile } from '../../system/git/trees.js';
import { hashBlob, type TreeEdit } from '../../system/git/write-tree.js';
import { decodeText } from '../../system/text/decode.js';
import { listParents } from '../../system/text/path-bytes.js';
import { toLf } from './edit-text.js';

const MOST_DIFF_EDITS = 4000;

/** An in-memory copy of the fork's files, which a hop edits. Nothing here touches the disk. */
export class HopWorkspace {
  /** The files as the hop found them. */
  readonly before: ReadonlyMap<string, Entry>;
  readonly files: Map<string, Entry>;
  /** For each path, the diff of each write to it. */
  readonly diffs = new Map<string, string[]>();
  private readonly repo: Repository;
  private readonly tree: string;
  private readonly written = new Map<string, Buffer>();
  /**
   * Files and folders by their lower-case paths, because some file systems treat `Site.css` and `site.css` as one file.
   */
  private readonly folded = new Map<string, string>();

  constructor(repo: Repository, tree: string, entries: Entry[]) {
    this.repo = repo;
    this.tree = tree;
    this.before = new Map(entries.map((entry) => [entry.path, entry]));
    this.files = new Map(this.before);
    for (const { path } of entries) this.index(path);
  }

  /** `path` in the letter case that the fork uses for it, or for its folders. */
  matchCase(path: string): string {
    if (this.files.has(path)) return path;
    const known = [...listParents(path), path].findLast((part) => this.folded.has(part.toLowerCase()));
    return known ? this.folded.get(known.toLowerCase()) + path.slice(known.length) : path;
  }

  isFolder(path: string): boolean {
    return !this.files.has(path) && this.folded.has(path.toLowerCase());
  }

  /** Why no regular file can be written at `path`, if so. */
  findObstacle(path: string): string | undefined {
    if (this.isFolder(path)) return `${path} is a folder`;
    const entry = [...listParents(path), path].map((part) => this.files.get(part)).find(Boolean);
    if (!entry || (entry.path === path && isRegularFile(entry))) return undefined;
    if (isRegularFile(entry)) return `${entry.path} is a file, not a folder`;
    return `${entry.path} is a ${entry.mode === '120000' ? 'symlink' : 'submodule'}, and hops never write through one`;
  }

  async read(path: string): Promise<Buffer | undefined> {
    const entry = this.files.get(path);
    return this.written.get(path) ?? (entry && this.repo.objects.readBlob(entry.oid));
  }

  /** `label` names the operation in the diff. Without one, no diff is kept. */
  async write(path: string, mode: string, content: Buffer, label?: string): Promise<void> {
    if (label) {
      const diff = `# ${label}\n${createDiff(path, await this.read(path), content)}`;
      this.diffs.set(path, [...(this.diffs.get(path) ?? []), diff]);
    }
    this.written.set(path, content);
    this.files.set(path, { path, mode, oid: hashBlob(content, this.tree) });
    this.index(path);
  }

  listEdits(): TreeEdit[] {
    return Array.from(this.written, ([path, content]) => ({
      path,
      mode: (this.files.get(path) as Entry).mode,
      content,
    }));
  }

  private index(path: string): void {
    for (const part of [...listParents(path), path]) this.folded.set(part.toLowerCase(), part);
  }
}

function createDiff(path: string, before: Buffer | undefined, after: Buffer): string {
  const names = [before ? `a/${path}` : '/dev/null', `b/${path}`] as const;
  const old = before ? decodeText(before)?.text : '';
  const now = decodeText(after)?.text;
  if (old === undefined || now === undefined) return `Binary files ${names.join(' and ')} differ\n`;
  const options = { context: 3, maxEditLength: MOST_DIFF_EDITS, headerOptions: FILE_HEADERS_ONLY };
  return (
    createTwoFilesPatch(...names, toLf(old), toLf(now), undefined, undefined, options) ??
    `Files ${names.join(' and ')} differ in too many lines to show\n`
  );
}
