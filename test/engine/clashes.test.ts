// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the cases are text in other languages
import { describe, expect, test } from 'vitest';
import { findHunks, findMergeClashes, findMergeProblems } from '../../src/engine/index.js';
import { mergeText, toInput, type Versions } from './merge-text.js';

/**
 * A case is the lines of a merge, joined by ` ¦ `. A line that starts with `o+` or `t+` is added by ours or theirs,
 * and one that starts with `o-` or `t-` is deleted by that side.
 */
function readCase(script: string): { versions: Versions; merged: string } {
  const write = (sides: string): string =>
    script
      .split(' ¦ ')
      .flatMap((line) => {
        const [, side = '', sign, text] = /^(?:([ot])([+-]))?(.*)$/.exec(line) ?? [];
        return sign && sides.includes(side) !== (sign === '+') ? [] : `${text}\n`;
      })
      .join('');
  return { versions: [write(''), write('o'), write('t')], merged: write('ot') };
}

const CLASHES = {
  'removed or renamed|no longer there': [
    ['A.java', 'class A { ¦ t-  private void old() {} ¦ o+  void g() { old(); } ¦ }'],
    ['A.cs', 'class A { ¦ t-  private int count; ¦ o+  int G() => count; ¦ }'],
    ['A.cs', 'class A { ¦ t-  public int Count { get; set; } ¦ o+  int G() => Count; ¦ }'],
    ['a.rs', 'enum E { ¦     A, ¦ t-    Old, ¦ } ¦ o+fn g() -> E { E::Old }'],
    ['nginx.conf', 't-upstream app { ¦ t+upstream backend { ¦   server a; ¦ } ¦ o+proxy_pass http://app;'],
    ['a.sql', 't-SELECT u.id FROM users u ¦ t+SELECT p.id FROM users p ¦ o-WHERE 1 ¦ o+WHERE u.active'],
    ['a.sql', 't-WITH recent AS (SELECT 1) ¦ t+WITH latest AS (SELECT 1) ¦ o+SELECT * FROM recent'],
    ['a.html', 't-<input id="email"> ¦ t+<input id="mail"> ¦ o+<label for="email">x</label>'],
    ['a.j2', 't-{% for item in items %} ¦ t+{% for row in items %} ¦ o+{{ item.name }} ¦ {% endfor %}'],
    ['a.vue', '<template> ¦ t-<li v-for="item in items"> ¦ t+<li v-for="row in items"> ¦ o+  {{ item.name }} ¦ </li>'],
    ['a.sh', 't-for f in *; do ¦ t+for file in *; do ¦ o+  ls "$f" ¦ done'],
    ['a.sh', 't-build() { ¦ t+compile() { ¦   npm run build ¦ } ¦ o+build'],
    ['a.sh', 't-read -r NAME ¦ o+ls $NAME'],
    ['a.bat', 't-set OUT=a ¦ t+set DEST=a ¦ o+dir %OUT%'],
    ['CMakeLists.txt', 't-add_library(core a.c) ¦ t+add_library(base a.c) ¦ o+target_link_libraries(core m)'],
    ['a.tf', 't-variable "region" {} ¦ o+x = var.region'],
    ['.gitlab-ci.yml', 'stages: ¦ t-  - test ¦ t+  - check ¦ o+lint: ¦ o+  stage: test'],
    ['.gitlab-ci.yml', 't-.base: ¦ t+.common: ¦   image: a ¦ o+lint: ¦ o+  extends: .base'],
    [
      '.github/workflows/a.yml',
      'steps: ¦ t-  - id: meta ¦ t+  - id: tags ¦ o+  - run: echo ${{ steps.meta.outputs.x }}',
    ],
    [
      'openapi.yml',
      'schemas: ¦ o+  Team: ¦ o+    $ref: "#/components/schemas/User" ¦ t-  User: ¦ t+  Person: ¦     type: object',
    ],
    ['Cargo.toml', '[features] ¦ t-tls = [] ¦ t+ssl = [] ¦ o+full = ["tls"]'],
    ['pom.xml', 't-<a.version>1</a.version> ¦ t+<b.version>1</b.version> ¦ o+<c>${a.version}</c>'],
    [
      'strings.xml',
      't-<string name="app">A</string> ¦ t+<string name="title">A</string> ¦ o+<string name="b">@string/app</string>',
    ],
    ['a.properties', 't-db.host=a ¦ t+db.server=a ¦ o+url=${db.host}/a'],
    ['schema.prisma', 't-model User { ¦ t+model Person { ¦ } ¦ o+  owner User'],
    ['a.rb', 't-items.each do |item| ¦ t+items.each do |row| ¦ o+  p item ¦ end'],
    ['a.c', 't-int count; ¦ t+int total; ¦ o+void f() { count++; }'],
    ['a.po', 't-msgid "Hi %(name)s" ¦ t+msgid "Hi %(user)s" ¦ o-msgstr "" ¦ o+msgstr "Salut %(name)s"'],
    ['a.css', 't-@keyframes spin { } ¦ t+@keyframes turn { } ¦ o+a { animation: spin 1s; }'],
    ['compose.yml', 'o+    volumes: ¦ o+      - data:/var/a ¦ volumes: ¦ t-  data: ¦ t+  store:'],
    ['a.sh', 't-OUT=build ¦ t+DEST=build ¦ o-echo cleaning ¦ o+ls "$OUT"'],
    ['a.ps1', 't-$out = "build" ¦ t+$dest = "build" ¦ o-echo 1 ¦ o+ls $out'],
    ['a.lua', 't-local n = count() ¦ t+count() ¦ o-log(1) ¦ o+log(n)'],
    [
      'a.swift',
      't-func a(x: Item) {} ¦ t-func b(x: Item) {} ¦ t+func a(x: Book) {} ¦ t+func b(x: Book) {} ¦ o+func c(x: Item) {}',
    ],
    ['a.sql', 'SELECT 1 ¦ t-FROM users AS u ¦ t+FROM users AS person ¦ o-WHERE true ¦ o+WHERE u.active'],
    ['a.scss', 't-$gap: 4px; ¦ t+$space: 4px; ¦ o+a { margin: $gap; }'],
    ['a.css', ':root { ¦ t-  --gap: 4px; ¦ t+  --space: 4px; ¦ o+  --wide: calc(var(--gap) * 2); ¦ }'],
    ['Dockerfile', 't-FROM node AS build ¦ t+FROM node AS compile ¦ o-RUN npm run build ¦ o+COPY --from=build /a /b'],
    ['Makefile', 'o+ship: lint docs ¦ t-lint: ¦ t+check: ¦ \tnpm run lint'],
    ['compose.yml', 'services: ¦ o+  web: ¦ o+    depends_on: [db] ¦ t-  db: ¦ t+  store: ¦     image: db/server'],
    ['a.yml', 't-a: &shared 1 ¦ t+a: &common 1 ¦ o+b: *shared'],
    ['.env', 't-HOST=a ¦ t+SERVER=a ¦ o+URL=$HOST/b'],
    ['en.json', '{ ¦ t-  "a": "Hello {name}", ¦ t+  "a": "Hello {user}", ¦ o+  "b": "Goodbye {name}", ¦   "c": "" ¦ }'],
    ['a.md', 'o-Read on. ¦ o+Read [the guide][docs]. ¦ t-[docs]: ./a ¦ t+[manual]: ./a'],
    ['a.md', 't-## Setup ¦ t+## Install ¦ o-Read on. ¦ o+See [above](#setup).'],
    ['a.tf', 't-region = "a" ¦ t+zone = "a" ¦ o+name = local.region'],
  ],
  removed: [['a.dart', 'a() { ¦   var n = 1; ¦ } ¦ b() { ¦ t-  var n = 2; ¦ o-  log(1); ¦ o+  log(n); ¦ }']],
  'moved the others': [['a.ts', "o+import b from './b'; ¦ t-import a from './a'; ¦ t+import a from '../a';"]],
  'made it async': [
    ['a.kt', 't-fun f() {} ¦ t+suspend fun f() {} ¦ o+fun g() { f() }'],
    ['A.cs', 't-bool Can(int a) ¦ t+async Task<bool> Can(int a) ¦ { ¦ } ¦ o+void G() { Can(1); }'],
    ['a.py', 'async def f(u): ¦ t-    a = may(u) ¦ t+    a = await may(u) ¦ o+    if not may(u.team): fail()'],
    ['a.ts', 't-function may(u) { return u.ok; } ¦ t+async function may(u) { return u.ok; } ¦ o+if (!may(me)) fail();'],
    ['a.rs', 'async fn f() { ¦ t-    save(1); ¦ t+    save(1).await; ¦ o+    save(2); ¦ }'],
    ['a.cs', 'class A { ¦   async Task F() { ¦ t-    Save(1); ¦ t+    await Save(1); ¦ o+    Save(2); ¦   } ¦ }'],
  ],
  'made it synchronous': [['a.py', 'async def f(): ¦ t-    await save(1) ¦ t+    save(1) ¦ o+    await save(2)']],
  'changed its parameters': [
    ['a.c', 't-int f(int a) ¦ t+int f(int a, int b) ¦ { ¦ } ¦ o+int n = f(1);'],
    ['a.go', 'package a ¦ t-func add(a int) {} ¦ t+func add(a int, b int) {} ¦ o+func two() { add(2) }'],
    ['a.py', 't-def add(a): pass ¦ t+def add(a, b): pass ¦ o+add(2)'],
  ],
  'made constant': [
    ['a.kt', 'fun f() { ¦ t-    var n = 1 ¦ t+    val n = 1 ¦ o+    n += 2 ¦ }'],
    ['a.rs', 'fn f() { ¦ t-    let mut n = 1; ¦ t+    let n = 1; ¦ o+    n = 2; ¦ }'],
    ['A.java', 'class A { ¦   void f() { ¦ t-    int n = 1; ¦ t+    final int n = 1; ¦ o+    n++; ¦   } ¦ }'],
  ],
  'hid behind': [
    ['a.ts', 'import { a } from "a"; ¦ t-function f() { ¦ t+function f(a) { ¦ o+  use(a); ¦ }'],
    ['a.py', 'limit = 1 ¦ t-def f(): ¦ t+def f(limit): ¦ o+    use(limit)'],
    ['a.ts', 'const max = 1; ¦ function f() { ¦ t+  const max = 9; ¦ o-  return 0; ¦ o+  return max; ¦ }'],
    ['a.ts', 'const max = 1; ¦ function f() { ¦ o-  use(0); ¦ o+  use(max); ¦ t+  const max = 9; ¦ }'],
    ['a.py', 'limit = 1 ¦ def f(): ¦ t+    limit = 9 ¦ o-    return 0 ¦ o+    return limit'],
    ['a.go', 'package a ¦ var max = 1 ¦ func f() int { ¦ t+\tmax := 9 ¦ o-\treturn 0 ¦ o+\treturn max ¦ }'],
  ],
  'same number|two entries': [
    ['a.c', 'enum e { ¦   A = 1, ¦ o+  B = 8, ¦ t+  C = 010, ¦ };'],
    ['a.kt', 'const val A = 1 ¦ o+const val B = 2 ¦ t+const val C = 1 shl 1'],
    ['A.cs', 'class A { ¦   [Key(0)] int A; ¦ o+  [Key(1)] int B; ¦ t+  [Key(1)] int C; ¦ }'],
    [
      'a.xml',
      '<attr> ¦ <enum name="a" value="1"/> ¦ o+<enum name="b" value="2"/> ¦ t+<enum name="c" value="2"/> ¦ </attr>',
    ],
    ['a.java', 'enum A { ¦   B(1), ¦ o+  CC(2), ¦ t+  DD(2), ¦ }'],
    ['a.go', 'const ( ¦ \tA Kind = 1 ¦ o+\tB Kind = 2 ¦ t+\tC Kind = 2 ¦ )'],
    ['a.ts', 'export const E_A = 100; ¦ o+export const E_B = 110; ¦ t+export const E_C = 110;'],
    ['a.ts', 'const READ = 1; ¦ const WRITE = 2; ¦ o+const SHARE = 1 << 2; ¦ t+const ADMIN = 0x04;'],
    ['a.ts', 'enum A { ¦   B = 1, ¦ o+  C = 16, ¦ t+  D = 0x10, ¦ }'],
    ['a.js', 'const codes = { ¦   a: 10, ¦   b: 20, ¦ o+  c: 30, ¦ t+  d: 30, ¦ };'],
    ['a.py', 'READ = 1 ¦ WRITE = 2 ¦ o+SHARE = 2 ** 2 ¦ t+ADMIN = 0b100'],
    ['a.h', '#define A 1 ¦ o+#define B 2 ¦ t+#define C 2u'],
    ['a.rs', 'const A: u8 = 1; ¦ o+const B: u8 = 2; ¦ t+const C: u8 = 2u8;'],
    ['a.proto', 'message A { ¦ o+  string b = 2; ¦   string a = 1; ¦ t+  int32 c = 2; ¦ }'],
    ['a.yml', 'a: ¦   id: 1 ¦ o+b: ¦ o+  id: 2 ¦ o+  x: b ¦ t+c: ¦ t+  id: 2 ¦ t+  x: c'],
  ],
  'never run': [
    ['a.ts', 'function f() { ¦ t-  log(); ¦ t+  return log(); ¦ o+  release(); ¦ }'],
    ['a.py', 'def f(): ¦ t-    log() ¦ t+    raise Error( ¦ t+        1 ¦ t+    ) ¦ o+    release()'],
    ['a.php', '<?php ¦ function f() { ¦ t-    log(); ¦ t+    throw new E(); ¦ o+    release(); ¦ }'],
    ['a.sh', 't-echo done ¦ t+exit 0 ¦ o+cleanup'],
  ],
  'neither side chose': [
    ['a.py', 'import a ¦ o+import b.signals  # noqa ¦ t+import c.patches  # noqa'],
    ['a.ts', 'const m = { ¦   1: "a", ¦ o+  2: "b", ¦ t+  0x2: "c", ¦ };'],
    ['a.py', 'try: a() ¦ o+except Exception: ¦ o+    b() ¦ t+except KeyError: ¦ t+    c()'],
    ['a.rs', 'match n { ¦ o+    1..=5 => a(), ¦ t+    3 => b(), ¦     _ => c(), ¦ }'],
    ['routes.rb', "o+get 'users/:id', to: 'a' ¦ t+get 'users/me', to: 'b'"],
    ['a.php', "o+Route::get('/u/{id}', a); ¦ t+Route::get('/u/me', b);"],
    ['urls.py', "o+    path('<slug>/', a), ¦ t+    path('about/', b),"],
    ['a.ts', "import a from 'a'; ¦ o+import { db } from './db'; ¦ t+import 'dotenv/config'; ¦ a();"],
    [
      'a.py',
      "o+@app.get('/users/{id}') ¦ o+def one(id): pass ¦ t+@app.get('/users/me') ¦ t+def me(): pass ¦ app.run()",
    ],
    ['a.js', "o+app.get('/a/:id', one); ¦ app.get('/b', b); ¦ t+app.get('/a/new', two);"],
    ['a.js', 'switch (true) { ¦ o+  case n > 1: ¦ o+    return 1; ¦ t+  case n > 5: ¦ t+    return 5; ¦ }'],
    ['a.js', 'switch (n) { ¦ o+  case 16: ¦ o+    return 1; ¦ t+  case 0x10: ¦ t+    return 5; ¦ }'],
  ],
  'neighbouring statements': [
    ['a.kt', 'fun f() { ¦ o-    require(x) ¦ t-    check(x) ¦     b() ¦ }'],
    ['a.c', 'void f() { ¦ o-    n++; ¦ t-    p = NULL; ¦     b(); ¦ }'],
    ['a.sql', 'BEGIN; ¦ o-DELETE FROM a; ¦ t-TRUNCATE a; ¦ COMMIT;'],
    ['a.yml', 'steps: ¦ o-  - run: npm test ¦ t-  - run: npm run test:all ¦   - run: deploy'],
    ['a.py', 'def f(s): ¦ o-    s = escape(s) ¦ t-    s = clean(s) ¦     return s'],
    ['a.go', 'package a ¦ func f() { ¦ o-\tif !ok { ¦ o-\t\treturn ¦ o-\t} ¦ t-\tmustAuth(u) ¦ \trun() ¦ }'],
    ['a.ts', 'function f(u) { ¦ o-  requireLogin(u); ¦ t-  requireSession(u); ¦   return 1; ¦ }'],
    ['a.py', 'def f(u): ¦ o-    if not u: ¦ o-        fail() ¦ t-    assert u.ok ¦     return 1'],
    ['a.py', 'o-@login_required ¦ t-@staff_required ¦ def f(u): pass'],
    ['a.rb', 'class A ¦ o-  before_action :log_in ¦ t-  before_action :authorize ¦ end'],
    ['a.sh', 'cd a ¦ o-test -d b || exit 1 ¦ t-mkdir -p b ¦ cd b'],
  ],
  columns: [
    ['a.md', 't-| a | b | ¦ t-| - | - | ¦ t+| a | c | b | ¦ t+| - | - | - | ¦ o+| 1 | 2 |'],
    ['a.csv', 't-a,b ¦ t+a,c,b ¦ o+1,2'],
  ],
  'above|below': [
    ['a.py', 'o+import a ¦ t+#!/usr/bin/env python ¦ run()'],
    ['a.tsx', "o+import a from 'a'; ¦ t+'use client'; ¦ run();"],
    ['a.css', "o+a { top: 0; } ¦ /* b */ ¦ t+@import 'b.css';"],
  ],
  'two sections': [
    [
      'package.json',
      '{ ¦ "dependencies": { ¦ o+"z": "3", ¦ "a": "1" ¦ }, ¦ "devDependencies": { ¦ t+"z": "4", ¦ "b": "1" ¦ } ¦ }',
    ],
  ],
};

describe.each(Object.entries(CLASHES))('%s', (reason, cases) => {
  test.each(cases)('%s: %s', async (path, script) => {
    const { versions, merged } = readCase(script);
    const [base, ours, theirs] = versions;
    for (const sides of [versions, [base, theirs, ours] as Versions]) {
      expect(findMergeClashes(toInput(path, sides), Buffer.from(merged))[0]?.message).toMatch(new RegExp(reason));
      // Edits that are apart merge as they do in git, and are the audit's to report.
      const { clean, resolutions } = await mergeText(path, sides);
      expect(clean && resolutions.length > 0).toBe(false);
    }
  });
});

test.each([
  ['a.sh', 't-OUT=build ¦ t+DEST=build ¦ o+# OUT is gone ¦ ls'],
  ['a.ts', 'function f() { ¦ t-  const length = 1; ¦ o-  use(1); ¦ o+  use(list.length); ¦ }'],
  ['a.ts', 'function f() { ¦ t-  const n = 1; ¦ } ¦ o+function g() { ¦ o+  const n = 2; ¦ o+  use(n); ¦ o+}'],
  ['a.ts', 't-use("small"); ¦ t+use("large"); ¦ o+other("small");'],
  ['a.py', 't-def add(a): pass ¦ t+def add(a, b=1): pass ¦ o+add(2)'],
  ['a.py', 'def f(n): ¦ t+    n = abs(n) ¦ o-    return 0 ¦ o+    return n'],
  ['en.json', '{ ¦ t-  "title": "A", ¦ o+  "b": "Give it a title", ¦   "c": "" ¦ }'],
  ['a.ts', 'const PORT = 80; ¦ o+const RETRIES = 3; ¦ t+const DEPTH = 3;'],
  ['a.rb', 'def f ¦ t+  return if done ¦ o+  release ¦ end'],
  ['a.ts', 'function f() { ¦ t+  if (a) ¦ t+    return; ¦ o+  release(); ¦ }'],
  ['index.ts', "import './a.js'; ¦ o+import './b.js'; ¦ t+import './c.js';"],
  ['a.js', "o+app.get('/a/:id', one); ¦ t+app.post('/a/new', two);"],
  ['a.js', "switch (n) { ¦ o+  case 'a:b': ¦ o+    return 1; ¦ t+  case 'a:c': ¦ t+    return 5; ¦ }"],
  ['A.java', 'class A { ¦ o-  void a() { ¦ o-    x(); ¦ o-  } ¦ t-  void b() { ¦ t-    y(); ¦ t-  } ¦ }'],
  ['a.go', 'package a ¦ type A struct { ¦ o-\tName string ¦ t-\tAge int ¦ }'],
  ['a.ts', 'function a(n) {} ¦ t+function b(n) {} ¦ o+function c( ¦ o+  n: number, ¦ o+) { ¦ o+  use(n); ¦ o+}'],
  ['a.ts', "o+import c from './c'; ¦ import b from './b'; ¦ t-import a from './a'; ¦ t+import a from './lib/a';"],
  ['a.ts', "o-import a from 'a'; ¦ t-import b from 'b'; ¦ run();"],
])('no clash in %s: %s', (path, script) => {
  const { versions, merged } = readCase(script);
  expect(findMergeClashes(toInput(path, versions), Buffer.from(merged))).toEqual([]);
});

test('the note of a conflict gives the clash, and the markers are those of the line merge', async () => {
  const { text, notes } = await mergeText(
    'a.lua',
    readCase('t-local n = 1 ¦ t+local m = 1 ¦ o-log(1) ¦ o+log(n)').versions,
  );
  expect(notes).toEqual(['not settled: the merged file uses "n", which upstream removed or renamed']);
  expect(text).toBe('<<<<<<< fork\nlocal n = 1\nlog(n)\n=======\nlocal m = 1\nlog(1)\n>>>>>>> upstream\n');
});

test('a clean line merge with a clash is a conflict only where git had one', async () => {
  const { versions, merged } = readCase('t-local n = 1 ¦ wait() ¦ o+log(n)');
  expect((await mergeText('a.lua', versions)).text).toBe(merged);
  expect(await mergeText('a.lua', versions, { hadConflict: true })).toMatchObject({
    clean: false,
    notes: [expect.stringContaining('uses "n"')],
  });
});

test('a choice that clashes is offered, but not suggested', async () => {
  const { versions } = readCase("o+import { db } from './db'; ¦ t+import 'dotenv/config'; ¦ run();");
  const [hunk] = await findHunks(toInput('a.ts', versions), (await mergeText('a.ts', versions)).text);
  expect(hunk.choices.map(({ name }) => name)).toContain('both');
  expect(hunk.suggested).toBeNull();
});

test.each([
  ['not async', 'a.ts', 't-async function f() { ¦ t+function f() { ¦   a(); ¦ o+  await b(); ¦ }'],
  ['not async', 'a.py', 't-async def f(): ¦ t+def f(): ¦     a() ¦ o+    await b()'],
  ['not async', 'a.rs', 't-async fn f() { ¦ t+fn f() { ¦     a(); ¦ o+    b().await; ¦ }'],
  ['not async', 'a.cs', 'class A { ¦ t-  async Task F() { ¦ t+  void F() { ¦     A(); ¦ o+    await B(); ¦   } ¦ }'],
  ['only as a type', 'a.ts', "t-import { A } from 'a'; ¦ t+import { type A } from 'a'; ¦ let x: A; ¦ o+new A();"],
  ['no longer uses', 'a.go', 'package a ¦ func f() { ¦ \tx := g() ¦ o-\tuse(x) ¦ \th() ¦ t-\tlog(x) ¦ }'],
  ['one of its fields', 'a.rs', 'struct S { ¦     a: u8, ¦ t+    b: u8, ¦ } ¦ o+fn g() -> S { S { a: 1 } }'],
  ['a variant', 'a.rs', 'enum E { ¦     A(u8), ¦ t+    B, ¦ } ¦ o+fn g(e: E) -> u8 { match e { E::A(n) => n } }'],
  ['a constant', 'a.js', 't-let n = 1; ¦ t+const n = 1; ¦ a(); ¦ o+function f() { n++; }'],
  ['outside any loop', 'a.py', 't-for a in b: ¦ t+if b: ¦     c() ¦ o+    continue'],
  ['two default', 'a.js', 'switch (a) { ¦ o+  default: b(); ¦   case 1: c(); ¦ t+  default: d(); ¦ }'],
  ['must come last', 'a.js', 'const { ¦   a ¦ o+  , ...rest ¦   // b ¦ t+  , b ¦ } = c;'],
  ['__future__', 'a.py', 'o+import abc ¦ # a ¦ t+from __future__ import annotations ¦ a()'],
  ['without a default', 'a.py', 'def f( ¦ t-  a, ¦ t+  a=1, ¦   # b ¦ o+  b, ¦ ): pass'],
  ['keyword argument', 'a.py', 'f( ¦ t-  a, ¦ t+  a=1, ¦   # b ¦ o+  b, ¦ )'],
  ['twice', 'a.php', '<?php ¦ class A { ¦ o+  function getUrl() {} ¦   function a() {} ¦ t+  function getURL() {} ¦ }'],
  ['same value', 'a.php', '<?php ¦ enum A: int { ¦ o+  case B = 2; ¦   case C = 1; ¦ t+  case D = 0x2; ¦ }'],
  ['same value', 'a.rs', 'enum A { ¦ o+    B = 2, ¦     C = 1, ¦ t+    D = 1 << 1, ¦ }'],
  ['never run', 'A.java', 'class A { void f() { ¦ t+  return; ¦   // a ¦ o+  b(); ¦ } }'],
  ['no longer uses', 'a.go', 'package a ¦ import "fmt" ¦ func f() { ¦ o-\tfmt.Print(1) ¦ \ta() ¦ t-\tfmt.Print(2) ¦ }'],
  [
    'job "test"',
    '.github/workflows/a.yml',
    'jobs: ¦ t-  test: ¦ t+  check: ¦     runs-on: a ¦ o+  ship: ¦ o+    needs: [test]',
  ],
  [
    'script "a"',
    'package.json',
    '{ "scripts": { ¦ t-"a": "tsc", ¦ "b": "c", ¦ o+"d": "npm run a && e", ¦ "f": "g" } }',
  ],
])('a merge without conflicts is certainly broken (%s) in %s', async (reason, path, script) => {
  const { versions, merged } = readCase(script);
  expect((await findMergeProblems(toInput(path, versions), Buffer.from(merged)))[0]?.message).toContain(reason);
  expect((await mergeText(path, versions)).text).not.toBe(merged);
});

test.each([
  ['a.js', 'const n = 1; ¦ t+a(); ¦ b(); ¦ o+function f(n) { n++; for (let n of m) n = 1; }'],
  ['a.ts', 't+a(); ¦ b(); ¦ o+await c(); ¦ o+class A { async f() { await d(); } g = async () => await e(); }'],
  ['package.json', '{ "scripts": { ¦ t-"a": "tsc", ¦ "b": "c", ¦ o+"d": "cd web && npm run a", ¦ "f": "g" } }'],
])('valid code has no problem in %s: %s', async (path, script) => {
  const { versions, merged } = readCase(script);
  expect(await findMergeProblems(toInput(path, versions), Buffer.from(merged))).toEqual([]);
});
