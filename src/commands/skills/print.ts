import type { UpgradeResult } from '../../report/result.js';
import type { Page } from '../../report/terminal/page.js';
import { joinSections, renderList, renderNext, renderNotices } from '../../report/terminal/sections.js';
import { isInstalled, type Skill, type SkillState } from '../../sources/skills/types.js';
import type { Notice } from '../../system/notice.js';
import { bold, dim, green, yellow } from '../../system/text/terminal.js';
import { count, quoteForShell } from '../../system/text/words.js';

/** In the order of the list. */
const STYLES: Record<SkillState, (text: string) => string> = {
  outdated: yellow,
  current: green,
  available: (text) => text,
  'in-core': dim,
};

function describeSkill(skill: Skill, home: string | undefined): string {
  const { state, newCommits, requires, remote } = skill;
  const details = [
    state === 'outdated' && count(newCommits, 'new commit'),
    skill.rewritten && 'force-pushed',
    skill.gone && 'its branch is gone',
    skill.removed && 'removed by you',
    skill.installed?.evidence === 'content' && 'recognised by its content',
    requires.length > 0 && `needs ${requires.join(', ')}`,
    !home?.startsWith(`${remote}/`) && `from ${remote}`,
  ];
  return details.filter(Boolean).join('; ');
}

export function renderSkillList(list: { skills: Skill[]; sources: string[]; notices: Notice[] }): Page {
  const { skills, sources, notices } = list;
  if (skills.length === 0) {
    return joinSections(
      `${bold('No skills.')} No branch matches ${sources.join(' or ')}.\nIf they are named otherwise, set skills.prefix in the manifest.`,
      renderNotices(notices),
    );
  }
  const states = Object.keys(STYLES) as SkillState[];
  const withState = (state: SkillState): Skill[] => skills.filter((skill) => skill.state === state);
  const width = Math.max(...skills.map(({ name }) => name.length));
  const rows = states.flatMap(withState).map((skill) => {
    const details = describeSkill(skill, sources[0]);
    const state = STYLES[skill.state](details ? skill.state.padEnd('available'.length) : skill.state);
    return [skill.name.padEnd(width), state, ...(details ? [dim(details)] : [])].join('  ');
  });
  const outdated = withState('outdated');
  const available = withState('available');
  const installed = `${skills.filter(isInstalled).length} of ${count(skills.length, 'skill')} installed`;
  const next = [
    ...(outdated.length > 0 ? ['forkline skills update --all'] : []),
    ...(available.length > 0
      ? [`forkline skills add ${available.length > 1 ? '<name>' : quoteForShell(available[0]?.name ?? '')}`]
      : []),
  ];
  return joinSections(
    renderList(`${installed}${outdated.length > 0 ? `, ${outdated.length} outdated` : ''}.`, rows),
    renderNotices(notices),
    next.length > 0 && renderNext(...next),
  );
}

/** What `skills update` did with each skill. */
export function renderSkillUpdates(
  result: UpgradeResult & Record<'updated' | 'setAside' | 'current', string[]>,
): string {
  if (result.steps.length === 0) return 'No skill is installed.';
  const groups = [
    [result.status === 'planned' ? 'To update' : 'Updated', result.updated, green],
    ['Set aside', result.setAside, yellow],
    ['Current', result.current, dim],
  ] as const;
  return groups
    .filter(([, names]) => names.length > 0)
    .map(([title, names, style]) => `${style(`${title}:`.padEnd('Set aside:'.length))} ${names.join(', ')}`)
    .join('\n');
}
