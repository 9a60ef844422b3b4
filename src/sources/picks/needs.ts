import { readChanges } from '../../plan/picks/read-changes.js';
import type { StepResult } from '../../plan/step.js';
import type { Project } from '../../project/project.js';
import { readText } from '../../system/git/read-text.js';
import type { Repository } from '../../system/git/repository.js';
import { type Change, pathOf } from '../../system/git/trees.js';
import type { Notice } from '../../system/notice.js';
import { listSome } from '../../system/text/words.js';
import { type Feature, readCatalogue } from './catalogue.js';
import { findMissingImports, type MissingImport, mentions, type Picked } from './missing-imports.js';
import type { Span } from './span.js';

interface Earlier {
  feature: Feature;
  changes: Change[];
}

export interface Needs {
  /** Set when the pick would be broken without earlier features. */
  needed?: StepResult['setAside'];
  notices: Notice[];
}

const SHOWN = 5;

/**
 * Finds the earlier features that a pick depends on: those that add what it imports, add files that it edits, or
 * changed the files where it conflicts.
 */
export async function explainNeeds(project: Project, pick: Picked & { span: Span; feature: Feature }): Promise<Needs> {
  const { repo } = project;
  const { feature, plan, relocated } = pick;
  const missingImports = await findMissingImports(repo, pick);
  const unplaced = relocated.flatMap(({ change, local }) =>
    !local && change.from && change.to ? change.from.path : [],
  );
  const conflicted = relocated.flatMap(({ change, local }) =>
    local && plan.conflicts.includes(pathOf(local)) ? (change.from?.path ?? []) : [],
  );
  if (missingImports.length + unplaced.length + conflicted.length === 0) return { notices: [] };

  const earlier = await listEarlier(project, pick.span, feature);
  const name = ({ id, title }: Feature): string => `${id} (${title})`;
  const suggestPicks = (features: Feature[]): string[] => {
    const ids = earlier.filter((one) => features.includes(one.feature)).map((one) => one.feature.id);
    return ids.length > 0 ? [`To take them together: forkline pick ${[...ids, feature.id].join(' ')}`] : [];
  };

  const notices: Notice[] = [];
  const providers = new Map<Feature, MissingImport[]>();
  for (const missing of missingImports) {
    const provider = await findProvider(repo, earlier, missing);
    if (provider) providers.set(provider, [...(providers.get(provider) ?? []), missing]);
    else
      notices.push({
        code: 'pick-lacks-import',
        message: `After ${feature.id}, ${describeMissingImport(missing)}, which this project lacks.`,
      });
  }
  if (unplaced.length > 0) {
    const found = await Promise.all(unplaced.map((path) => findProvider(repo, earlier, { path })));
    const addingFeatures = [...new Set(found.filter((one) => one !== undefined))];
    const source = addingFeatures.length > 0 ? ` They come with ${listSome(addingFeatures.map(name))}.` : '';
    const message = `${feature.id} also edits files that this project does not have, and those edits were left out: ${listSome(unplaced)}.${source}`;
    notices.push({ code: 'pick-lacks-files', message, hints: suggestPicks(addingFeatures) });
  }
  const overlapping = earlier.filter(({ changes }) => changes.some((change) => conflicted.includes(pathOf(change))));
  if (overlapping.length > 0) {
    const latest = overlapping.map((one) => name(one.feature)).reverse();
    const message = `The files in conflict were also changed by features that come before ${feature.id}: ${listSome(latest, 3)}.`;
    notices.push({ code: 'pick-follows-others', message });
  }
  if (providers.size === 0) return { notices };

  const reason = `it needs ${[...providers.keys()].map(name).join(' and ')}`;
  const causes = [...providers].flatMap(([{ id }, own]) =>
    own.slice(0, SHOWN).map((missing) => `${describeMissingImport(missing)}, which comes with ${id}`),
  );
  const hints = [...causes, ...suggestPicks([...providers.keys()])];
  return {
    needed: {
      reason,
      conflicts: [],
      hints: [...hints, `To take it all the same: forkline pick ${feature.id} --alone`],
    },
    notices: [
      { code: 'pick-needs-feature', message: `${feature.id} was taken alone, but ${reason}.`, hints: causes },
      ...notices,
    ],
  };
}

function describeMissingImport({ importer, what }: MissingImport): string {
  return `${importer} imports ${what}`;
}

/** The features before this one that the fork has not picked, oldest first. */
async function listEarlier(project: Project, { base, target, state }: Span, feature: Feature): Promise<Earlier[]> {
  const catalogue = await readCatalogue(project, target.commit, base.commit);
  const open = catalogue.listUpTo(feature.from).filter(({ to }) => !state.picks?.some((pick) => pick.to === to));
  const lists = await readChanges(project, open);
  return open.map((one, i) => ({ feature: one, changes: lists[i] ?? [] }));
}

/** The latest feature that added the file or, given a `word`, added that word to it. */
async function findProvider(
  repo: Repository,
  earlier: Earlier[],
  { path, word }: Pick<MissingImport, 'path' | 'word'>,
): Promise<Feature | undefined> {
  for (const { feature, changes } of [...earlier].reverse()) {
    const change = changes.find(({ to }) => to?.path === path);
    if (!change) continue;
    if (word === undefined) {
      if (change.from?.path !== path) return feature;
    } else if (mentions(await readText(repo, change.to), word) && !mentions(await readText(repo, change.from), word)) {
      return feature;
    }
  }
  return undefined;
}
