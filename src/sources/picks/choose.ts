import type { Project } from '../../project/project.js';
import { refuse } from '../../system/errors.js';
import { listSome } from '../../system/text/words.js';
import { type Feature, readCatalogue } from './catalogue.js';
import type { Span } from './span.js';
import { type SurveyedFeature, surveyFeatures } from './survey.js';

/** The id that stands for all maintenance features that the fork can still take. */
export const MAINTENANCE = 'maintenance';

export interface Chosen {
  feature: Feature;
  /** True when the base already contains it. */
  passed: boolean;
}

/** Those of `candidates` that an id names: exactly, or as the start of a commit id. */
export function matchId<Candidate extends { id: string; to: string }>(
  typed: string,
  candidates: Candidate[],
): Candidate[] {
  const id = typed.replace(/^[#!]/, '').toLowerCase();
  const exact = candidates.filter((candidate) => candidate.id === id);
  // A mistyped pull request number must not find a commit that happens to start with it.
  const isPrefix = /^[0-9a-f]{4,64}$/.test(id) && !/^\d{1,6}$/.test(id);
  return exact.length > 0 || !isPrefix ? exact : candidates.filter((candidate) => candidate.to.startsWith(id));
}

export function isOpen({ state, marks }: SurveyedFeature): boolean {
  return state === 'available' && !marks.includes('present');
}

/** The features that these ids name, each once, in upstream's order. */
export async function chooseFeatures(project: Project, span: Span, ids: string[]): Promise<Chosen[]> {
  const ahead = await readCatalogue(project, span.target.commit, span.base.commit);
  let behind: Feature[] | undefined;
  const chosen = new Set<string>();
  for (const id of ids) {
    if (id.toLowerCase() === MAINTENANCE) {
      const surveyed = await surveyFeatures(project, span, ahead.features);
      for (const { to } of surveyed.filter((feature) => feature.maintenance && isOpen(feature))) chosen.add(to);
      continue;
    }
    let found = matchId(id, ahead.all);
    if (found.length === 0) {
      behind ??= (await readCatalogue(project, span.base.commit)).all;
      found = matchId(id, behind);
    }
    chosen.add(requireOne(id, found, span).to);
  }
  return [
    ...(behind ?? []).map((feature) => ({ feature, passed: true })),
    ...ahead.all.map((feature) => ({ feature, passed: false })),
  ].filter(({ feature }) => chosen.has(feature.to));
}

function requireOne(id: string, found: Feature[], { target }: Span): Feature {
  if (found.length === 1) return found[0] as Feature;
  if (found.length > 1) {
    throw refuse(
      'ambiguous-feature',
      `"${id}" could mean ${listSome(found.map((feature) => feature.id))}. Nothing was changed.`,
      'Give more of the id.',
    );
  }
  throw refuse(
    'unknown-feature',
    `${target.label} has no feature "${id}". Nothing was changed.`,
    'Run `forkline features` to see the ids.',
  );
}

export function requireIds(command: string, ids: string[]): void {
  if (ids.length > 0) return;
  throw refuse(
    'usage',
    `\`forkline ${command}\` needs the id of a feature.`,
    'Run `forkline features` to see the ids. A shell takes an unquoted # for a comment, so type 12, not #12.',
  );
}
