import { isSearched } from '../../audit/searched-text.js';
import { readBaseTree } from '../../plan/adjust-base.js';
import { readForkTree } from '../../plan/folder-trees.js';
import { readUpstreamTree } from '../../plan/upstream-tree.js';
import { compileKeys } from '../../project/manifest/globs.js';
import { PATTERN_LISTS } from '../../project/manifest/patterns.js';
import { DEFAULT_STRATEGY, keepsOurs, mergesBoth } from '../../project/manifest/strategies.js';
import type { CommonOptions } from '../../project/options.js';
import { loadWorkTreeProject, openRepositoryFor, type Project } from '../../project/project.js';
import { writeRules } from '../../project/write-rules.js';
import { findSpan } from '../../sources/picks/span.js';
import { refuse } from '../../system/errors.js';
import { resolveCommit } from '../../system/git/history.js';
import { diffTrees, pathOf } from '../../system/git/trees.js';
import { listPastMerges, withScratchObjects } from '../replay/past-merges.js';
import { readForkFiles, readVocabulary } from './fork-code.js';
import { findOrigin } from './intents.js';
import { learnFromMerges } from './past-conflicts.js';
import { findRemovals, findWiring } from './patterns.js';
import { learnFromAttributes, learnFromChanges } from './strategies.js';
import type { Suggestion } from './suggestion.js';

const REASONS = {
  mustPreserve: "this is where upstream's file uses what you introduced",
  mustNotAppear: "you took this out of upstream's file",
};

/** Older habits say little about today's fork. */
const MOST_MERGES = 50;

export interface SuggestOptions extends CommonOptions {
  /** Add the suggestions to the manifest in the work tree. No rule that it has is changed. */
  write?: boolean;
}

export interface SuggestResult {
  suggestions: Suggestion[];
  /** The file that was written, if one was. */
  written: string | null;
}

/** Derives rules and patterns from the fork's committed changes, and from how its past conflicts were resolved. */
export async function suggest(options: SuggestOptions = {}): Promise<SuggestResult> {
  const project = await loadWorkTreeProject(await openRepositoryFor(options), options);
  const suggestions = await withScratchObjects(project, collectSuggestions);
  if (!options.write || suggestions.length === 0) return { suggestions, written: null };

  const changes = suggestions.map(({ path, reason: _, ...rule }) => ({ key: path, add: rule }));
  return { suggestions, written: (await writeRules(project, changes)).file };
}

async function collectSuggestions(project: Project): Promise<Suggestion[]> {
  const { repo, rules } = project;
  const head = await resolveCommit(repo, 'HEAD');
  if (!head)
    throw refuse('no-commits', 'This repository has no commits yet.', 'git add -A && git commit -m "First commit"');
  const { base, target, state } = await findSpan(project, head, { fetch: false });

  const baseTree = await readBaseTree(project, base, state);
  const theirs = await readUpstreamTree(project, target.commit);
  const all = await diffTrees(repo, baseTree, await readForkTree(project, head), { renames: true });
  const changes = all.filter((change) => mergesBoth(rules.resolve(pathOf(change)).strategy));
  const merges = (await listPastMerges(project, head)).slice(0, MOST_MERGES);
  // Where two of these are about one path, the later stands.
  const strategies = [
    ...(await learnFromMerges(project, merges, head)),
    ...(await learnFromChanges(project, head, changes)),
    ...(await learnFromAttributes(project)),
  ];
  const isDefault = ({ path }: Suggestion): boolean =>
    !rules.resolve(path).key && rules.resolve(path).strategy === DEFAULT_STRATEGY;
  const byPath = new Map(strategies.filter(isDefault).map((suggestion) => [suggestion.path, suggestion]));

  const isFrozen = compileKeys([...byPath.values()].flatMap(({ path, strategy }) => (keepsOurs(strategy) ? path : [])));
  const files = await readForkFiles(repo, changes, theirs);
  const patterns = {
    mustPreserve: findWiring(files, await readVocabulary(repo, [baseTree, theirs])),
    mustNotAppear: findRemovals(files),
  };
  for (const list of PATTERN_LISTS) {
    for (const found of patterns[list]) {
      const { path, pattern } = found;
      const earlier = byPath.get(path);
      // Patterns only matter in a file that is merged.
      if (earlier?.regenerate || isFrozen(path)) continue;
      const origin = await findOrigin(repo, [head, `^${target.commit}`], found);
      // What went missing in a merge may have been an accident.
      if (!origin && list === 'mustNotAppear') continue;
      const intent = earlier?.intent ?? origin?.intent;
      byPath.set(path, {
        path,
        reason: REASONS[list],
        ...earlier,
        intent,
        [list]: [...(earlier?.[list] ?? []), pattern],
      });
    }
  }
  const mayGetRule = (path: string): boolean =>
    isSearched(project.manifest, path) && !rules.rules.some(({ key }) => key === path);
  return [...byPath.values()].filter(({ path }) => mayGetRule(path)).sort((a, b) => (a.path < b.path ? -1 : 1));
}
