import { expect, test } from 'vitest';
import { init } from '../../../../src/commands/init/init.js';
import { status } from '../../../../src/commands/status/status.js';
import { promote } from '../../../../src/commands/upgrade/finish.js';
import { upgrade } from '../../../../src/commands/upgrade/upgrade.js';
import { createRepository, lines } from '../../../support/sandbox.js';
import { copyTemplate, createTemplate, squashSince, starterFiles } from '../../../support/templates.js';

const at = (project) => ({ cwd: project.dir, env: project.env, install: false });
const retooled = Object.fromEntries(
  ['db', 'mail', 'auth'].map((name) => [`src/${name}.txt`, lines(12, {}, `new ${name}`)]),
);
const edited = { 'src/app.txt': lines(12, { 1: 'ours' }, 'app') };

/** A template with a fix on main, and then an experiment that was never merged. */
function createExperiment(changes = retooled) {
  const { sandbox, template, first } = createTemplate();
  template.commit({ 'src/app.txt': lines(12, { 12: 'fix' }, 'app') });
  template.git('switch', '-qc', 'experiment');
  const experiment = template.commit(changes);
  template.git('switch', '-q', 'main');
  return { sandbox, template, first, experiment };
}

test("a project that moved onto the template late, and then made an experiment's change, follows the default branch", async () => {
  const { sandbox, template, first } = createExperiment();
  const project = createRepository(sandbox, 'project', { 'old.html': 'old\n' });
  for (let i = 0; i < 6; i++) project.commit({ 'old.html': `old ${i}\n` });
  project.commit(starterFiles());
  project.commit({ ...edited, ...retooled });
  expect(await init({ ...at(project), url: template.dir })).toMatchObject({ base: first, branch: 'main' });
});

test('init asks when only a few files point to another branch, and offers the default branch first', async () => {
  const { sandbox, template, first, experiment } = createExperiment();
  const project = copyTemplate(sandbox, template, first, { ...edited, ...retooled });
  const { base, confidence, candidates, reasons } = await init({ ...at(project), url: template.dir });
  expect([base, confidence]).toEqual([null, 'unsure']);
  expect(candidates.slice(0, 2)).toMatchObject([{ commit: first, branch: 'main' }, { commit: experiment }]);
  expect(reasons.at(-1)).toContain('only on the branch "experiment"');
});

test('an edited copy follows another branch when many files show it', async () => {
  const variant = Object.fromEntries(Array.from('abcdefgh', (name) => [`src/${name}.txt`, lines(5, {}, name)]));
  const { sandbox, template, experiment } = createExperiment(variant);
  const project = copyTemplate(sandbox, template, experiment, { 'README.md': '# Mine\n' });
  expect(await init({ ...at(project), url: template.dir })).toMatchObject({ base: experiment, branch: 'experiment' });
});

test('a copy has last taken something only once it is upgraded, even in a squashed pull request', async () => {
  const { sandbox, template, first } = createTemplate();
  const project = copyTemplate(sandbox, template, first);
  await init({ ...at(project), url: template.dir });
  const setUp = project.commit({ 'notes.txt': 'committed with the set-up\n' });
  const next = template.commit(edited);
  expect((await status(at(project))).lastTaken).toMatchObject({ commit: first, at: null });

  await upgrade(at(project));
  await promote(at(project));
  squashSince(project, setUp);
  expect((await status(at(project))).lastTaken).toMatchObject({ commit: next, at: expect.any(String) });
});
