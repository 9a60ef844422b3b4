import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isSchemaFile } from '../../project/database-files.js';
import { isInFolder, toForkPath } from '../../project/folder.js';
import { parseData } from '../../project/manifest/parse-data.js';
import type { Manifest } from '../../project/manifest/schema.js';
import type { Project } from '../../project/project.js';
import { readIfPresent } from '../../system/files/store.js';
import { detectPackageManager } from '../../system/packages/detect.js';
import { findWorkspace } from '../../system/packages/workspaces.js';
import { isRecord } from '../../system/text/is-record.js';
import { quoteForShell } from '../../system/text/words.js';

/** For each check, the script names that projects give it. The build goes first: the others may need its output. */
const SCRIPTS = {
  build: ['build'],
  typecheck: ['typecheck', 'type-check', 'check-types', 'types'],
  test: ['test:ci', 'test'],
};

/** A first manifest, with checks taken from the project's own scripts. */
export async function draftManifest(
  project: Project,
  upstream: Manifest['upstream'],
  transforms?: Manifest['transforms'],
): Promise<Manifest> {
  const { into } = project.upstream;
  const root = join(project.repo.root, into ?? '');
  const workspace = into && findWorkspace(project.repo.root, into);
  const managerFolder = workspace ? join(project.repo.root, workspace) : root;
  // Checks run at the top of the repository.
  const enter = into ? `cd ${quoteForShell(into)} && ` : '';
  const content = readIfPresent(join(root, 'package.json'));
  const data = content && (await parseData('package.json', content, 'json').catch(() => undefined));
  const scripts = isRecord(data) && isRecord(data.scripts) ? data.scripts : {};
  const checks = Object.entries(SCRIPTS).flatMap(([name, names]) => {
    // `npm init` writes a test script that only fails.
    const script = names.find(
      (candidate) => typeof scripts[candidate] === 'string' && !/no test specified/.test(scripts[candidate]),
    );
    return script
      ? [{ name, run: `${enter}${detectPackageManager(managerFolder, project.packageManager)} run ${script}` }]
      : [];
  });
  const ignoresEnv = (await project.repo.git.ask(['check-ignore', '--', toForkPath(into, '.env')])) !== undefined;
  const usesEnv = ignoresEnv && ['.env', '.env.example'].some((file) => existsSync(join(root, file)));
  // Two edits of a schema can merge cleanly and still describe a database that no migration builds.
  const schemas = (await project.repo.git.fields(['ls-files', '-z'])).filter(
    (path) => isInFolder(into, path) && isSchemaFile(path),
  );
  return {
    $schema: './node_modules/forkline/schema/forkline.schema.json',
    upstream,
    transforms,
    rules: Object.fromEntries(schemas.map((path) => [path, 'review' as const])),
    mustPreserve: [],
    // Manifests from before these kinds could block keep their exit codes, so this is not the default.
    audit: { 'lost-lines': 'block', 'returned-lines': 'block' },
    checks,
    ...(usesEnv && { copy: [toForkPath(into, '.env')] }),
  };
}
