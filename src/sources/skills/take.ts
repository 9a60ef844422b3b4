import { listNames } from '../../plan/pair-changes.js';
import { planUpstream } from '../../plan/plan-upstream.js';
import type { StepContext, StepHandler, StepResult } from '../../plan/step.js';
import type { Plan } from '../../plan/types.js';
import { compileKeys } from '../../project/manifest/globs.js';
import { isAncestor, parentsOf } from '../../system/git/history.js';
import { count, listSome, quoteForShell } from '../../system/text/words.js';
import { noticeAdditions, noticeDistance } from './notices.js';
import { requestSkill } from './request.js';
import { restoreFromCore } from './restore.js';
import { type Survey, type SurveyedSkill, surveySkills } from './survey.js';
import type { SkillStep } from './types.js';
import { labelOf } from './types.js';

const NOT_TAKEN = ['unchanged', 'held-back', 'deleted-by-you'];

/**
 * Installs or updates a skill. It looks at the skill's state again, since an earlier step may already have brought it
 * in.
 */
export const takeSkill: StepHandler<SkillStep> = async (context, step) => {
  const survey = await surveySkills(context.project, context.head);
  const entry = survey?.skills.find(({ skill }) => skill.name === step.skill);
  const installs = step.kind === 'skill-add';
  if (!survey || !entry) {
    return { setAside: { reason: 'its branch is gone', conflicts: [], hints: ['forkline skills list'] } };
  }
  const { skill } = entry;
  const restored = installs && skill.removed && (await restoreFromCore(context.project, survey, entry));
  if (restored) return { change: restored, next: skill.state === 'in-core' ? [] : [step] };
  if (skill.state !== 'outdated' && !(installs && skill.state === 'available')) return {};

  const result = await mergeSkill(context, survey, entry);
  const waiting = result.change && findLeftOut(result.change.plan, step);
  if (waiting) {
    const message = `The update of skill ${skill.name} changes ${waiting}, which is left out. It is offered again next time.`;
    return { notices: [{ code: 'skill-put-off', message }] };
  }
  const conflicts = result.change?.plan.conflicts ?? [];
  if (!step.optional || conflicts.length === 0) return result;
  return {
    setAside: {
      reason: `${count(conflicts.length, 'conflict')}, in ${listSome(conflicts)}`,
      conflicts,
      hints: [`To resolve it, once any other update is promoted: forkline skills update ${quoteForShell(skill.name)}`],
    },
  };
};

/**
 * Finds a path that the skill changes and this upgrade leaves out. A skill is recorded as one commit, so it cannot be
 * taken in part.
 */
function findLeftOut({ files }: Plan, { exclude, excludePaths }: SkillStep): string | undefined {
  const excluded = compileKeys(exclude);
  const named = new Set(excludePaths);
  return files
    .filter(({ outcome }) => !NOT_TAKEN.includes(outcome))
    .flatMap((file) => [file.path, ...listNames(file)])
    .find((path) => named.has(path) || excluded(path));
}

async function mergeSkill({ project, head }: StepContext, survey: Survey, entry: SurveyedSkill): Promise<StepResult> {
  const { repo } = project;
  const { skill } = entry;
  const request = await requestSkill(project, survey, entry, skill.commit);
  const plan = await planUpstream(project, { ours: head, ...request });
  if (!plan) return {};
  if (request.base) plan.commits.base = (await parentsOf(repo, request.base))[0] as string;
  // The history of a fork that removed the skill, or rolled it back, may have the commit already.
  const addsParent = project.manifest.history !== 'squash' && !(await isAncestor(repo, skill.commit, head));
  const subject = addsParent ? `Merge ${labelOf(skill)}` : `${skill.installed ? 'Update' : 'Add'} skill ${skill.name}`;
  const notices = await Promise.all([noticeDistance(project, survey, skill), noticeAdditions(project, plan, skill)]);
  if (
    plan.files.some(({ outcome }) => outcome === 'held-back') &&
    plan.files.every(({ outcome }) => NOT_TAKEN.includes(outcome))
  ) {
    const message = `Your rules keep out every change of ${skill.name}. It will count as taken, though none of it arrives.`;
    plan.notices.push({
      code: 'skill-held-back',
      message,
      hints: ['To let it in, loosen the rules before you promote, and run this again.'],
    });
  }
  return {
    change: { plan, message: `${subject}\n\nSkill-Commit: ${skill.commit}`, parents: addsParent ? [skill.commit] : [] },
    notices: notices.flat(),
  };
}
