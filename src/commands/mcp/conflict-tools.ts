import * as v from 'valibot';
import { findHunks } from '../../attempt/conflicts/resolver/conflict.js';
import { listConflicts, readConflict, resolveConflict } from './attempt-conflicts.js';
import { offset, pageItems, pageText, shorten } from './paging.js';
import { branch, defineTool, described, type Tool } from './tool.js';

const CONTEXT = 6;

const path = described('As list_conflicts gives it.', v.string());

/** Each conflict with the lines around it, up to its neighbours. */
function excerptHunks(merged: string): string {
  const lines = merged.split(/(?<=\n)/);
  const hunks = findHunks(merged);
  const excerpts = hunks.map(({ start, end }, position) => {
    const from = Math.max(start - 1 - CONTEXT, hunks[position - 1]?.end ?? 0);
    const until = Math.min(end + CONTEXT, (hunks[position + 1]?.start ?? Number.POSITIVE_INFINITY) - 1);
    return `@@ hunk ${position + 1} of ${hunks.length}, lines ${start}-${end} @@\n${lines.slice(from, until).join('')}`;
  });
  return excerpts.join('\n');
}

const listTool = defineTool({
  name: 'list_conflicts',
  description: "The conflicts that an attempt still waits for, each with its reason and the fork's intent.",
  effect: 'reads',
  input: { branch, offset },
  async run({ branch, offset }, options) {
    const { conflicts, ...attempt } = await listConflicts({ ...options, branch });
    return { ...attempt, ...pageItems(conflicts, offset) };
  },
});

const readTool = defineTool({
  name: 'read_conflict',
  description:
    'One conflict: its hunks in context, or a whole version, with the commits behind it, moved code, suggestions, the intent and the patterns that must stay.',
  effect: 'reads',
  input: {
    path,
    version: described(
      'merged has the markers, ours is the fork, theirs is upstream.',
      v.optional(v.picklist(['hunks', 'merged', 'base', 'ours', 'theirs']), 'hunks'),
    ),
    branch,
    offset,
  },
  async run({ path, version, branch, offset }, options) {
    const { texts, mustPreserve, explanation, ...about } = await readConflict({ ...options, path, branch });
    const details = {
      ...about,
      explanation: explanation && pageText(explanation, 0).text,
      mustPreserve: shorten(mustPreserve),
    };
    if (!texts) return { ...details, next: 'It is not shown as text. Resolve it with take.' };
    const hunks = findHunks(texts.merged).length;
    const text = version !== 'hunks' ? texts[version] : hunks > 0 ? excerptHunks(texts.merged) : texts.merged;
    return { ...details, hunks, ...pageText(text, offset) };
  },
});

const resolveTool = defineTool({
  name: 'resolve_conflict',
  description:
    "Resolves one conflict with exactly one of hunks, content and take. The result is staged only if it has no markers, parses, keeps every mustPreserve pattern and drops nothing of the fork's.",
  effect: 'discards',
  input: {
    path,
    hunks: described(
      'For each hunk in order, the lines that replace it, from <<<<<<< to >>>>>>>. No context lines.',
      v.optional(v.array(v.string())),
    ),
    content: described('The whole file.', v.optional(v.string())),
    take: described(
      "One side's whole file, or its deletion; the merged text as it stands; or no file.",
      v.optional(v.picklist(['ours', 'theirs', 'merged', 'delete'])),
    ),
    allowLoss: described(
      "true only when the user agreed to give up the fork's change.",
      v.optional(v.boolean(), false),
    ),
    branch,
  },
  async run(input, options) {
    const { path, passedOver, remaining } = await resolveConflict({ ...options, ...input });
    const next = remaining.length > 0 ? 'Resolve the rest.' : 'Call resume.';
    return { staged: path, upstreamWordsLeftOut: shorten(passedOver), remaining: shorten(remaining), next };
  },
});

export const CONFLICT_TOOLS: Tool[] = [listTool, readTool, resolveTool];
