// Writes the JSON Schemas of the manifest and of hops, from the schemas that forkline validates with.
// Usage: node scripts/write-schemas.mjs [folder]
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toJsonSchema } from '@valibot/to-json-schema';
import { importSource, ROOT } from './import-source.mjs';

const folder = process.argv[2] ?? join(ROOT, 'schema');
const { manifestSchema, hopSchema } = await importSource(
  'src/project/manifest/schema.ts',
  'src/sources/hops/schema.ts',
);

mkdirSync(folder, { recursive: true });
for (const [name, title, schema] of [
  ['forkline', 'forkline manifest', manifestSchema],
  ['hop', 'forkline hop', hopSchema],
]) {
  // A check that is code has no counterpart in JSON Schema; forkline itself still makes it.
  const { $schema, ...body } = toJsonSchema(schema, { ignoreActions: ['check'] });
  writeFileSync(join(folder, `${name}.schema.json`), `${JSON.stringify({ $schema, title, ...body }, null, 2)}\n`);
}
