import type { Page } from '../../report/terminal/page.js';
import { joinSections, renderList, renderNext, renderNotices, renderRows } from '../../report/terminal/sections.js';
import type { Mark } from '../../sources/picks/classify.js';
import type { FeaturesResult } from '../../sources/picks/results.js';
import type { SurveyedFeature } from '../../sources/picks/survey.js';
import { bold, cyan, dim, green, yellow } from '../../system/text/terminal.js';
import { count, shortId } from '../../system/text/words.js';

const MARK_LABELS: Record<Mark, string> = {
  large: 'large',
  dependencies: 'changes dependencies',
  migration: 'adds a migration',
  present: 'already present',
};

function listLabels({ marks, state }: SurveyedFeature): string[] {
  const shown = marks.filter((mark) => mark !== 'present' || state === 'available');
  return [...shown.map((mark) => MARK_LABELS[mark]), ...(state === 'available' ? [] : [state])];
}

/** `3 files, changes dependencies`. */
export function describeContents(feature: SurveyedFeature): string {
  return [count(feature.files.length, 'file'), ...listLabels(feature)].join(', ');
}

function describeFeatures(features: SurveyedFeature[]): string[] {
  const sizes = features.map(({ files }) => count(files.length, 'file', 'files').replace(/file$/, 'file '));
  const widest = (texts: string[]): number => texts.reduce((most, text) => Math.max(most, text.length), 0);
  const idWidth = widest(features.map(({ id }) => id));
  const sizeWidth = widest(sizes);
  return features.map((feature, i) => {
    const isDealtWith = feature.state !== 'available' || feature.marks.includes('present');
    const labels = listLabels(feature).join(', ');
    return [
      cyan(feature.id.padEnd(idWidth)),
      dim((sizes[i] ?? '').padStart(sizeWidth)),
      isDealtWith ? dim(feature.title) : feature.title,
      ...(labels ? [(isDealtWith ? green : yellow)(`[${labels}]`)] : []),
    ].join('  ');
  });
}

export function renderFeatures(result: FeaturesResult): Page {
  const { label, base, features, maintenance, notices } = result;
  const since = `since the base, ${shortId(base)}`;
  if (features.length + maintenance.length === 0)
    return joinSections(green(bold(`${label} has nothing new ${since}.`)), renderNotices(notices));
  const maintenanceCount = count(maintenance.length, 'maintenance change');
  const files = count(new Set(maintenance.flatMap((feature) => feature.files)).size, 'file');
  const summary = `${cyan('maintenance')}  ${count(maintenance.length, 'change')} to ${files}`;
  return joinSections(
    `${bold(`${label} has ${count(features.length, 'feature')}${maintenance.length > 0 ? ` and ${maintenanceCount}` : ''}`)} ${since}.`,
    renderList(`Features ${dim('(oldest first)')}`, describeFeatures(features), { least: 5 }),
    maintenance.length > 0 && {
      whole: renderRows('Maintenance', describeFeatures(maintenance)) ?? '',
      shorten: () => [renderRows('Maintenance', [summary]) ?? ''],
      onRequest: true,
    },
    renderNotices(notices),
    renderNext(
      `forkline pick <id>...   ${dim('# take some now')}`,
      `forkline skip <id>...   ${dim('# refuse some for good')}`,
      `forkline upgrade        ${dim('# take all that is not skipped')}`,
    ),
  );
}
