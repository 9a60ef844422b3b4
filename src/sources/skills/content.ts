import type { Repository } from '../../system/git/repository.js';
import { type Change, isRegularFile, parseRawDiff, pathOf } from '../../system/git/trees.js';
import { isLockfile } from '../../system/packages/lockfiles.js';
import { decodeText } from '../../system/text/decode.js';

/** A larger file is compared whole, as a binary one is. */
const MAX_TEXT_BYTES = 1024 * 1024;
/** Fewer lines than this may be there by chance, unless they are all that the skill has. */
const MIN_LINES = 3;
const MIN_SHARE_PER_COMMIT = 0.5;
/** A skill counts as squashed in when the fork has this share of its lines. The rest may have been edited since. */
export const SQUASHED_SHARE = 0.75;

/** One line that a commit added to a file or removed from it. */
interface LineChange {
  commit: string;
  path: string;
  line: string;
  added: boolean;
  /** The commit deleted the whole file. */
  deleted: boolean;
}

export interface ContentQuery {
  /** Commits of a skill, oldest first. */
  commits: string[];
  /** The commit or tree to look in. */
  within: string;
  /** Commits that `within` is known to contain. A line change that they also have is no evidence of the skill. */
  known: string[];
  /** The share of the lines that must agree. */
  share: number;
}

/** Recognises squashed and cherry-picked commits by the lines that they add and remove. */
export class ContentMatcher {
  private readonly repo: Repository;
  private readonly changes: Map<string, Change[]>;
  private readonly files = new Map<string, Promise<Set<string> | undefined>>();

  private constructor(repo: Repository, changes: Map<string, Change[]>) {
    this.repo = repo;
    this.changes = changes;
  }

  /** One git process reads what all of `commits` changed. */
  static async open(repo: Repository, commits: string[]): Promise<ContentMatcher> {
    const args = ['diff-tree', '--stdin', '--root', '-r', '-z', '--raw', '--no-abbrev', '--no-renames'];
    const fields = commits.length > 0 ? await repo.git.fields(args, { input: `${commits.join('\n')}\n` }) : [];
    const changes = new Map<string, Change[]>();
    let current: Change[] = [];
    for (let i = 0; i < fields.length; i++) {
      const field = fields[i] as string;
      if (field.startsWith(':')) {
        current.push(...parseRawDiff([field, fields[++i] ?? '']).filter((change) => !isLockfile(pathOf(change))));
      } else {
        current = [];
        changes.set(field, current);
      }
    }
    return new ContentMatcher(repo, changes);
  }

  /** How many of the commits, from the oldest on, have their changes in `within`. */
  async countPresent(query: ContentQuery): Promise<number> {
    let present = 0;
    let agreed = 0;
    // Line changes not found so far. They carry over to the next commit, which may have replaced those lines.
    const pending = new Map<string, LineChange>();
    for (const [position, commit] of query.commits.entries()) {
      const changes = this.changes.get(commit) ?? [];
      for (const lineChange of (
        await Promise.all(changes.map((change) => this.listLineChanges(commit, change)))
      ).flat()) {
        const key = `${lineChange.path}\0${lineChange.line}`;
        if (pending.get(key)?.added === !lineChange.added) pending.delete(key);
        else pending.set(key, lineChange);
      }
      const agreeing = await this.countAgreeingLines([...pending.values()], query);
      const matchesWithoutLineChanges =
        pending.size === 0 && agreed > 0 && (await this.hasExactly(query.within, changes));
      if (agreeing === 0 && !matchesWithoutLineChanges) continue;
      present = position + 1;
      agreed += agreeing;
      pending.clear();
    }
    return present === query.commits.length || agreed >= MIN_LINES || this.createsFile(query.commits.slice(0, present))
      ? present
      : 0;
  }

  /** How many of the line changes `within` has, or 0 if it has too few of them. */
  private async countAgreeingLines(lineChanges: LineChange[], { within, known, share }: ContentQuery): Promise<number> {
    const paths = [...new Set(lineChanges.map((lineChange) => lineChange.path))];
    const read = async (path: string): Promise<[string, (Set<string> | undefined)[]]> => [
      path,
      await Promise.all([within, ...known].map((commit) => this.readLines(`${commit}:${path}`))),
    ];
    const versions = new Map(await Promise.all(paths.map(read)));
    const results = lineChanges.flatMap((lineChange) => {
      const [here, ...others] = versions.get(lineChange.path) ?? [];
      const holds = (lines: Set<string> | undefined): boolean =>
        (lines?.has(lineChange.line) ?? false) === lineChange.added;
      // A file that was deleted lacks every line, which says nothing about a commit that only edited it.
      return others.some(holds)
        ? []
        : { ...lineChange, agrees: holds(here) && (here !== undefined || lineChange.deleted) };
    });
    const countAgreeing = (list: typeof results): number => list.filter(({ agrees }) => agrees).length;
    const passes = (list: typeof results, needed: number): boolean => countAgreeing(list) >= list.length * needed;
    const added = results.filter((lineChange) => lineChange.added);
    // Check each commit separately too. Otherwise a large cleanup that was also made elsewhere could outweigh the small
    // commit that really is the skill.
    const isEachThere = [...new Set(added.map((lineChange) => lineChange.commit))].every((commit) =>
      passes(
        added.filter((lineChange) => lineChange.commit === commit),
        MIN_SHARE_PER_COMMIT,
      ),
    );
    const isWholeThere = passes(added, share) && passes(results, added.length > 0 ? share : 1);
    return isEachThere && isWholeThere ? countAgreeing(results) : 0;
  }

  private createsFile(commits: string[]): boolean {
    return commits.some((commit) => this.changes.get(commit)?.some((change) => !change.from));
  }

  /** Whether the files match exactly. This recognises a commit that only moves lines or changes spacing. */
  private async hasExactly(within: string, changes: Change[]): Promise<boolean> {
    const objects = await Promise.all(changes.map((change) => this.repo.objects.read(`${within}:${pathOf(change)}`)));
    return changes.every(({ from, to }, i) => from?.oid !== to?.oid && objects[i]?.oid === to?.oid);
  }

  private async listLineChanges(commit: string, change: Change): Promise<LineChange[]> {
    const [before = new Set<string>(), after = new Set<string>()] = await Promise.all(
      [change.from, change.to].map((entry) => (entry && isRegularFile(entry) ? this.readLines(entry.oid) : undefined)),
    );
    const describe = (lines: Set<string>, others: Set<string>, added: boolean): LineChange[] =>
      [...lines].flatMap((line) =>
        others.has(line) ? [] : { commit, path: pathOf(change), line, added, deleted: !change.to },
      );
    return [...describe(after, before, true), ...describe(before, after, false)];
  }

  /**
   * A file's lines that have a letter or a digit. They are trimmed, and lose any trailing comma, since adding the next
   * list item may have added one.
   */
  private readLines(name: string): Promise<Set<string> | undefined> {
    const read = async (): Promise<Set<string> | undefined> => {
      const object = await this.repo.objects.read(name);
      if (object?.type !== 'blob') return undefined;
      const text = object.content.length <= MAX_TEXT_BYTES ? decodeText(object.content)?.text : undefined;
      const lines = text?.split('\n').map((line) => line.trim().replace(/,$/, '')) ?? [object.oid];
      return new Set(lines.filter((line) => /[\p{L}\p{N}]/u.test(line)));
    };
    const lines = this.files.get(name) ?? read();
    this.files.set(name, lines);
    return lines;
  }
}
