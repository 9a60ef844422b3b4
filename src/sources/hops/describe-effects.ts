import type { Outcome, Plan, PlanFile } from '../../plan/types.js';
import type { Stage } from '../../system/git/merge-tree.js';
import { FILE_MODE, isRegularFile } from '../../system/git/trees.js';
import { hashBlob, type TreeEdit } from '../../system/git/write-tree.js';
import type { Notice } from '../../system/notice.js';
import { listSome, quoteForShell } from '../../system/text/words.js';
import type { Effect, OperationContext } from './operation.js';
import type { Operation } from './schema.js';

export interface AppliedEffect extends Effect {
  op?: Operation;
}

/**
 * `blobs` are file versions that only the conflicts' index stages refer to. The caller must still write them to git.
 */
type Description = Pick<Plan, 'files' | 'conflicts' | 'stages' | 'notices'> & { blobs: TreeEdit[] };

/** When several operations touch one file, the first kind in this list decides its outcome. */
const RANKS: Effect['kind'][] = ['stuck', 'changed', 'held-back', 'present'];

/** Turns what the operations did into the files, conflicts and notices of a plan. */
export function describeEffects(context: OperationContext, applied: AppliedEffect[], tree: string): Description {
  const { workspace, step } = context;
  const byPath = new Map<string, AppliedEffect[]>();
  for (const effect of applied) {
    // git can only record a conflict at a path. If there is no file to edit, use the path of the hop's own file.
    const hasNoFile = effect.kind === 'stuck' && !isRegularFile(workspace.files.get(effect.path));
    const path = hasNoFile ? step.file : effect.path;
    const reason =
      hasNoFile && !effect.reason.startsWith(effect.path) ? `${effect.path}: ${effect.reason}` : effect.reason;
    byPath.set(path, [...(byPath.get(path) ?? []), { ...effect, reason }]);
    if (effect.stash)
      byPath.set(effect.stash, [{ path: effect.stash, kind: 'changed', reason: `your ${path}, saved` }]);
  }
  const files = [...byPath].flatMap(([path, effects]) => describeFile(context, path, effects) ?? []);
  const conflicts = files
    .filter((file) => file.outcome === 'conflict')
    .map((file) => file.path)
    .sort();

  const blobs: TreeEdit[] = [];
  const stages = conflicts.flatMap((path): Stage[] => {
    const toBlob = (content: Buffer): Omit<Stage, 'stage'> => {
      blobs.push({ path: String(blobs.length), mode: FILE_MODE, content });
      return { path, mode: FILE_MODE, oid: hashBlob(content, tree) };
    };
    const edited = workspace.files.get(path);
    if (!edited) return [{ ...toBlob(Buffer.of()), stage: 1 }];
    const offered = path === step.file ? undefined : byPath.get(path)?.findLast((effect) => effect.offered)?.offered;
    const ours = workspace.before.get(path) ?? edited;
    const theirs = offered ? toBlob(offered) : edited;
    // git's stages are base, ours and theirs. A hop starts from the fork's file, so that is the base too.
    return [
      { ...ours, stage: 1 },
      { ...ours, stage: 2 },
      { ...theirs, stage: 3 },
    ];
  });
  return { files, conflicts, stages, blobs, notices: listNotices(context, applied) };
}

function describeFile(
  { workspace, step, rules }: OperationContext,
  path: string,
  effects: AppliedEffect[],
): PlanFile | undefined {
  const kind = RANKS.find((rank) => effects.some((effect) => effect.kind === rank));
  if (!kind) return undefined;
  const ours = workspace.before.get(path);
  const result = workspace.files.get(path);
  const outcomes: Partial<Record<Effect['kind'], Outcome>> = {
    stuck: 'conflict',
    changed: effects.some((effect) => effect.stash) ? 'overwritten' : ours ? 'updated' : 'new',
    'held-back': 'held-back',
  };
  const leading = effects.filter((effect) => effect.kind === kind);
  const { strategy, key, intent } = rules.resolve(path);
  const advice = `When the upgrade stops here, deal with it or leave it as it is, then: git add ${quoteForShell(path)}`;
  return {
    path,
    outcome: outcomes[kind] ?? 'unchanged',
    reason: `hop to ${step.to}: ${[...new Set(leading.map((effect) => effect.reason))].join('; ')}`,
    strategy,
    rule: key,
    intent,
    upstreamChange: ours ? 'edited' : 'added',
    base: ours,
    ours,
    theirs: result,
    result,
    notes: kind === 'stuck' ? [...leading.flatMap(describeManualEdit), advice] : undefined,
    diff: workspace.diffs.get(path)?.join(''),
  };
}

/** Describes the operation, so that a person can make the edit by hand. */
function describeManualEdit({ op, path, offered }: AppliedEffect): string[] {
  if (!op) return [];
  const quote = (text: string): string => JSON.stringify(text.length > 400 ? `${text.slice(0, 397)}...` : text);
  const why = op.description ? [op.description] : [];
  if (op.op === 'addText') return [...why, `The hop adds ${quote(op.text)}.`];
  if (op.op === 'replaceText') return [...why, `The hop replaces ${quote(op.match)} with ${quote(op.with)}.`];
  const take = offered ? [`To take that in place of yours: git checkout --theirs -- ${quoteForShell(path)}`] : [];
  return [...why, `The hop puts the template's ${op.fromTemplate} here.`, ...take];
}

function listNotices({ step }: OperationContext, applied: AppliedEffect[]): Notice[] {
  const notices = applied.flatMap((effect): Notice[] => {
    const { path, kind, reason, stash, op } = effect;
    if (stash) {
      const message = `${step.title} replaces ${path}, which you changed, and saves your version as ${stash}.`;
      const compare = `git diff --no-index -- ${quoteForShell(stash)} ${quoteForShell(path)}`;
      return [
        {
          code: 'hop-stashed',
          message,
          hints: [`Afterwards, carry over what you need, then delete the copy: ${compare}`],
        },
      ];
    }
    if (kind !== 'skipped') return [];
    const message = `${step.title} skipped ${op?.op} in ${path}: ${reason}.`;
    return [{ code: 'hop-skipped', message, hints: describeManualEdit(effect) }];
  });
  const held = [...new Set(applied.filter(({ kind }) => kind === 'held-back').map(({ path }) => path))];
  if (held.length === 0) return notices;
  const message = `Your rules kept the hop to ${step.to} out of ${listSome(held)}. Once promoted, it is not offered again.`;
  const hints = ['To let it in, add "hops": true to the rule, commit that, and upgrade again before you promote.'];
  return [...notices, { code: 'hop-held-back', message, hints }];
}
