import type { StepHandler, StepResult } from '../../plan/step.js';
import { loadTransformer } from '../../plan/upstream-tree.js';
import { findBlakeRecord, updateBlakeRecord } from '../../project/blake-record.js';
import { traceMovedRules } from '../../project/follow-rules.js';
import { compileKeys, isGlob } from '../../project/manifest/globs.js';
import { STATE_FILE } from '../../project/manifest/own-files.js';
import { keepsOurs } from '../../project/manifest/rule-set.js';
import { serialiseState } from '../../project/manifest/state.js';
import { treeOf } from '../../system/git/history.js';
import { traceRenames } from '../../system/git/renames.js';
import { type Entry, FILE_MODE, listTree } from '../../system/git/trees.js';
import { editTree } from '../../system/git/write-tree.js';
import { readStandingState } from '../template/standing-state.js';
import { applyFileOperation } from './apply-file.js';
import { applyTextOperation } from './apply-text.js';
import { isBefore } from './chain.js';
import { type Applied, describeEffects } from './describe-effects.js';
import type { OperationContext } from './operation.js';
import { conformHop, type HopFile, parseHopFile, parseHopVersion } from './parse-hop.js';
import type { Operation } from './schema.js';
import { Site } from './site.js';
import type { HopStep } from './types.js';

/** Plans one hop as one commit. An operation that needs a person is a conflict, so `--resume` carries on from it. */
export const takeHop: StepHandler<HopStep> = async ({ project, head, earlier }, step) => {
  const { repo } = project;
  if (earlier.some((record) => record.step.kind === 'hop' && record.outcome !== 'applied')) return {};
  const [tree, entries, state, bytes, transformer, moved] = await Promise.all([
    treeOf(repo, head),
    listTree(repo, head),
    readStandingState(repo, head, step.commits.target),
    repo.objects.readBlob(`${step.commits.source}:${step.file}`),
    loadTransformer(project),
    traceMovedRules(project, head),
  ]);
  const hop = conformHop((await parseHopFile(step.file, bytes)) as HopFile);
  const site = new Site(repo, tree, entries);
  const rules = project.rules.follow(moved);
  const spell = (path: string): string => site.spell(transformer.path(path));
  const missing = hop.ops.map((op) => spell(pathOf(op))).filter((path) => !isGlob(path) && !site.files.has(path));
  const renames = await traceRenames(repo, head, [...new Set(missing)].slice(0, 200));
  const deferred = new Set(Object.keys(state.deferred ?? {}));
  const context: OperationContext = {
    project,
    step,
    site,
    rules,
    transformer,
    label: step.title,
    locate(upstreamPath) {
      const names = new Set([spell(upstreamPath)]);
      for (const name of names) names.add(renames.get(name) ?? name);
      return [...names].find((name) => site.files.has(name)) ?? spell(upstreamPath);
    },
    isMerged: (path) => step.merged && !keepsOurs(rules.resolve(path).strategy) && !deferred.has(path),
  };

  const applied: Applied[] = [];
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
  if (waiting) return putOff(step, waiting.path);
  for (const path of site.diffs.keys()) {
    if (rules.resolve(path).strategy !== 'review') continue;
    applied.push({ path, kind: 'stuck', reason: 'edited, and its rule asks for a review' });
  }
  applied.push(...(await updateRecord(context, head)));

  const { base = head, target } = step.commits;
  const upstream = state.upstream ?? (step.recordsBase ? { commit: base } : undefined);
  const record = serialiseState({ ...state, upstream, hops: { version: step.to } });
  const { blobs, ...described } = describeEffects(context, applied, tree);
  const edits = [...site.listEdits(), { path: STATE_FILE, mode: FILE_MODE, content: record }];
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
  };
  const body = hop.description?.replace(/(?!\n)\p{Cc}/gu, ' ').trim();
  const message = [step.title, body, `Upstream-Hop: ${step.file.replace(/\p{Cc}/gu, '?')}`]
    .filter(Boolean)
    .join('\n\n');
  return { change: { plan, message, parents: [] } };
};

function pathOf(op: Operation): string {
  return 'file' in op ? op.file : op.to;
}

/** A hop is all or nothing, and later hops build on it. */
function putOff(step: HopStep, path: string): StepResult {
  const message = `${step.title} edits ${path}, which is left out. It and later hops are offered again next time.`;
  return { notices: [{ code: 'hop-put-off', message }] };
}

/** The record is bookkeeping, like the state file, so rules do not hold it back. It never goes backwards. */
async function updateRecord({ project, site, step }: OperationContext, head: string): Promise<Applied[]> {
  const record = await findBlakeRecord(project.repo, head, [...site.before.values()]);
  const version = record?.version && parseHopVersion(record.version);
  if (!record || (version && isBefore(step.to, version))) return [];
  const { path } = record;
  const content = (await site.read(path)) as Buffer;
  const updated = updateBlakeRecord(content, {
    version: `${/^v/i.exec(record.version ?? '')?.[0] ?? ''}${step.to}`,
    commit: step.commits.to ?? step.commits.target,
  });
  if (updated.equals(content)) return [];
  await site.write(path, (site.files.get(path) as Entry).mode, updated, `${step.title}: the template record`);
  return [{ path, kind: 'changed', reason: 'template record updated' }];
}
