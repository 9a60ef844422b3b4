import { expect, test } from 'vitest';
import { checkMerge } from '../../src/audit/check-merge.js';
import { withAnswers } from '../../src/plan/answers.js';
import { planUpstream } from '../../src/plan/plan-upstream.js';
import { openProject } from '../../src/project/project.js';
import { editTree } from '../../src/system/git/write-tree.js';
import { createFork, executable, lines } from '../support/sandbox.js';

/** Plans the merge. `check` audits the plan's tree with these files written over it, as a person would. */
async function planFork(fork) {
  const { project, branch } = await openProject({ cwd: fork.dir, env: fork.env });
  const target = { commit: fork.head('upstream/main'), label: 'upstream/main', branch: 'main' };
  const plan = await planUpstream(project, { ours: branch.commit, target });
  const check = async (files, answers = []) => {
    const edits = Object.entries(files).map(([path, text]) =>
      text === null ? { path, remove: true } : { path, mode: '100644', content: Buffer.from(text) },
    );
    const tree = await editTree(project.repo, plan.tree, edits);
    const { findings } = await checkMerge(project, { plans: [withAnswers(plan, answers)], tree });
    return findings.map(({ kind, path, message }) => `${kind} ${path}: ${message}`);
  };
  return { plan, check };
}

test("both sides' changes are reported, with security fixes first and comments last, unless a choice explains them", async () => {
  const ours = { 'a.js': '// a note of ours\n', 'routes.js': 'home();\n', 'z.js': 'archive(id);\n' };
  const { fork, upstream } = createFork({
    base: { 'a.js': '// note\n', 'routes.js': 'home();\npost(signup, open);\n', 'z.js': 'remove(id);\n' },
    ours,
    theirs: { 'a.js': '// their remark\n', 'routes.js': 'home();\npost(signup, limit, open);\n' },
    install: false,
  });
  const fix = upstream.commit(
    { 'z.js': '// Admins only.\nrequireAdmin(user);\nremove(id, user);\n' },
    'fix(security): admins',
  );
  fork.git('fetch', '-q', 'upstream');
  const { check } = await planFork(fork);
  const resolved = { ...ours, 'routes.js': upstream.read('routes.js') };
  expect(await check(resolved)).toEqual([
    `dropped-upstream z.js: security fix: 3 lines that upstream added are gone:\n  - requireAdmin(user);\n  - remove(id, user);\n  - // Admins only.\n  from ${fix.slice(0, 10)} fix(security): admins`,
    'returned-lines routes.js: 1 line that you removed is back:\n  + post(signup, limit, open);',
    expect.stringMatching(/^dropped-upstream a.js: 1 line .*\n {2}- \/\/ their remark\n {2}from \w+ Update$/),
  ]);
  const none = { ours: [], theirs: [] };
  const answers = [
    { path: 'z.js', choice: 'ours', wholeFile: true, dropped: none },
    { path: 'a.js', choice: 'ours', dropped: { ours: [], theirs: ['// their remark'] } },
    { path: 'routes.js', choice: 'theirs', dropped: none, kept: ['post(signup, limit, open);'] },
  ];
  expect(await check(resolved, answers)).toEqual([]);
});

test('whole files, modes and hand-written imports are accounted for, and a rule explains only its own losses', async () => {
  const { fork } = createFork({
    base: {
      gone: 'old\n',
      retired: 'old\n',
      'run.sh': 'go\n',
      kept: lines(3),
      logo: Buffer.of(0, 1),
      '.gitignore': 'built/\n',
      'lib.ts': 'export const a = 1;\n',
    },
    ours: {
      gone: null,
      kept: lines(3, { 1: 'our title' }),
      logo: Buffer.of(0, 2),
      'mine.ts': 'start(our, own, feature);\n',
    },
    theirs: { retired: null, 'run.sh': executable('go\n'), kept: lines(3, { 3: 'their end' }), added: 'new text\n' },
    manifest: { rules: { kept: 'keep-ours' } },
    install: false,
  });
  const { check } = await planFork(fork);
  expect(await check({})).toEqual([]);
  const imports = "import './nowhere';\nimport './built/client';\nimport { a, b } from './lib';\n";
  const found = await check({
    gone: 'old\n',
    retired: 'old\n',
    'run.sh': 'go\n',
    kept: lines(3),
    logo: Buffer.of(0, 1),
    added: null,
    'mine.ts': imports,
    'moved.ts': 'start(\n  our, own, feature\n);\n',
  });
  expect(found.map((text) => text.split('\n')[0]).sort()).toEqual([
    'broken-import mine.ts: imports "./nowhere", which leads to no file; neither side had this import',
    'broken-import mine.ts: imports b from "./lib", which does not export it; neither side had this import',
    'dropped-upstream added: 1 line that upstream added is gone:',
    'dropped-upstream retired: upstream deleted this file, and it is still here',
    "dropped-upstream run.sh: upstream's change to this file's mode was not taken",
    'lost-lines kept: 1 line that you added is gone:',
    'lost-lines logo: your version of this file is gone',
    'returned-lines gone: you deleted this file, and it is back',
    'returned-lines kept: 1 line that you removed is back:',
  ]);
});

test('a removed line that upstream moved is reported, in a clean merge and beside a conflict', async () => {
  const call = 'analytics.track(user, page);\n';
  const rest = (middle = 'line 5') => lines(9, { 5: middle });
  const { fork } = createFork({
    base: { 'a.txt': call + rest(), 'b.txt': call + rest() },
    ours: { 'a.txt': rest(), 'b.txt': rest('ours') },
    theirs: { 'a.txt': rest() + call, 'b.txt': rest('theirs') + call },
    install: false,
  });
  const { plan, check } = await planFork(fork);
  expect([plan.conflicts, await check({ 'b.txt': rest('ours theirs') + call })]).toEqual([
    ['b.txt'],
    [expect.stringContaining('returned-lines a.txt'), expect.stringContaining('returned-lines b.txt')],
  ]);
});
