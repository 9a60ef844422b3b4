import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** The exports of TypeScript files, which Node 20 cannot import by itself. */
export async function importSource(...files) {
  const input = join(ROOT, 'all-exports.js');
  const source = files.map((file) => `export * from './${file}';`).join('\n');
  const plugin = {
    resolveId(id, _importer, { kind }) {
      // What a file loads later, such as a command's handler, is not needed to read its exports.
      if (kind === 'dynamic-import') return { id, external: true };
      return id === input ? id : null;
    },
    load: (id) => (id === input ? source : null),
  };
  const { output } = await build({ input, plugins: [plugin], platform: 'node', write: false });
  return import(`data:text/javascript;base64,${Buffer.from(output[0].code).toString('base64')}`);
}
