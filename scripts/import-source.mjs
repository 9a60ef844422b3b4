import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'rolldown';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** The exports of TypeScript files, which Node 20 cannot import by itself. */
export async function importSource(...files) {
  const input = join(ROOT, 'all-exports.js');
  const source = files.map((file) => `export * from './${file}';`).join('\n');
  const plugins = [{ resolveId: (id) => (id === input ? id : null), load: (id) => (id === input ? source : null) }];
  const { output } = await build({ input, plugins, platform: 'node', external: /\/handle[a-z-]*\.js$/, write: false });
  return import(`data:text/javascript;base64,${Buffer.from(output[0].code).toString('base64')}`);
}
