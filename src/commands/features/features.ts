import type { CommonOptions } from '../../project/options.js';
import { openProject } from '../../project/project.js';
import { readCatalogue } from '../../sources/picks/catalogue.js';
import type { FeaturesResult } from '../../sources/picks/results.js';
import { fetchSpan, type SpanOptions } from '../../sources/picks/span.js';
import { surveyFeatures } from '../../sources/picks/survey.js';

export interface FeaturesOptions extends CommonOptions, SpanOptions {}

/** Upstream's changes since the base, one for each pull request or commit. Changes nothing but what a fetch does. */
export async function listFeatures(options: FeaturesOptions = {}): Promise<FeaturesResult> {
  const { project, branch } = await openProject(options);
  const span = await fetchSpan(project, branch.commit, options);
  const { base, target } = span;
  const { features } = await readCatalogue(project, target.commit, base.commit);
  const surveyed = await surveyFeatures(project, span, features);
  return {
    base: base.commit,
    target: target.commit,
    label: target.label,
    features: surveyed.filter((feature) => !feature.maintenance),
    maintenance: surveyed.filter((feature) => feature.maintenance),
    notices: project.notices,
  };
}
