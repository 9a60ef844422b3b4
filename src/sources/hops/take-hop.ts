import { readFolderContents } from '../../plan/folder-trees.js';
import { mayChange, requireInsideFolder } from '../../plan/plan-in-folder.js';
import type { StepHandler, StepResult } from '../../plan/step.js';
import { loadTransformer } from '../../plan/upstream-tree.js';
import { findBlakeRecord, updateBlakeRecord } from '../../project/blake-record.js';
import { toForkPath } from '../../project/folder.js';
import { traceMovedRules } from '../../project/follow-rules.js';
import { compileKeys, isGlob } from '../../project/manifest/globs.js';
import { STATE_FILE } from '../../project/manifest/own-files.js';
import { serialiseState } from '../../project/manifest/state.js';
import { keepsOurs, needsReview } from '../../project/manifest/strategies.js';
import { treeOf } from '../../system/git/history.js';
import { traceRenames } from '../../system/git/renames.js';
import { type Entry, FILE_MODE, listTree } from '../../system/git/trees.js';
import { editTree } from '../../system/git/write-tree.js';
import { readStandingState } from '../template/standing-state.js';
import { applyFileOperation } from './apply-file.js';
import { applyTextOperation } from './apply-text.js';
import { isBefore } from './chain.js';
import { type AppliedEffect, describeEffects } from './describe-effects.js';
import { HopWorkspace } from './hop-workspace.js';
import type { OperationContext } from './operation.js';
import { conformHop, type HopFile, parseHopFile, parseHopVersion } from './parse-hop.js';
import type { Operation } from './schema.js';
import type { HopStep } from './types.js';

/** Plans one hop as one commit. An operation that needs a person is a conflict, so `--resume` carries on from it. */
export const takeHop: StepHandler<HopStep> = async ({ project, head, earlier }, step) => {
  const { repo } = project;
  const { into } = project.upstream;
  if (earlier.some((record) => record.step.kind === 'hop' && record.outcome !== 'applied')) return {};
  const [tree, entries, state, bytes, transformer, moved] = await Promise.all([
    treeOf(repo, head),
    listTree(repo, head),
    readStandingState(project, head, step.commits.target),
    repo.objects.readBlob(`${step.commits.source}:${step.file}`),
    loadTransformer(project),
    traceMovedRules(project, head),
  ]);
  const hop = conformHop((await parseHopFile(step.file, bytes)) as HopFile);
  await readFolderContents(project, head);
  const workspace = new HopWorkspace(
    repo,
    tree,
    entries.filter(({ path }) => mayChange(project, path)),
  );
  const rules = project.rules.follow(moved);
  const place = (path: string): string => workspace.matchCase(toForkPath(into, transformer.path(path)));
  const missing = hop.ops.map((op) => place(pathOf(op))).filter((path) => !isGlob(path) && !workspace.files.has(path));
  const renames = await traceRenames(repo, head, [...new Set(missing)].slice(0, 200));
  const deferred = new Set(Object.keys(state.deferred ?? {}));
  const context: OperationContext = {
    project,
    step,
    workspace,
    rules,
    transformer,
    label: step.title,
    locate(upstreamPath) {
      const names = new Set([place(upstreamPath)]);
      // A set's loop also visits what is added to it, so this follows a file through several renames.
      for (const name of names) names.add(renames.get(name) ?? name);
      return [...names].find((name) => workspace.files.has(name)) ?? place(upstreamPath);
    },
    isMerged: (path) => step.merged && !keepsOurs(rules.resolve(path).strategy) && !deferred.has(path),
  };

  const applied: AppliedEffect[] = [];
  for (const [i, op] of hop.ops.entries()) {
    if (transformer.excludes(pathOf(op)) || step.skippedOps?.includes(i)) continue;
    const own = { ...context, label: `${step.title}, operation ${i + 1}: ${op.op}` };
    const effects = 'file' in op ? await applyTextOperation(own, op) : [await applyFileOperation(own, op)];
    applied.push(...effects.map((effect) => ({ ...effect, op })));
  }
  const excluded = compileKeys(step.exclude);
  const leftOut = new Set([...deferred, ...(step.excludePaths ?? [])]);
  const waiting = applied.find(
    ({ path, kind }) => (kind === 'changed' || kind === 'stuck') && (excluded(path) || leftOut.has(path)),
  );
  if (waiting) return deferHop(step, waiting.path);
  for (const path of workspace.diffs.keys()) {
    if (!needsReview(rules.resolve(path).strategy)) continue;
    applied.push({ path, kind: 'stuck', reason: 'edited, and its rule asks for a review' });
  }
  applied.push(...(await updateRecord(context, head)));

  const { base = head, target } = step.commits;
  const upstream = state.upstream ?? (step.recordsBase ? { commit: base } : undefined);
  const record = serialiseState({ ...state, upstream, hops: { version: step.to } });
  const { blobs, ...described } = describeEffects(context, applied, tree);
  const edits = [...workspace.listEdits(), { path: STATE_FILE, mode: FILE_MODE, content: record }];
  const [result] = await Promise.all([editTree(repo, tree, edits), editTree(repo, tree, blobs)]);
  if (hop.description)
    described.notices.unshift({ code: 'hop-description', message: `${step.title}: ${hop.description}` });
  const plan = {
    ...described,
    commits: { base, ours: head, theirs: target },
    trees: { base: tree, ours: tree, theirs: result },
    labels: { base: step.from, ours: 'fork', theirs: step.to },
    tree: result,
    forkChanges: [],
    renames: [...moved],
    into,
  };
  await requireInsideFolder(project, plan);
  const body = hop.description?.replace(/(?!\n)\p{Cc}/gu, ' ').trim();
  const message = [step.title, body, `Upstream-Hop: ${step.file.replace(/\p{Cc}/gu, '?')}`]
    .filter(Boolean)
    .join('\n\n');
  return { change: { plan, message, parents: [] } };
};

function pathOf(op: Operation): string {
  return 'file' in op ? op.file : op.to;
}

/** Leaves the hop for a later upgrade. It cannot be applied in part, and later hops build on it. */
function deferHop(step: HopStep, path: string): StepResult {
  const message = `${step.title} edits ${path}, which is left out. It and later hops are offered again next time.`;
  return { notices: [{ code: 'hop-put-off', message }] };
}

/**
 * Updates the template version in a `.csproj`, but never to an older one. Like the state file it is bookkeeping, so
 * rules do not hold it back.
 */
async function updateRecord({ project, workspace, step }: OperationContext, head: string): Promise<AppliedEffect[]> {
  const record = await findBlakeRecord(project.repo, head, [...workspace.before.values()]);
  const version = record?.version && parseHopVersion(record.version);
  if (!record || (version && isBefore(step.to, version))) return [];
  const { path } = record;
  const content = (await workspace.read(path)) as Buffer;
  const updated = updateBlakeRecord(content, {
    version: `${/^v/i.exec(record.version ?? '')?.[0] ?? ''}${step.to}`,
    commit: step.commits.to ?? step.commits.target,
  });
  if (updated.equals(content)) return [];
  await workspace.write(path, (workspace.files.get(path) as Entry).mode, updated, `${step.title}: the template record`);
  return [{ path, kind: 'changed', reason: 'template record updated' }];
}
