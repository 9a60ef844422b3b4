import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';

/** Whether a file imports from `test/support`, itself or through a helper beside it. */
function usesSupport(root: string, file: string): boolean {
  if (file.startsWith('test/support/')) return true;
  const imports = readFileSync(join(root, file), 'utf8').matchAll(/^(?:import .*|\}) from '(\..+)\.js';$/gm);
  return Array.from(imports, ([, path]) => posix.join(posix.dirname(file), `${path}.ts`))
    .filter((imported) => imported.startsWith('test/'))
    .some((imported) => usesSupport(root, imported));
}

/** Sandboxes and the built CLI come from `test/support`. A test file that takes nothing from there is a unit test. */
export function listSuites(root: string) {
  const files = readdirSync(join(root, 'test'), { recursive: true, encoding: 'utf8' })
    .map((file) => `test/${file.replaceAll('\\', '/')}`)
    .filter((file) => file.endsWith('.test.ts') && !/^test\/(cases|tools)\//.test(file));
  const workflow = files.filter((file) => usesSupport(root, file));
  return { workflow, unit: files.filter((file) => !workflow.includes(file)) };
}
