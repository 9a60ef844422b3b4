import type { Resolution } from '../engine/types.js';
import type { RuleSet } from '../project/manifest/rule-set.js';
import { findStage } from '../system/git/merge-tree.js';
import { type Entry, isSameEntry } from '../system/git/trees.js';
import { redactUrls } from '../system/text/redact.js';
import { type Decision, isPassedOver } from './decide.js';
import { type Conflict, isAnswerable, type MergeDraft } from './draft.js';
import { classifyChange, findMergedPath, isEditedByFork, listNames } from './pair-changes.js';
import type { DroppedChange, Outcome, PlanFile } from './types.js';

const CONFLICT_REASONS: Record<string, string> = {
  contents: 'both sides changed the same lines',
  binary: 'both sides changed a binary file; it holds your version',
  review: 'both sides changed it, and its rule asks for review; it holds the merged text',
  keys: 'its rule for keys could not be applied; it holds the merged text',
  'file modes': 'both sides added it, with different modes',
  'distinct modes': 'the two sides made it different kinds of file',
  'file/directory': 'one side has a file where the other has a folder',
  'rename/delete': 'one side renamed it and the other deleted it',
  'rename/rename': 'the two sides renamed it differently',
  'rename involved in collision': 'two files were given this name',
  'directory rename suggested': 'one side added it to a folder that the other side moved here',
  submodule: 'both sides moved this submodule',
};

/** Every path that upstream changed or that the merge changes, with its outcome and the reason. */
export function describeFiles(draft: MergeDraft, decisions: Decision[], rules: RuleSet | undefined): PlanFile[] {
  const files = decisions.map((decision) => describeDecision(draft, decision));
  const listed = new Set(files.map((file) => file.path));
  const named = new Set(decisions.flatMap(listNames));
  // git also moves files along with their folder, and sets aside a file that a folder displaced.
  for (const path of new Set([...draft.conflicts.keys(), ...draft.dropped.keys(), ...draft.changes.keys()])) {
    const conflict = draft.conflicts.get(path);
    const ours = draft.changes.get(path)?.from;
    const result = draft.entryAt(path, ours);
    const isRoutine = !conflict && !draft.dropped.has(path);
    if (listed.has(path) || (isRoutine && (named.has(path) || !result || isSameEntry(result, ours)))) continue;
    const { strategy = 'merge', key: rule, intent } = rules?.resolve(path) ?? {};
    const details = collectDetails(draft, path);
    const [outcome, reason] = explainConflict(conflict, details) ?? ['updated', 'moved along with its folder'];
    files.push({ path, outcome, reason, strategy, rule, intent, ours, result, ...details });
  }
  return files.sort((a, b) => (a.path < b.path ? -1 : 1));
}

function describeDecision(draft: MergeDraft, decision: Decision): PlanFile {
  const { base, ours, theirs, rule } = decision;
  const stays = isPassedOver(decision) || decision.action === 'stay-deleted';
  const path = stays ? (listNames(decision)[0] ?? '') : findMergedPath(decision);
  const result = draft.entryAt(path, ours);
  const problems = draft.problems.get(path);
  const details = collectDetails(draft, path, decision);
  const [outcome, reason] = explainConflict(draft.conflicts.get(path), details) ?? explain(decision, result);
  return {
    path,
    outcome,
    reason,
    strategy: rule.strategy,
    rule: rule.key,
    intent: rule.intent,
    upstreamChange: classifyChange(base, theirs),
    forkChange: classifyChange(base, ours),
    base,
    ours,
    theirs,
    result,
    regenerate: rule.regenerate,
    ...details,
    inspected: result && problems && { oid: result.oid, problems },
  };
}

type Details = Pick<PlanFile, 'resolutions' | 'dropped' | 'notes' | 'generated' | 'answerable'>;

function collectDetails(draft: MergeDraft, path: string, decision?: Decision): Details {
  const conflict = draft.conflicts.get(path);
  const dropped = [decision?.dropped, draft.dropped.get(path)].flatMap((changes) => changes ?? []);
  const resolutions = [...dropped.map(describeDropped), ...(draft.resolutions.get(path) ?? [])];
  return {
    resolutions: resolutions.length > 0 ? resolutions : undefined,
    dropped: dropped.length > 0 ? dropped : undefined,
    notes: draft.notes.get(path),
    generated: draft.generated.get(path),
    answerable: (conflict && decision?.action !== 'review' && isAnswerable(conflict)) || undefined,
  };
}

function describeDropped({ rule, side, what }: DroppedChange): Resolution {
  const detail = `dropped ${side === 'ours' ? 'your' : "upstream's"} ${what}`;
  return { method: rule === 'keys' ? 'keys' : 'on-conflict', detail };
}

/** For a file that is a conflict, or that the engine or a rule settled. */
function explainConflict(conflict: Conflict | undefined, { resolutions }: Details): [Outcome, string] | undefined {
  if (conflict) return ['conflict', describeConflict(conflict)];
  const methods = resolutions?.map(({ method, detail }) => (detail ? `${method}: ${detail}` : method));
  return methods && ['settled', methods.join('; ')];
}

function explain(decision: Decision, result: Entry | undefined): [Outcome, string] {
  const { action, base, ours, theirs } = decision;
  const change = describeUpstreamChange(decision);
  if (action === 'hold') return ['held-back', `${change}; ${decision.withheld ?? describeRule(decision)}`];
  if (action === 'defer') return ['deferred', `${change}; left out, and offered again next time`];
  if (action === 'stay-deleted') return ['deleted-by-you', `${change}; you had deleted it`];
  if (action === 'accept') {
    const undone = ours ? 'your version is discarded' : 'your deletion is undone';
    return ['overwritten', `${change}; ${undone} by ${describeRule(decision)}`];
  }
  if (theirs && !result) return ['updated', `${change}; git placed it under another name`];
  if (isSameEntry(result, ours) && result?.path === ours?.path) return ['unchanged', 'you already have this change'];
  if (!theirs) return ['removed-upstream', change];
  if (!base && !ours) return ['new', change];
  return isEditedByFork(decision) ? ['merged', `${change}, and your changes merged with that`] : ['updated', change];
}

function describeUpstreamChange({ base, theirs }: Decision): string {
  const kind = classifyChange(base, theirs);
  if (kind === 'renamed') return `upstream renamed ${base?.path} to ${theirs?.path}`;
  return kind === 'mode' ? 'upstream changed its mode' : `upstream ${kind} it`;
}

function describeRule(decision: Decision): string {
  const { strategy, key, ownFile, regenerate } = decision.rule;
  if (ownFile) return "forkline's own files never come from upstream";
  if (regenerate) return `it is never merged, but regenerated by \`${redactUrls(regenerate)}\``;
  return key ? `${strategy} (${key})` : strategy;
}

function describeConflict({ kinds, stages }: Conflict): string {
  // Any other kind says more than `contents` does.
  const kind = kinds.find((one) => one !== 'contents') ?? 'contents';
  if (kind === 'modify/delete')
    return findStage(stages, 'ours')
      ? 'upstream deleted it, and you had changed it'
      : 'you deleted it, and upstream changed it';
  if (kind === 'contents' && !findStage(stages, 'base')) return 'both sides added it, with different contents';
  return CONFLICT_REASONS[kind] ?? kind;
}
