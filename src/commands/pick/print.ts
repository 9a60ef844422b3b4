import type { UpgradeResult } from '../../report/result.js';
import type { Page } from '../../report/terminal/page.js';
import { indent, joinSections, renderNotices } from '../../report/terminal/sections.js';
import { bold, yellow } from '../../system/text/terminal.js';

/** Describes a pick that made no commit. Undefined for any other, which is printed like an upgrade. */
export function renderPick({ steps, notices, realBranch }: UpgradeResult): Page | undefined {
  if (steps.some(({ outcome }) => outcome === 'applied')) return undefined;
  const setAside = steps.flatMap(({ title, setAside }) =>
    setAside
      ? [[title, ...[`Not taken: ${setAside.reason}.`, ...setAside.hints].map((line) => indent(line))].join('\n')]
      : [],
  );
  return joinSections(
    `${setAside.length > 0 ? yellow(bold('Nothing could be picked.')) : bold('Nothing to pick.')} ${realBranch} is untouched.`,
    ...setAside,
    renderNotices(notices),
  );
}
