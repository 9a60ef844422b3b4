import { previewSteps } from '../../attempt/preview.js';
import { noticeStillLeftOut } from '../../attempt/steps/left-out.js';
import type { Work } from '../../attempt/work.js';
import { listNames } from '../../plan/pair-changes.js';
import type { Step } from '../../plan/step.js';
import type { Risk } from '../../project/manifest/schema.js';
import { rateFiles } from '../../report/insight/rate-files.js';
import { compareRisks } from '../../report/insight/risk.js';

/** Leaving a file out can break one that needs it, so we plan again until no more files are left out. */
const MOST_ROUNDS = 5;

/** These steps, each told to leave out the paths whose risk is above `most`. */
export async function leaveOutRiskier({ project, branch }: Work, steps: Step[], most: Risk): Promise<Step[]> {
  const paths = new Set<string>();
  const narrow = (): Step[] => steps.map((step) => ({ ...step, excludePaths: [...paths] }));
  for (let round = 0, known = -1; round < MOST_ROUNDS && paths.size > known; round++) {
    known = paths.size;
    const { result, plans } = await previewSteps(project, branch, narrow());
    if (plans.length === 0) project.notices.push(...(await noticeStillLeftOut(project, branch.commit)));
    const { files } = await rateFiles(project, { ...result, plans });
    // git sometimes moves a conflict to a new path. Its content leads back to the file of upstream's to leave out.
    const staged = new Set(plans.flatMap((plan) => plan.stages.map(({ oid }) => oid)));
    const displaced = files.filter(({ theirs, result }) => theirs && !result && staged.has(theirs.oid));
    const riskier = files.filter(({ risk }) => compareRisks(risk, most) > 0);
    for (const file of [...riskier, ...displaced]) for (const path of [file.path, ...listNames(file)]) paths.add(path);
  }
  return narrow();
}
