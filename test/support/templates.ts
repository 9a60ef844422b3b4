import { expect } from 'vitest';
import { createRepository, createSandbox, type Files, type Folder, lines } from './sandbox.js';

/** A small template whose name is in contents, in a path, and in several cases. */
export function starterFiles(name = { kebab: 'acme-starter', pascal: 'AcmeStarter', title: 'Acme Starter' }): Files {
  return {
    'package.json': { name: name.kebab, version: '1.0.0' },
    'README.md': `# ${name.title}\n\nA place to start.\n`,
    [`src/${name.kebab}.ts`]: `export class ${name.pascal} {\n  port = 1;\n}\n`,
    'src/app.txt': lines(12, {}, 'app'),
    'src/db.txt': lines(12, {}, 'db'),
    'src/mail.txt': lines(12, {}, 'mail'),
    'src/auth.txt': lines(12, {}, 'auth'),
    'site/index.txt': 'the site\n',
    'site/about.txt': 'about the site\n',
  };
}

export const MY_APP = { kebab: 'my-app', pascal: 'MyApp', title: 'My App' };

export function createTemplate(files = starterFiles()) {
  const sandbox = createSandbox();
  const template = createRepository(sandbox, 'template', files);
  return { sandbox, template, first: template.head() };
}

/** What "Use this template" gives: the files of one commit, with no history. */
export function copyTemplate(sandbox: Folder, template: Folder, ref: string, changes: Files = {}, name = 'project') {
  const project = createRepository(sandbox, name);
  const files = { GIT_INDEX_FILE: sandbox.path('tmp/index'), GIT_WORK_TREE: project.dir };
  template.with(files).git('read-tree', ref);
  template.with(files).git('checkout-index', '--all');
  project.commit(changes, 'Initial commit');
  return project;
}

/** Runs a command that must succeed, and gives its JSON. */
export function succeed(folder: Folder, ...args: string[]) {
  const result = folder.forkline(...args, '--json');
  expect(result.status, result.output).toBe(0);
  return result.json;
}

export function upgradeAndPromote(project: Folder, ...flags: string[]) {
  const result = succeed(project, 'upgrade', '--no-install', ...flags);
  succeed(project, 'upgrade', '--promote');
  return result;
}

/** Leaves the changes since `before` as one commit with one parent, as a squash-merged pull request does. */
export function squashSince(project: Folder, before: string) {
  project.git('reset', '-q', '--soft', before);
  project.git('commit', '-q', '-m', 'Upgrade (squashed)');
}

/** A clone that holds only what was pushed. */
export function cloneAfresh(sandbox: Folder, project: Folder, name: string, ...flags: string[]) {
  project.git('config', 'uploadpack.allowFilter', 'true');
  sandbox.git('clone', '-q', '--single-branch', ...flags, `file://${project.dir}`, name);
  return sandbox.at(name);
}
