import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findSecrets, listSecretValues } from '../../../src/attempt/conflicts/resolver/find-secrets.js';
import { Placeholders } from '../../../src/attempt/conflicts/resolver/placeholders.js';

const SEED = { seed: 6, numRuns: 200 };
const hide = (text, path) => new Placeholders(findSecrets(text, path), [text]).hide(text);

// Put together here, so that no scanner takes this file for a leak.
const key = (prefix, length = 24) => prefix + 'Zq3'.repeat(length).slice(0, length);

test.each([
  ...['sk-ant-api03-', 'sk-proj-', 'sk_live_', 'ghp_', 'github_pat_', 'glpat-', 'xoxb-', 'npm_', 'hf_'].map(
    (prefix) => ['a.ts', `connect("@@");`, key(prefix)],
  ),
  ['a.ts', 'const id = "@@";', `AKIA${'Q7'.repeat(8)}`],
  ['a.ts', 'load("@@")', `eyJ${'hbGciOiJIUzI1'}.${'eyJzdWIiOiIx'}.${'c2lnbmF0dXJl'}`],
  ['a.ts', 'sign("@@")', 'f34be427ebb29de8d88c107a71546019'],
  ['a.ts', "headers: { Authorization: 'Bearer @@' }", 'opensesame'],
  ['a.sh', 'curl -H "X-Auth: Bearer @@" host', 'abc.def-123'],
  ['a.sh', 'curl -s -u admin:@@ host', 'hunter2'],
  ['a.ts', 'open("postgres://app:@@@db:5432/app")', 'p@ss/w0rd'],
  ['a.ts', 'open("redis://:@@@cache")', 'hunter2'],
  ['a.ts', 'fetch("https://host/v1?api_key=@@&page=2")', 'hunter2'],
  ['a.cs', 'var c = "Server=db;Password=@@;Pooling=true";', 'hunter2'],
  ['a.ts', "const dbPassword: string = '@@';", 'correct horse battery'],
  ['a.ts', "const clientSecret =\n  '@@';", 'hunter2'],
  ['a.ts', "const jwt = process.env.JWT_SECRET || '@@';", 'hunter2'],
  ['a.ts', "if (password === '@@') enter();", 'hunter2'],
  ['a.py', "SECRET_KEY = os.environ.get('SECRET_KEY', '@@')", 'hunter2'],
  ['a.py', 'config["api_key"] = "@@"', 'hunter2'],
  ['a.php', "define('DB_PASSWORD', '@@');", 'hunter2'],
  ['a.php', "'password' => '@@',", 'hunter2'],
  ['a.json', '{"accessToken": "@@"}', 'hun\\"ter2'],
  ['a.json', '{"password": @@, "port": 1}', '918273'],
  ['a.yml', 'db:\r\n  password: @@ # rotate\r\n', 'correct horse'],
  ['a.yml', '- POSTGRES_PASSWORD=@@\n', 'hunter2'],
  ['a.yml', ['password: $', '{DB_PASSWORD:-@@}\n'].join(''), 'hunter2'],
  ['a.yml', '- name: SMTP_PASS\n  value: @@\n', 'hunter2'],
  ['a.yml', 'secret: |\n  @@\nother: 1\n', 'hunter two'],
  ['a.xml', '<password>@@</password>', 'hunter2'],
  ['web.config', '<add key="ApiKey" value="@@" />', 'hunter2'],
  ['a.properties', 'spring.datasource.password=@@', 'hunter2'],
  ['redis.conf', 'requirepass @@\n', 'hunter2'],
  ['Dockerfile', 'ENV STRIPE_KEY @@\n', 'hunter2'],
  ['.npmrc', '//host/:_authToken=@@\n', 'hunter2'],
  ['a.sh', 'mysql --password @@ app', 'hunter2'],
  ['a.json', `{"k": "-----BEGIN PRIVATE ${'KEY'}-----\\n@@\\n-----END PRIVATE KEY-----"}`, 'MIIEvQIBADAN'],
])('%s: hides the secret in %j', (path, form, secret) => {
  const hidden = hide(form.replace('@@', secret), path);
  expect(hidden).toContain('__FORKLINE_SECRET_');
  for (const piece of secret.match(/.{4}/g)) expect(hidden).not.toContain(piece);
});

test.each([
  ['package.json', '{\n  "jsonwebtoken": "^9.0.0"\n}'],
  ['a.ts', 'const token = await getToken(user);\ninterface Login { password: string }'],
  ['a.ts', "const options = { tokenUrl: 'https://example.com/token', sortKey: 'createdAt', maxTokens: 4096 };"],
  ['a.ts', "import { useAuthContext } from '~/components/Chat/Messages/Content/Parts';"],
  ['a.ts', "fetch('http://localhost:3080/api', { credentials: 'include' }); // sends a Bearer token"],
  ['a.yml', ['password: $', '{DB_PASSWORD}\ntoken: $', '{{ secrets.TOKEN }}\nauthor: Somebody\n'].join('')],
])('%s: leaves %j readable', (path, text) => {
  expect(hide(text, path)).toBe(text);
});

test("an environment's secrets are its secret-named values, and not the working folder", () => {
  expect(listSecretValues({ PWD: '/home/somebody', EDITOR: 'some-editor', DEPLOY_TOKEN: 'plain words' })).toEqual([
    'plain words',
  ]);
});

test('a secret that is cut short or escaped is hidden in notes', () => {
  const placeholders = new Placeholders(['open.sesame.4711', 'pin.42'], []);
  expect(placeholders.hidePieces('keep open\\.sesame and pin\\.42 in connect(')).toBe(
    'keep [hidden] and [hidden] in connect(',
  );
});

const pieces = [
  'password',
  ': ',
  '=',
  '"',
  "'",
  '\n',
  '\r\n',
  ' ',
  'abcd',
  'bcde9',
  '://',
  '@',
  '\\',
  'é',
  '$&',
  '|',
  '_',
];
const soup = fc
  .array(fc.constantFrom(...pieces, '__FORKLINE_SECRET_1__', 'Bearer ', '-----BEGIN PRIVATE', ' KEY-----'), {
    size: 'large',
  })
  .map((parts) => parts.join(''));

test('hiding and restoring gives any text back, and an untouched answer has no faults', () => {
  fc.assert(
    fc.property(soup, fc.constantFrom('a.ts', 'a.yml'), (text, path) => {
      const placeholders = new Placeholders(findSecrets(text, path), [text]);
      const hidden = placeholders.hide(text);
      expect(placeholders.restore(hidden)).toBe(text);
      expect(placeholders.findFaults(hidden, { base: '', ours: hidden, theirs: '' })).toEqual([]);
    }),
    SEED,
  );
});

test('overlapping secrets leave no end showing', () => {
  expect(new Placeholders(['aaaabbbbcc', 'bbbbccdddd'], []).hide('x aaaabbbbccdddd y')).toBe(
    'x __FORKLINE_SECRET_1__ y',
  );
});
