import { spellName } from '../../../plan/transforms/name-forms.js';
import { compileTransforms } from '../../../plan/transforms/transformer.js';
import { isOwnFile } from '../../../project/manifest/own-files.js';
import type { Rename, Replacement, Transforms } from '../../../project/manifest/sections/template.js';
import type { Entry } from '../../../system/git/trees.js';
import { type Contents, toLineSet } from '../infer/lines.js';
import { guessRenames, type LineChanges, pairPaths } from './guess-renames.js';
import { type Names, recogniseNames } from './recognise-names.js';

export interface RenameSearch {
  contents: Contents;
  /** Upstream's files at the base, or near it. */
  theirs: Entry[];
  ours: Entry[];
  names: Names;
}

type Proposal = { rename: Rename[]; replace: Replacement[] };

interface Comparison extends LineChanges {
  path: string;
  own: Set<string>;
}

/** About how many changed files are searched for a new name. */
const MOST_SAMPLED_FILES = 100;
const MOST_RENAMES = 3;
const BATCH = 50;
/**
 * To accept a name that the template does not declare, the project must have changed it in `lines` lines, and left it
 * unchanged in at most the share `left` of that number.
 */
const GUESSED = { lines: 3, left: 0.1 };

/** The renames that explain how the project's lines differ from upstream's. Undefined when none does. */
export async function detectRename(search: RenameSearch): Promise<Transforms | undefined> {
  const scorer = new RenameScorer(search);
  const { from, to } = search.names;
  const isTemplateName = (name: string): boolean => from.some((old) => spellName(old).kebab === spellName(name).kebab);
  const declared = from.flatMap((old) => to.flatMap((name) => (isTemplateName(name) ? [] : { from: old, to: name })));
  const changes = [...(await scorer.compareAll({})), ...scorer.comparePaths()];
  const guessed = guessRenames(changes, recogniseNames(search.names, search.theirs));
  let open = [...declared, ...guessed];
  let proposal: Proposal = { rename: [], replace: [] };
  let explained = 0;
  while (proposal.rename.length < MOST_RENAMES && open.length > 0) {
    const trials = await Promise.all(open.map((rename) => scorer.tryRename(proposal, rename)));
    const scoreOf = (trial: (typeof trials)[number]): number => trial.explained - trial.replace.length / 10;
    const best = trials.reduce((a, b) => (scoreOf(b) > scoreOf(a) ? b : a));
    const gain = best.explained - explained;
    if (gain <= 0) break;
    const named = isTemplateName(best.rename.from);
    const allowance = named ? gain : Math.floor(gain * GUESSED.left);
    // Require some changed content too. Changed paths alone are just a move, which merges follow anyway.
    const isConvincing =
      (named || gain >= GUESSED.lines) &&
      (await scorer.countExplainedLines({ rename: best.rename, replace: best.replace }, { paths: false })) > 0;
    const except = isConvincing ? await scorer.listUnrenamedFiles(best.rename, allowance) : undefined;
    open = open.filter((rename, i) => rename.from !== best.rename.from && (trials[i]?.explained ?? 0) > explained);
    if (!except) continue;
    const rename = { ...best.rename, ...(except.length > 0 && { except }) };
    proposal = { rename: [...proposal.rename, rename], replace: best.replace };
    explained = best.explained;
  }
  const { rename, replace } = proposal;
  if (rename.length === 0) return undefined;
  return { rename: rename.length === 1 ? rename[0] : rename, ...(replace.length > 0 && { replace }) };
}

class RenameScorer {
  private readonly search: RenameSearch;
  private readonly own: Map<string, Entry>;
  private readonly changed: Entry[];
  private readonly comparisons = new Map<string, Promise<Comparison>>();

  constructor(search: RenameSearch) {
    this.search = search;
    this.own = new Map(search.ours.map((entry) => [entry.path, entry]));
    this.changed = search.theirs.filter(({ path, oid }) => !isOwnFile(path) && this.own.get(path)?.oid !== oid);
  }

  /** The changed files that the project has, under their own paths or their renamed ones. */
  compareAll(transforms: Transforms): Promise<Comparison[]> {
    const transformer = compileTransforms(transforms);
    const pairs = this.changed.flatMap((entry) => {
      const own = this.own.get(entry.path) ?? this.own.get(transformer.path(entry.path));
      return own ? [{ entry, own }] : [];
    });
    // Always sample the top-level files, since that is where a project's name usually is.
    const step = Math.ceil(pairs.length / MOST_SAMPLED_FILES);
    const sample = pairs.filter(({ entry }, i) => !entry.path.includes('/') || i % step === 0);
    return Promise.all(sample.map(({ entry, own }) => this.compare(entry, own)));
  }

  comparePaths(): LineChanges[] {
    const theirs = new Set(this.search.theirs.map(({ path }) => path));
    const gone = [...theirs].filter((path) => !this.own.has(path)).slice(0, MOST_SAMPLED_FILES);
    return pairPaths(
      gone,
      [...this.own.keys()].filter((path) => !theirs.has(path)),
    );
  }

  private compare(entry: Entry, own: Entry): Promise<Comparison> {
    // Treat the path as one more line, since a rename changes it too.
    const readLines = async (side: Entry): Promise<Set<string>> =>
      toLineSet(`${side.path}\n${(await this.search.contents.readText(side)) ?? ''}`);
    const read = async (): Promise<Comparison> => {
      const [before, after] = await Promise.all([readLines(entry), readLines(own)]);
      const only = (a: Set<string>, b: Set<string>): string[] => [...a].filter((line) => !b.has(line));
      return { path: entry.path, own: after, removed: only(before, after), added: only(after, before) };
    };
    const key = `${entry.path}\0${own.path}`;
    if (!this.comparisons.has(key)) this.comparisons.set(key, read());
    return this.comparisons.get(key) as Promise<Comparison>;
  }

  /** How many of upstream's changed lines the transforms turn into the project's. */
  async countExplainedLines(transforms: Transforms, { paths = true } = {}): Promise<number> {
    const transformer = compileTransforms(transforms);
    return (await this.compareAll(transforms)).flatMap(({ path, removed, own }) => {
      const lines = transformer.text(removed.filter((line) => line !== path).join('\n'), path).split('\n');
      return [...lines, ...(paths && removed.includes(path) ? [transformer.path(path)] : [])].filter((line) =>
        own.has(line),
      );
    }).length;
  }

  /**
   * Scores the proposal with one more rename. Adds a replacement wherever the project wrote the new name in a different
   * letter case from the old one.
   */
  async tryRename(
    earlier: Proposal,
    rename: Rename,
  ): Promise<{ rename: Rename; replace: Replacement[]; explained: number }> {
    const renames = [...earlier.rename, rename];
    let best = {
      rename,
      replace: earlier.replace,
      explained: await this.countExplainedLines({ ...earlier, rename: renames }),
    };
    if (best.explained === 0) return best;
    const files = await this.compareAll({ rename: renames });
    const listSeen = (name: string, side: 'removed' | 'added'): string[] =>
      [...new Set([name, ...Object.values(spellName(name))])].filter((spelling) =>
        files.some((file) => file[side].some((line) => line.includes(spelling))),
      );
    const spellings = listSeen(rename.to, 'added');
    for (const from of listSeen(rename.from, 'removed')) {
      const { replace } = best;
      for (const to of spellings) {
        const trial = [...replace, { from, to }];
        const explained = await this.countExplainedLines({ rename: renames, replace: trial });
        if (explained > best.explained) best = { rename, replace: trial, explained };
      }
    }
    return best;
  }

  /** The files that kept the old name throughout. Undefined when more lines than `allowance` kept it. */
  async listUnrenamedFiles(rename: Rename, allowance: number): Promise<string[] | undefined> {
    const { contents, theirs } = this.search;
    const transformer = compileTransforms({ rename });
    const unrenamed: string[] = [];
    let left = 0;
    const inspect = async (entry: Entry): Promise<void> => {
      const own = this.own.get(entry.path) ?? this.own.get(transformer.path(entry.path));
      const text = own && !isOwnFile(entry.path) ? await contents.readText(entry) : undefined;
      if (!own || !text || transformer.text(text, entry.path) === text) return;
      const lines = toLineSet((await contents.readText(own)) ?? '');
      const named = [...toLineSet(text)].filter((line) => transformer.text(line, entry.path) !== line);
      const kept = named.filter((line) => lines.has(line)).length;
      left += kept;
      if (kept > 0 && !named.some((line) => lines.has(transformer.text(line, entry.path)))) unrenamed.push(entry.path);
    };
    const files = [...new Set([...this.changed, ...theirs])];
    for (let start = 0; start < files.length && left <= allowance; start += BATCH) {
      await Promise.all(files.slice(start, start + BATCH).map(inspect));
    }
    return left <= allowance ? unrenamed.sort() : undefined;
  }
}
