import * as v from 'valibot';
import type { Outcome } from '../../plan/types.js';
import { isEnvFile } from '../../project/manifest/rule-set.js';
import { RISKS } from '../../project/manifest/sections/rules.js';
import { renderMarkdown } from '../../report/markdown/render.js';
import { listCallouts } from '../../report/phrases.js';
import { OUTCOME_LABELS } from '../../report/terminal/files.js';
import { shortId } from '../../system/text/words.js';
import { check } from '../check/check.js';
import { diff } from '../diff/diff.js';
import { report } from '../report/report.js';
import { listSkills } from '../skills/list.js';
import { status } from '../status/status.js';
import { countByValue, offset, pageItems, pageText, shorten } from './paging.js';
import { branch, defineTool, described, fetch, type Tool, to } from './tool.js';

const statusTool = defineTool({
  name: 'status',
  description:
    'What the next upgrade would do to the fork: risk, conflicts, new dependencies, and any unfinished attempt. Start here. Set list for the files or commits.',
  effect: 'reads',
  input: {
    to,
    fetch,
    list: described('Give a page of these instead of the summary.', v.optional(v.picklist(['files', 'commits']))),
    outcome: described(
      'List only files with this outcome.',
      v.optional(v.picklist(Object.keys(OUTCOME_LABELS) as Outcome[])),
    ),
    risk: described('List only files with this risk.', v.optional(v.picklist(RISKS))),
    offset,
  },
  async run(input, options) {
    // A fetch between two pages would shift them.
    const result = await status({ ...options, to: input.to, fetch: input.fetch && input.offset === 0 });
    const commits = Object.entries(result.commits).flatMap(([kind, own]) =>
      own.map(({ id, subject }) => ({ kind, id: shortId(id), subject: subject.slice(0, 200) })),
    );
    if (input.list === 'commits') return pageItems(commits, input.offset);
    if (input.list || input.outcome || input.risk) {
      const files = result.files
        .filter(({ outcome, risk }) => outcome === (input.outcome ?? outcome) && risk === (input.risk ?? risk))
        .map(({ path, outcome, risk, riskReason }) => ({
          path,
          outcome,
          risk,
          why: risk === 'low' ? undefined : riskReason,
        }));
      return pageItems(files, input.offset);
    }
    const callouts = listCallouts(result.callouts).map(({ title, items }) => [
      title,
      shorten(items.map(({ name, detail }) => `${name} ${detail}`.trim().slice(0, 200))),
    ]);
    return {
      status: result.status,
      realBranch: result.realBranch,
      upstream: result.label,
      base: result.base,
      target: result.target,
      ahead: result.ahead,
      behind: result.behind,
      risk: result.risk,
      commits: countByValue(commits.map(({ kind }) => kind)),
      files: countByValue(result.files.map(({ outcome }) => outcome)),
      conflicts: shorten(result.conflicts),
      violations: shorten(result.violations),
      findings: shorten(result.findings),
      callouts: Object.fromEntries(callouts),
      skills: shorten(result.skills),
      unfinished: shorten(result.unfinished.map((attempt) => ({ ...attempt, conflicts: attempt.conflicts.length }))),
      notices: shorten(result.notices),
    };
  },
});

const diffTool = defineTool({
  name: 'diff',
  description: 'The files that changed since the base, or with path their patch.',
  effect: 'reads',
  input: {
    path: described('A file, folder or glob.', v.optional(v.string())),
    view: described(
      "Upstream's changes, the fork's own, or the conflicts that were settled automatically.",
      v.optional(v.picklist(['upstream', 'ours', 'resolved']), 'upstream'),
    ),
    to,
    fetch: described('true fetches upstream first.', v.optional(v.boolean(), false)),
    offset,
  },
  async run({ path, view, to, fetch, offset }, options) {
    const choice = { path, to, fetch, ours: view === 'ours', resolved: view === 'resolved' };
    const { label, totals, files } = await diff({ ...options, ...choice });
    if (path === undefined) {
      const rows = files.map(({ path, from, change, added, removed }) => ({ path, from, change, added, removed }));
      return { label, totals, ...pageItems(rows, offset) };
    }
    const patches = files.map((file) =>
      isEnvFile(file.path) ? `${file.path} holds secrets, and is not shown.\n` : file.patch,
    );
    return { label, totals, ...pageText(patches.join(''), offset) };
  },
});

const checkTool = defineTool({
  name: 'check',
  description:
    'Looks for lost mustPreserve patterns, mustNotAppear patterns and leftover conflict markers. The items are the violations.',
  effect: 'reads',
  input: { ref: described('A commit or branch to judge. Default: the work tree.', v.optional(v.string())), offset },
  async run({ ref, offset }, options) {
    const { ok, commit, patterns, violations, notices } = await check({ ...options, ref });
    return { ok, commit, patterns, ...pageItems(violations, offset), notices: shorten(notices) };
  },
});

const reportTool = defineTool({
  name: 'report',
  description:
    'The report of an attempt as Markdown: what was applied, settled and skipped, the checks, and how to undo.',
  effect: 'reads',
  input: { branch, offset },
  run: async ({ branch, offset }, options) =>
    pageText(renderMarkdown(await report({ ...options, branch, fetch: offset === 0 })), offset),
});

const skillsTool = defineTool({
  name: 'list_skills',
  description: "Upstream's skill branches, and whether the fork has each.",
  effect: 'reads',
  input: { fetch, offset },
  async run({ fetch, offset }, options) {
    const { skills, notices } = await listSkills({ ...options, fetch: fetch && offset === 0 });
    const rows = skills.map(({ name, state, newCommits, requires }) => ({
      name,
      state,
      newCommits,
      requires: shorten(requires),
    }));
    return { ...pageItems(rows, offset), notices: shorten(notices) };
  },
});

export const VIEW_TOOLS: Tool[] = [statusTool, diffTool, checkTool, reportTool, skillsTool];
