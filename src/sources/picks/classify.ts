import { isDeepStrictEqual } from 'node:util';
import { isMigration } from '../../project/database-files.js';
import { toUpstreamPath } from '../../project/folder.js';
import { readText } from '../../system/git/read-text.js';
import type { Repository } from '../../system/git/repository.js';
import { type Change, type Entry, pathOf } from '../../system/git/trees.js';
import { isDependencyFile, isJsonDependencyFile } from '../../system/packages/dependency-files.js';
import { isLockfile } from '../../system/packages/lockfiles.js';
import { isRecord } from '../../system/text/is-record.js';
import type { Feature } from './catalogue.js';

export type Mark = 'large' | 'dependencies' | 'migration' | 'present';

/** A feature that changes this many files is marked as large. */
const LARGE = 20;

const MAINTENANCE_TYPE = /^(chore|ci|docs?|style|tests?|build|deps|release|i18n|lint)(\([^)]*\))?:/i;
const MAINTENANCE_WORDS =
  /^(bump(ed|s)?\b|(release |version )?v?\d+\.\d+\.\d+\S*$|version packages|(fix(ed|es)? )?(a |some )?(typos?|formatting|lint(ing)?|code style|styling)$|fix(ed|es)? (a )?typos?\b|apply fixes from|update (the )?(changelog|readme|dependencies))/i;
const MAINTENANCE_AUTHOR = /^(dependabot|renovate|greenkeeper|depfu|pre-commit-ci|allcontributors)\b/i;
const MAINTENANCE_FILE =
  /^\.(github|circleci|husky|vscode|changeset)\/|^\.gitlab-ci\.yml$|(^|\/)(readme|changelog|contributing|contributors|license|code_of_conduct)([.-][\w-]+)?(\.md)?$/i;
/** Whatever they are filed under, people want to see these. */
const NOTABLE = /^\w+(\([^)]*\))?!:|\b(security|vulnerabilit(y|ies)|CVE-\d|GHSA-|breaking)/i;

const PACKAGE_TABLE = /^(require(-dev)?|overrides|resolutions|\w*[dD]ependencies)$/;
/** Dependency files of tools that forkline does not run. */
const OTHER_DEPENDENCY_FILE = /(^|\/)(requirements[\w.-]*\.txt|Pipfile|go\.mod|Directory\.Packages\.props)$/;

/** Version bumps, CI, formatting and the like: what nobody would pick by itself. */
export function isMaintenance({ title, author }: Feature, changes: Change[], into?: string): boolean {
  if (changes.length === 0) return true;
  // Many projects lead with an emoji, or a branch in brackets.
  const words = title.replace(/^(\[[^\]]*\]|:\w+:|[^\w[])+/, '');
  if (NOTABLE.test(words)) return false;
  if (MAINTENANCE_TYPE.test(words) || MAINTENANCE_WORDS.test(words) || MAINTENANCE_AUTHOR.test(author)) return true;
  return changes
    .map((change) => toUpstreamPath(into, pathOf(change)))
    .every((path) => MAINTENANCE_FILE.test(path) || isLockfile(path));
}

/** The marks that follow from the change alone. */
export async function listMarks(repo: Repository, changes: Change[]): Promise<Mark[]> {
  const marks: Mark[] = changes.length >= LARGE ? ['large'] : [];
  const dependencies = await Promise.all(changes.map((change) => changesDependencies(repo, change)));
  if (dependencies.includes(true)) marks.push('dependencies');
  if (changes.some(({ from, to }) => !from && to && isMigration(to.path))) marks.push('migration');
  return marks;
}

async function changesDependencies(repo: Repository, change: Change): Promise<boolean> {
  const path = pathOf(change);
  const isJson = isJsonDependencyFile(path);
  if (!isDependencyFile(path) && !OTHER_DEPENDENCY_FILE.test(path)) return false;
  const read = async (entry: Entry | undefined): Promise<unknown> => {
    const text = await readText(repo, entry);
    return isJson ? readTables(text) : text.split(/\r?\n/).filter((line) => !/^\s*(#|version\s*=|$)/.test(line));
  };
  return !isDeepStrictEqual(await read(change.from), await read(change.to));
}

function readTables(text: string): unknown {
  try {
    const data: unknown = JSON.parse(text || '{}');
    return Object.fromEntries(Object.entries(isRecord(data) ? data : {}).filter(([key]) => PACKAGE_TABLE.test(key)));
  } catch {
    return text;
  }
}
