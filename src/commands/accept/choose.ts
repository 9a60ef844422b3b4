import { realpathSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { findRequirement } from '../../audit/moved-patterns.js';
import { readSearchedFiles } from '../../audit/searched-text.js';
import { snapshotTree } from '../../audit/snapshots.js';
import type { Verdict, Violation } from '../../audit/types.js';
import { compileKeys } from '../../project/manifest/globs.js';
import { findPattern } from '../../project/manifest/patterns.js';
import type { Project } from '../../project/project.js';
import { normalisePath } from '../../system/text/path-bytes.js';

/** What the user typed, and the paths that it may mean. */
export interface Choice {
  typed: string;
  paths: string[];
}

/** A path may be typed from the current folder, or copied from a message, which gives it from the top. */
export function readChoices(root: string, cwd: string, typed: string[]): Choice[] {
  return typed.map((word) => {
    const fromHere = normalisePath(relative(root, resolve(realpathSync.native(cwd), word)));
    return { typed: word, paths: fromHere === '' ? ['**'] : [fromHere, normalisePath(word)] };
  });
}

/** The part of a verdict that a choice is about. `before` is the fork's commit, from before the loss if that is known. */
export async function narrowVerdict(
  project: Project,
  verdict: Verdict,
  choice: Choice,
  before: string,
): Promise<Verdict> {
  const matches = compileKeys(choice.paths);
  const violations: Violation[] = [];
  for (const violation of verdict.violations) {
    const { path, rule, movedTo, pattern } = violation;
    const isNamed = pattern === choice.typed || [path, rule, movedTo].some((name) => name && matches(name));
    if (isNamed || (await heldPattern(project, violation, choice.paths, before))) violations.push(violation);
  }
  return { violations, findings: verdict.findings.filter(({ path }) => matches(path)) };
}

/** The violation of a glob or of a top-level pattern names no file, so the user names the one that lost it. */
async function heldPattern(project: Project, violation: Violation, paths: string[], before: string): Promise<boolean> {
  const { repo } = project;
  const requirement = findRequirement(project, violation);
  if (!requirement) return false;
  for (const path of paths.filter((one) => !one.startsWith('..') && (requirement.rule?.matches(one) ?? true))) {
    const lastEdits = await repo.git.lines([
      'rev-list',
      '--first-parent',
      '-n5',
      before,
      '--',
      `:(top,literal)${path}`,
    ]);
    for (const commit of [before, ...lastEdits.map((edit) => `${edit}^`)]) {
      const [file] = await readSearchedFiles(snapshotTree(repo, commit), [path]);
      if (file && findPattern(requirement.pattern, [file.text]) === 0) return true;
    }
  }
  return false;
}
