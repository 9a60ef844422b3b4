import { posix } from 'node:path';
import type { Project } from '../../project/project.js';
import { collectRenames, type Renames, traceRenames } from '../../system/git/renames.js';
import type { Repository } from '../../system/git/repository.js';
import { diffTrees, type Entry, isRegularFile, listTree } from '../../system/git/trees.js';
import { listParents } from '../../system/text/path-bytes.js';
import { readForkTree } from '../folder-trees.js';
import { readMeaningfulLines } from './lines.js';

/** The share of an old file's lines that another must hold to count as that file, moved. Less will do if only these two have the name. */
const LEAST_SHARE = { sameName: 0.1, other: 0.5 };
/** Lines that this many of the fork's files have are boilerplate, and prove nothing. */
const BOILERPLATE = 3;
const MOST_CANDIDATES = 2000;

type Files = Map<string, Entry>;

/** Where the fork keeps upstream's files. */
export class ForkLayout {
  readonly files: Files;
  readonly baseFiles: Files;
  /** Upstream's path to the fork's. */
  readonly moves: Renames;
  private readonly repo: Repository;
  private readonly commit: string;
  private folders?: Map<string, string>;

  private constructor(repo: Repository, commit: string, listed: { files: Files; baseFiles: Files; moves: Renames }) {
    this.repo = repo;
    this.commit = commit;
    this.files = listed.files;
    this.baseFiles = listed.baseFiles;
    this.moves = listed.moves;
  }

  /** `base` is a tree, as `readUpstreamTree` gives it. Files outside the template's folder are not looked at. */
  static async read(project: Project, base: string, commit: string): Promise<ForkLayout> {
    const { repo } = project;
    const ours = await readForkTree(project, commit);
    const index = async (treeish: string): Promise<Files> =>
      new Map((await listTree(repo, treeish)).map((entry) => [entry.path, entry]));
    const [files, baseFiles, changes] = await Promise.all([
      index(ours),
      index(base),
      diffTrees(repo, base, ours, { renames: true }),
    ]);
    return new ForkLayout(repo, commit, { files, baseFiles, moves: collectRenames(changes) });
  }

  /** The fork's version of the file that upstream has at `path`. */
  find(path: string): Entry | undefined {
    const known = this.files.get(path) ?? this.files.get(this.moves.get(path) ?? '');
    if (known) return known;
    const placed = this.place(path);
    return this.baseFiles.has(placed) ? undefined : this.files.get(placed);
  }

  /** Where a new file of upstream's belongs: the nearest folder of which anything is left decides. */
  place(path: string): string {
    this.folders ??= this.traceFolders();
    for (const folder of listFolders(path).reverse()) {
      const destination = this.folders.get(folder);
      if (destination !== undefined) return destination + path.slice(folder.length);
    }
    return path;
  }

  /** Looks for files that the fork once had, and edited too much for git to see that they moved. `find` then knows them. */
  async search(wanted: Entry[]): Promise<void> {
    const listLost = (): Entry[] => wanted.filter((entry) => isRegularFile(entry) && !this.find(entry.path));
    if (listLost().length === 0) return;
    const paths = listLost().map((entry) => entry.path);
    const traced = await traceRenames(this.repo, this.commit, paths.slice(0, 200));
    for (const path of paths) {
      const chain = new Set([path]);
      for (const name of chain) chain.add(traced.get(name) ?? name);
      const last = [...chain].at(-1) as string;
      if (this.files.has(last)) this.noteMove(path, last);
    }
    for (const extension of new Set(listLost().map((entry) => posix.extname(entry.path))))
      await this.compareContents(listLost(), extension);
  }

  private noteMove(from: string, to: string): void {
    this.moves.set(from, to);
    this.folders = undefined;
  }

  private async compareContents(lost: Entry[], extension: string): Promise<void> {
    const taken = new Set(this.moves.values());
    const isOfKind = (entry: Entry): boolean => posix.extname(entry.path) === extension;
    const own = [...this.files.values()]
      .filter((entry) => isOfKind(entry) && !this.baseFiles.has(entry.path) && !taken.has(entry.path))
      .slice(0, MOST_CANDIDATES);
    const candidates = await Promise.all(
      own.map(async (entry) => ({ path: entry.path, lines: await readMeaningfulLines(this.repo, entry) })),
    );
    for (const entry of lost.filter(isOfKind)) {
      const hasSameName = ({ path }: { path: string }): boolean => posix.basename(path) === posix.basename(entry.path);
      const nameIsRare = [own, [...this.baseFiles.values()]].every((list) => list.filter(hasSameName).length <= 1);
      const lines = [...(await readMeaningfulLines(this.repo, entry))].filter(
        (line) => candidates.filter((candidate) => candidate.lines.has(line)).length < BOILERPLATE,
      );
      const [best, second] = candidates
        .filter((candidate) => !taken.has(candidate.path))
        .map((candidate) => ({ ...candidate, shared: lines.filter((line) => candidate.lines.has(line)).length }))
        .filter((candidate) =>
          nameIsRare && hasSameName(candidate)
            ? candidate.shared >= Math.max(1, lines.length * LEAST_SHARE.sameName)
            : candidate.shared >= Math.max(3, lines.length * LEAST_SHARE.other),
        )
        .sort((a, b) => b.shared - a.shared);
      if (!best || best.shared === second?.shared) continue;
      taken.add(best.path);
      this.noteMove(entry.path, best.path);
    }
  }

  /** A folder has moved when more than twice as many of its files went to one place as stayed. */
  private traceFolders(): Map<string, string> {
    const votes = new Map<string, Map<string, number>>();
    const vote = (from: string, to: string): void => {
      const tally = votes.get(from) ?? new Map<string, number>();
      votes.set(from, tally.set(to, (tally.get(to) ?? 0) + (from === to ? 2 : 1)));
    };
    for (const path of this.baseFiles.keys()) {
      const now = this.files.has(path) ? path : this.moves.get(path);
      if (now === undefined) continue;
      const [before, after] = [listFolders(path), listFolders(now)];
      // `a/b/f` to `x/b/f` speaks for `a/b` to `x/b`, and also for `a` to `x`.
      for (let from = before.pop(), to = after.pop(); from !== undefined && to !== undefined; ) {
        vote(from, to);
        if (posix.basename(from) !== posix.basename(to)) break;
        [from, to] = [before.pop(), after.pop()];
      }
    }
    return new Map(
      Array.from(votes, ([folder, tally]) => {
        const [best, second] = [...tally].sort((a, b) => b[1] - a[1]);
        return [folder, best && best[1] !== second?.[1] ? best[0] : folder];
      }),
    );
  }
}

/** `a/b/c` gives the top (empty), `a/` and `a/b/`. */
function listFolders(path: string): string[] {
  return ['', ...listParents(path).map((folder) => `${folder}/`)];
}
