import { type Preview, previewSteps } from '../../attempt/preview.js';
import { tryToFetch } from '../../project/offline.js';
import type { CommonOptions } from '../../project/options.js';
import type { Branch, Project } from '../../project/project.js';
import type { Target } from '../../project/upstream.js';
import { gatherInsight } from '../../report/insight/gather-insight.js';
import type { Insight } from '../../report/insight/types.js';
import { listHopSteps } from '../../sources/hops/steps.js';
import { ForklineError } from '../../system/errors.js';
import { quoteForShell } from '../../system/text/words.js';
import { chooseUpstreamStep, type UpstreamChoice } from './choose-upstream.js';
import { openForViewing, requireUpstreamRemote } from './open-for-viewing.js';

export interface ViewOptions extends CommonOptions, UpstreamChoice {}

/** The plan of the next upgrade, with what `status` and `report` say about it. */
export interface NextUpgrade extends Preview {
  project: Project;
  branch: Branch;
  target: Target;
  fetched: boolean;
  insight: Insight;
}

/** Plans what `upgrade` would do now. Offline, it goes on with what was fetched before. */
export async function lookAhead(options: ViewOptions): Promise<NextUpgrade> {
  const { project, branch } = await openForViewing(options);
  if (options.fromDir === undefined) await requireUpstreamRemote(project, branch);
  const wanted = options.fetch !== false && options.fromDir === undefined;
  const failure = wanted ? await tryToFetch(project) : undefined;
  const fetched = wanted && !failure;
  if (failure) {
    const message = `This is what was fetched before; upstream may have more. ${failure.message}`;
    project.notices.push({ code: 'offline', message });
  }
  const step = await chooseUpstreamStep({ project, branch, kind: 'upgrade' }, { ...options, fetch: fetched }).catch(
    (error: unknown) => {
      throw failure && error instanceof ForklineError && error.code === 'not-fetched' ? failure : error;
    },
  );
  const { target, base } = step;
  const hops = await listHopSteps(project, { ours: branch.commit, target, base }, {});
  const { result, plans } = await previewSteps(project, branch, [step, ...hops]);
  const insight = await gatherInsight(project, { ...result, plans, ours: branch.commit, tips: [target.commit] });
  return { project, branch, target, fetched, result, plans, insight };
}

/** The flags that choose this same update, to append to a suggested command: ` --to v2`. */
export function spellChoice({ to, base, fromDir }: UpstreamChoice): string {
  const given = Object.entries({ to, base, 'from-dir': fromDir });
  return given.map(([flag, value]) => (value === undefined ? '' : ` --${flag} ${quoteForShell(value)}`)).join('');
}
