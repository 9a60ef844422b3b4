import { expect, test } from 'vitest';
import { planUpgrade } from '../../src/index.js';
import { compareVersions, isSchemaFile, readMigration } from '../../src/project/database-files.js';
import { createFork, lines } from '../support/sandbox.js';

test.each([
  ['db/migrations/0002_2024_cleanup.up.sql', '0002'],
  ['sql/V1.10__pets.sql', 'V1.10'],
  ['prisma/migrations/20240102030405_pets/migration.sql', '20240102030405'],
  ['drizzle/0003_calm_wasp.sql', '0003'],
  ['shop/migrations/0004_auto_20240101_1200.py', '0004'],
  ['db/migrate/20240102030405_add_pets.rb', '20240102030405'],
  ['database/migrations/2024_01_02_030405_create_pets.php', '2024_01_02_030405'],
])('%s is a migration with the version %s', (path, version) => {
  expect(readMigration(path)?.version).toBe(version);
});

test('guides, support files and schemas are not migrations, and versions compare as numbers', () => {
  const others = [
    'docs/migrations/1.sql',
    'a/migrations/__init__.py',
    'migrations/meta/0001_snapshot.json',
    'db/schema.rb',
  ];
  expect(others.filter(readMigration)).toEqual([]);
  expect(['prisma/schema.prisma', 'db/schema.rb', 'src/db/schema.ts', 'src/form/schema.ts'].map(isSchemaFile)).toEqual([
    true,
    true,
    true,
    false,
  ]);
  expect([compareVersions('9', '10'), compareVersions('02', '2'), compareVersions('V1.10', 'V1.9')]).toEqual([
    -1, 0, 1,
  ]);
});

const django = (...parents) =>
  `class Migration:\n    dependencies = [\n${parents.map((name) => `        ("shop", "${name}"),\n`).join('')}    ]\n`;
const alembic = (id, parent) =>
  `revision: str = '${id}'\ndown_revision: str | None = ${parent ? `'${parent}'` : 'None'}\n`;
const sql = (name) => lines(4, {}, `-- ${name}`);

test('collisions, order, changes and returns are named', async () => {
  const { fork, upstream } = createFork({
    base: {
      'a/migrations/1_first.sql': sql('first'),
      'a/migrations/2_second.sql': sql('second'),
      'a/migrations/3_third.sql': sql('third'),
      'b/migrations/1_unwanted.sql': sql('unwanted'),
      'shop/migrations/0001_initial.py': django(),
      'alembic/versions/aa_start.py': alembic('aa'),
      'app.txt': 'one\n',
    },
    ours: {
      'a/migrations/4_ours.sql': sql('ours'),
      'b/migrations/1_unwanted.sql': null,
      'prisma/migrations/20240301000000_ours/migration.sql': sql('prisma'),
      'shop/migrations/0002_ours.py': `# ours\n${django('0001_initial')}`,
      'alembic/versions/bb_ours.py': alembic('bb', 'aa'),
      'app.txt': 'synced by hand\n',
    },
    theirs: { 'app.txt': 'synced by hand\n', 'c/migrations/1_declined.sql': sql('declined') },
    install: false,
  });
  upstream.commit({
    'a/migrations/1_first.sql': sql('edited'),
    'a/migrations/2_second.sql': null,
    'a/migrations/02_renamed.sql': sql('second'),
    'a/migrations/3_third.sql': null,
    'a/migrations/4_theirs.sql': sql('theirs'),
    'a/migrations/10_fine.sql': sql('fine'),
    'b/migrations/1_unwanted.sql': null,
    'db/migrations/1_unwanted.sql': 'rewritten\n',
    'prisma/migrations/20240201000000_theirs/migration.sql': sql('older'),
    'shop/migrations/0002_theirs.py': django('0001_initial'),
    'alembic/versions/cc_theirs.py': alembic('cc', 'aa'),
  });
  fork.git('fetch', '-q', 'upstream');
  const { findings } = await planUpgrade({ cwd: fork.dir, env: fork.env, fetch: false });
  expect(findings.map(({ severity, path, message }) => `${severity} ${path} ${message.split(';')[0]}`).sort()).toEqual([
    'warn a/migrations/02_renamed.sql is renamed from a/migrations/2_second.sql',
    'warn a/migrations/1_first.sql is edited',
    'warn a/migrations/3_third.sql is deleted',
    'warn a/migrations/4_theirs.sql has the number 4, as your a/migrations/4_ours.sql does',
    'warn alembic/versions/cc_theirs.py follows aa, as your alembic/versions/bb_ours.py does',
    'warn c/migrations/1_declined.sql comes back, though you took the rest of its commit without it',
    'warn db/migrations/1_unwanted.sql comes back, though you deleted it',
    'warn prisma/migrations/20240201000000_theirs/migration.sql sorts before your newest, prisma/migrations/20240301000000_ours/migration.sql',
    'warn shop/migrations/0002_theirs.py follows 0001_initial, as your shop/migrations/0002_ours.py does',
  ]);
});

test('a new manifest reviews schemas and blocks a lost line, but not one that the fork has since changed itself', async () => {
  const { fork, upstream } = createFork({
    base: { 'prisma/schema.prisma': 'model A {}\n', 'app.txt': 'base\n' },
    ours: { 'app.txt': 'ours\n', 'mine.txt': 'first draft\n', 'migrations/1_ours.sql': sql('ours') },
    theirs: { 'app.txt': 'theirs\n', 'migrations/1_theirs.sql': sql('theirs') },
    manifest: null,
    install: false,
  });
  expect(fork.forkline('init', upstream.dir).status).toBe(0);
  expect(JSON.parse(fork.read('forkline.json')).rules).toEqual({ 'prisma/schema.prisma': 'review' });
  fork.commit();
  expect(fork.forkline('status').stdout).toMatch(
    /Migrations to look at\n +migrations\/1_theirs.sql .*has the number 1/,
  );
  const summarise = ({ json }) => [json.status, ...json.findings.map(({ kind, path }) => `${kind} ${path}`)];
  const stopped = fork.forkline('upgrade', '--json');
  expect(summarise(stopped)).toEqual(['conflicts', 'migration migrations/1_theirs.sql']);

  fork.commit({ 'mine.txt': 'better words\n' });
  fork.at(stopped.json.worktree).write({ 'app.txt': 'theirs\n' }).git('add', 'app.txt');
  expect(summarise(fork.forkline('upgrade', '--resume', '--json'))).toEqual([
    'failed',
    'migration migrations/1_theirs.sql',
    'lost-lines app.txt',
  ]);
});
