import { resolve } from 'node:path';
import { readUpstreamTree } from '../../plan/upstream-tree.js';
import { readManifestFile } from '../../project/find-manifest.js';
import { addRules } from '../../project/manifest/add-rules.js';
import { parseManifest } from '../../project/manifest/load.js';
import { isNamedManifest, isOwnFile } from '../../project/manifest/own-files.js';
import { DEFAULT_STRATEGY, mergesBoth, needsReview } from '../../project/manifest/strategies.js';
import type { CommonOptions } from '../../project/options.js';
import { loadWorkTreeProject, openRepositoryFor, type Project } from '../../project/project.js';
import { findSpan } from '../../sources/picks/span.js';
import { refuse } from '../../system/errors.js';
import { writeAtomically } from '../../system/files/store.js';
import { resolveCommit } from '../../system/git/history.js';
import { diffTrees, pathOf } from '../../system/git/trees.js';
import { listPastMerges, withScratchObjects } from '../replay/past-merges.js';
import { readIntents, suggestPatterns } from './patterns.js';
import { learnFromChanges, learnFromMerges } from './strategies.js';
import type { Suggestion } from './suggestion.js';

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

  const file = project.manifestFile ?? 'forkline.json';
  const source = { file, content: readManifestFile(project.repo, file) ?? Buffer.from('{}\n') };
  const content = await addRules(
    source,
    suggestions.map(({ path, strategy, intent, mustPreserve }) => [
      path,
      mustPreserve || !strategy ? { strategy, intent, mustPreserve } : strategy,
    ]),
  );
  // Never leave a manifest that no longer loads.
  await parseManifest({ file, content });
  writeAtomically(resolve(project.repo.root, file), content);
  return { suggestions, written: file };
}

async function collectSuggestions(project: Project): Promise<Suggestion[]> {
  const { repo, rules } = project;
  const head = await resolveCommit(repo, 'HEAD');
  if (!head)
    throw refuse('no-commits', 'This repository has no commits yet.', 'git add -A && git commit -m "First commit"');
  const { base, target } = await findSpan(project, head, { fetch: false });

  const all = await diffTrees(repo, await readUpstreamTree(project, base.tree), head, { renames: true });
  const mayGetRule = (path: string): boolean =>
    !isOwnFile(path) && !isNamedManifest(project.manifest, path) && !rules.rules.some(({ key }) => key === path);
  const changes = all.filter((change) => mergesBoth(rules.resolve(pathOf(change)).strategy));
  const merges = (await listPastMerges(project, head)).slice(0, MOST_MERGES);
  const strategies = [
    ...(await learnFromChanges(project, head, changes)),
    ...(await learnFromMerges(project, merges, changes)),
  ];
  const isDefault = ({ path }: Suggestion): boolean =>
    !rules.resolve(path).key && rules.resolve(path).strategy === DEFAULT_STRATEGY;
  const byPath = new Map(strategies.filter(isDefault).map((suggestion) => [suggestion.path, suggestion]));

  const theirs = await readUpstreamTree(project, target.commit);
  const intents = await readIntents(project, head, [target.commit]);
  for (const patterns of await suggestPatterns(project, { changes, theirs, intents })) {
    const earlier = byPath.get(patterns.path);
    // Patterns only matter in a file that is merged.
    if (!earlier || needsReview(earlier.strategy)) byPath.set(patterns.path, { ...patterns, ...earlier });
  }
  return [...byPath.values()].filter(({ path }) => mayGetRule(path)).sort((a, b) => (a.path < b.path ? -1 : 1));
}
