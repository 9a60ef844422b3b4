// Writes the reference from the CLI's own command table and the manifest's JSON Schema.
// Usage: node scripts/write-reference.mjs [file]
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { importSource, ROOT } from './import-source.mjs';

const { GROUPS, GLOBAL_FLAGS, PHASE_ONE_FLAGS, spellCommand, spellFlag } = await importSource(
  'src/cli/commands.ts',
  'src/commands/flags.ts',
  'src/cli/help.ts',
);
const schema = JSON.parse(readFileSync(join(ROOT, 'schema/forkline.schema.json'), 'utf8'));

const code = (text) => `\`${text}\``;
const prose = (text) => text.replace(/`[^`]*`|</g, (match) => (match === '<' ? '&lt;' : match));
const table = (head, rows) =>
  [head, head.map(() => '---'), ...rows]
    .map((row) => `| ${row.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');
const flagTable = (flags) =>
  table(
    ['Option', 'Meaning'],
    flags.map((flag) => [code(spellFlag(flag)), prose(flag.summary) + (flag.repeats ? ' May be repeated.' : '')]),
  );

function mentionShared(flags) {
  if (flags.length === 0) return '';
  if (flags.length === PHASE_ONE_FLAGS.length) return ' Takes all the [shared options](#shared-options).';
  return ` [Shared options](#shared-options): ${flags.map((flag) => code(spellFlag(flag).split(' ')[0])).join(', ')}.`;
}

function describeCommand(command) {
  const { flags = [], summary, examples } = command;
  const shared = flags.filter((flag) => PHASE_ONE_FLAGS.includes(flag));
  const own = flags.filter((flag) => !shared.includes(flag));
  return [
    `### ${code(spellCommand(command))}`,
    prose(summary) + mentionShared(shared),
    ...(own.length > 0 ? [flagTable(own)] : []),
    ['```sh', ...examples, '```'].join('\n'),
  ];
}

function describeType(node) {
  if (node.enum) return node.enum.map(code).join(', ');
  if (node.anyOf) return [...new Set(node.anyOf.map(describeType))].join(', or ');
  return node.type === 'array' ? `list of ${describeType(node.items)}` : ({ string: 'text' }[node.type] ?? node.type);
}

/** A shape that several keys share, such as a command, is spelt out once. */
const seen = new Map();
function listKeys(node, path) {
  if (node.anyOf) return node.anyOf.flatMap((option) => listKeys(option, path));
  if (node.items) return listKeys(node.items, `${path}[]`);
  if (node.additionalProperties) return listKeys(node.additionalProperties, `${path}.<key>`);
  if (!node.properties) return [];
  const shape = JSON.stringify(node.properties);
  if (seen.has(shape)) return [[code(`${path}.*`), '', `As in ${code(seen.get(shape))}.`]];
  seen.set(shape, path);
  return Object.entries(node.properties).flatMap(([key, child]) => {
    const name = path ? `${path}.${key}` : key;
    return [[code(name), describeType(child), prose(child.description ?? '')], ...listKeys(child, name)];
  });
}

// `upstreams` repeats the shape of `transforms`, so it goes last and the common key is the one spelt out.
const { upstreams, ...commonKeys } = schema.properties;

const sections = [
  '# Commands and manifest keys',
  'Generated from the CLI and the schema by `npm run generate`. [Output](reference/output.md) has the exit statuses and the JSON.',
  '## Options for every command',
  flagTable(GLOBAL_FLAGS),
  '## Shared options',
  flagTable(PHASE_ONE_FLAGS),
  ...GROUPS.flatMap(({ title, commands }) => [`## ${title}`, ...commands.flatMap(describeCommand)]),
  '## Manifest keys',
  table(['Key', 'Value', 'Meaning'], listKeys({ properties: { ...commonKeys, upstreams } }, '')),
];
writeFileSync(process.argv[2] ?? join(ROOT, 'docs/reference.md'), `${sections.join('\n\n')}\n`);
