import { describe, expect, test } from 'vitest';
import { loadFormat } from '../../src/engine/formats/load-format.js';
import { findMergeProblems, stripComments } from '../../src/engine/index.js';
import { findDuplicates } from '../../src/engine/verify/find-problems.js';
import { mergeText, toInput, type Versions } from './merge-text.js';

/** A file name, and a text in which `@` marks the place where the sides add theirs. */
const PLACES = {
  goFile: ['a.go', 'package a\n@'],
  goImports: ['a.go', 'package a\n\nimport (\n\t"errors"\n@)\n'],
  goStruct: ['a.go', 'package a\n\ntype T struct {\n\ta int\n@}\n'],
  goUnkeyedStruct: ['a.go', 'package a\n\ntype T struct {\n\ta int\n@}\n\nvar all = []T{{1}}\n'],
  goIota: ['a.go', 'package a\n\nconst (\n\tA = iota\n@)\n'],
  goConstants: ['a.go', 'package a\n\nconst (\n\tA = 1\n@)\n'],
  goLiteral: ['a.go', 'package a\n\nvar t = T{\n\tA: 1,\n@}\n'],
  goBody: ['a.go', 'package a\n\nfunc f() {\n\tstart()\n@}\n'],
  goSwitch: ['a.go', 'package a\n\nfunc f() {\n\tswitch v {\n\tcase 1:\n\t\ta()\n@\t}\n}\n'],
  goConditions: ['a.go', 'package a\n\nfunc f() {\n\tswitch {\n\tcase x:\n\t\ta()\n@\t}\n}\n'],
  goCall: ['a.go', 'package a\n\nvar x = f(\n\ta,\n@)\n'],
  rustFile: ['a.rs', 'use a::A;\n@'],
  rustStruct: ['a.rs', 'struct S {\n    a: u8,\n@}\n'],
  rustLaidOut: ['a.rs', '#[repr(C)]\nstruct S {\n    a: u8,\n@}\n'],
  rustEnum: ['a.rs', 'enum E {\n    A,\n@}\n'],
  rustDataEnum: ['a.rs', 'enum E {\n    A(u8),\n@}\n'],
  rustPattern: ['a.rs', 'fn f() {\n    let Self {\n        a,\n@    } = self;\n}\n'],
  rustMatch: ['a.rs', 'fn f() {\n    match v {\n        E::A => 1,\n@    }\n}\n'],
  javaFile: ['A.java', 'import a.A;\n@\nclass C {}\n'],
  javaClass: ['A.java', 'class A {\n    int a;\n@}\n'],
  javaEnum: ['A.java', 'enum E {\n    A,\n@}\n'],
  javaSwitch: ['A.java', 'class A {\n  void f() {\n    switch (v) {\n      case 1: break;\n@    }\n  }\n}\n'],
  kotlinFile: ['a.kt', 'import a.A\n@\nclass C\n'],
  kotlinClass: ['a.kt', 'class A {\n    val a = 1\n@}\n'],
  kotlinCall: ['a.kt', 'val x = f(\n    a = 1,\n@)\n'],
  kotlinParameters: ['a.kt', 'fun f(\n    a: Int = 1,\n@) {\n}\n'],
  kotlinEnum: ['a.kt', 'enum class E {\n    A,\n@}\n'],
  cSharpClass: ['A.cs', 'class A\n{\n    List<int> a = [];\n@}\n'],
  cSharpStruct: ['A.cs', 'struct A\n{\n    int a;\n@}\n'],
  cSharpEnum: ['A.cs', 'enum E\n{\n    A = 1,\n@}\n'],
  rubyClass: ['a.rb', 'class A\n  # First.\n  def a; end\n@end\n'],
  rubyHash: ['a.rb', 'X = {\n  a: 1,\n@}\n'],
  rubyNames: ['a.rb', 'attr_reader(\n  :a,\n@)\n'],
  cFile: ['a.c', '#include <a.h>\n@'],
  cStruct: ['a.h', 'struct s {\n    int a;\n@};\n'],
  cEnum: ['a.h', 'enum e {\n    A,\n@};\n'],
  shellFile: ['a.sh', 'set -e\n@'],
  shellCase: ['a.sh', 'case $1 in\n  -a) a ;;\n@esac\n'],
  phpEnum: ['A.php', '<?php\nenum E: int\n{\n    case A = 1;\n@}\n'],
  pythonFile: ['a.py', '@import os\n'],
} as const;

type Additions = [place: keyof typeof PLACES, ours: string, theirs: string];

function addAtOnePlace([place, ours, theirs]: Additions) {
  const [path, text] = PLACES[place];
  const fill = (...lines: string[]): string => text.replace('@', () => lines.map((line) => `${line}\n`).join(''));
  return { merging: mergeText(path, [fill(), fill(ours), fill(theirs)]), both: fill(ours, theirs) };
}

describe('two additions at one place', () => {
  test.each<Additions>([
    ['goImports', '\t"os"', '\t"time"'],
    ['goFile', 'func (a *A) Run() {}', 'func (b *B) Run() {}'],
    ['goStruct', '\tb int', '\tc string'],
    ['goConstants', '\tB = 2', '\tC = 3'],
    ['goLiteral', '\tB: 2,', '\tC: 3,'],
    ['goBody', '\tout.A = in.A', '\tout.B = in.B'],
    ['goBody', '\tr.GET("/a", a)', '\tr.GET("/b", b)'],
    ['goSwitch', '\tcase 2:\n\t\tb()', '\tcase 3:\n\t\tc()'],
    ['rustFile', 'use b::B;', 'use c::{C, D};'],
    ['rustFile', '#[test]\nfn b() {}', '/// Third.\n#[test]\nfn c() {}'],
    ['rustStruct', '    #[serde(default)]\n    b: u8,', '    c: u8,'],
    ['rustDataEnum', '    B(u8),', '    C,'],
    ['rustPattern', '        b,', '        mut c,'],
    ['rustMatch', '        E::B(x) => x,', '        E::C => 3,'],
    ['javaFile', 'import b.B;', 'import c.D;'],
    ['javaClass', '    void b() {}', '    int c = 1;'],
    ['javaSwitch', '      case 2: return;', '      case 3: break;'],
    ['kotlinFile', 'import b.B', 'import c.D'],
    ['kotlinClass', '    fun b() = 2', '    val c = load()'],
    ['kotlinCall', '    b = 2,', '    c = 3,'],
    ['cSharpClass', '    void B() {}', '    int C { get; set; }'],
    ['cSharpEnum', '    B = 2,', '    C = 3,'],
    ['rubyClass', '  def b; end', '  has_many :c'],
    ['rubyHash', '  b: 2,', "  'b' => 3,"],
    ['rubyNames', '  :b,', '  :c,'],
    ['cFile', '#include <b.h>', '#include <c.h>'],
    ['cFile', 'int b(void) { return 2; }', 'int c(void) { return 3; }'],
    ['shellFile', 'b() { echo b; }', 'c() { echo c; }'],
    ['shellCase', '  -b) b ;;', '  -c|--cut) c ;;'],
    ['phpEnum', '    case B = 2;', '    case C = 3;'],
  ])('merge in %s: %j and %j', async (...additions) => {
    const { merging, both } = addAtOnePlace(additions);
    expect(await merging).toMatchObject({ clean: true, text: both });
  });

  test.each<Additions>([
    ['goImports', '\t"math/rand"', '\t"crypto/rand"'],
    ['goFile', 'func Run() { a() }', 'func Run() { b() }'],
    ['goFile', 'func init() { a() }', 'func init() { b() }'],
    ['goUnkeyedStruct', '\tb int', '\tc string'],
    ['goIota', '\tB', '\tC'],
    ['goConstants', '\tB = 16', '\tC = 0x10'],
    ['goBody', '\ta()', '\tb()'],
    ['goBody', '\tout.A = 1', '\tout.B = out.A'],
    ['goBody', '\tout.A.B = 1', '\tout.A = other'],
    ['goBody', '\tr.GET("/a/:id", a)', '\tr.GET("/a/new", b)'],
    ['goSwitch', '\tcase 2:\n\t\tfallthrough', '\tcase 3:\n\t\tc()'],
    ['goSwitch', '\tcase 2, 3:\n\t\tb()', '\tcase 3:\n\t\tc()'],
    ['goConditions', '\tcase y:\n\t\tb()', '\tcase z:\n\t\tc()'],
    ['goCall', '\tb,', '\tc,'],
    ['rustFile', 'use b::Name;', 'use c::Name;'],
    ['rustLaidOut', '    b: u8,', '    c: u8,'],
    ['rustEnum', '    B,', '    C,'],
    ['rustMatch', '        _ => 2,', '        E::C => 3,'],
    ['rustMatch', '        other => 2,', '        E::C => 3,'],
    ['javaFile', 'import b.List;', 'import c.List;'],
    ['javaClass', '    static final int B = 2;', '    static final int C = 2;'],
    ['javaEnum', '    B,', '    C,'],
    ['javaSwitch', '      case 2: b();', '      case 3: break;'],
    ['kotlinParameters', '    b: Int = 2,', '    c: Int = 3,'],
    ['kotlinEnum', '    B,', '    C,'],
    ['cSharpStruct', '    int b;', '    int c;'],
    ['cSharpEnum', '    B = 2,', '    C = 0x2,'],
    ['cSharpEnum', '    B,', '    C,'],
    ['rubyClass', '  private\n  def b; end', '  def c; end'],
    ['rubyClass', '  before_action :b', '  before_action :c'],
    ['rubyHash', '  b: 2,', '  :b => 3,'],
    ['cFile', '#define B 1', '#include <c.h>'],
    ['cStruct', '    int b;', '    int c;'],
    ['cEnum', '    B,', '    C,'],
    ['shellFile', 'cd out', 'rm -r build'],
    ['shellCase', '  -*) b ;;', '  -c) c ;;'],
    ['phpEnum', '    case B = 2;', '    case C = 2;'],
    ['pythonFile', 'import abc', 'from __future__ import annotations'],
  ])('conflict in %s: %j and %j', async (...additions) => {
    expect((await addAtOnePlace(additions).merging).clean).toBe(false);
  });

  test('imports are joined in the order that a formatter gives them', async () => {
    const { merging } = addAtOnePlace(['goImports', '\t"time"\n\n\t"x.org/b"', '\t"os"\n\n\t"x.org/a"']);
    expect((await merging).text).toContain('\t"errors"\n\t"os"\n\t"time"\n\n\t"x.org/a"\n\t"x.org/b"\n)');
  });
});

test('an argument does not follow its line into another call', async () => {
  const write = (...lines: string[]): string => `fn f() {\n${lines.map((line) => `    ${line}\n`).join('')}}\n`;
  const result = await mergeText('a.rs', [
    write('let backend = spawn(', '    fork,', ');'),
    write('let backend = spawn(', '    strategy,', '    fork,', ');'),
    write('let fork = open(', '    fork,', ');', 'let backend = spawn(fork);'),
  ]);
  expect(result.text).not.toMatch(/^(?![\s\S]*<<<<<<<)[\s\S]*open\(\s*strategy/);
});

test.each([
  [
    'a.go',
    'package a\nimport (\n_ "a/x"\n_ "b/x"\n"a/v2"\n"b/v2"\n)\nfunc init() {}\nfunc init() {}\nvar _ A\nvar _ B\n',
  ],
  ['b.go', 'package a\ntype T struct {\n_ int\n_ int\n}\nfunc f() {\na, err := g()\nb, err := g()\n}\n'],
  [
    'a.rs',
    '#[cfg(unix)]\nfn f() {}\n#[cfg(windows)]\nfn f() {}\nimpl A {}\nimpl A {}\nmod g;\nfn g() { let a = 1; let a = 2; }\n',
  ],
  ['b.rs', 'use std::error::Error;\nuse thiserror::Error;\nfn f() { match a { Some(true) => 1, Some(false) => 2 } }\n'],
  [
    'A.java',
    'import static a.A.of;\nimport static b.B.of;\nclass A { int f; A() {} A(int a) {} void f(int a) {} void f(long a) {} }\n',
  ],
  [
    'a.kt',
    'import a.map\nimport b.map\nfun f(a: Int) {}\nfun f(a: Long) {}\nfun A.f(a: Int) {}\nval A.x get() = 1\nval B.x get() = 1\n',
  ],
  [
    'A.cs',
    'partial class A {}\npartial class A {}\nclass B<T> {}\nclass B { static B() {} B() {} void I.F() {} void F() {} void F(ref int a) {} void F(int a) {} }\n',
  ],
  ['a.rb', 'class A; end\nclass A; end\ndef f; end\ndef self.f; end\nif x\n  def g; end\nelse\n  def g; end\nend\n'],
  [
    'a.cpp',
    'int f(int);\nint f(int);\nint f(int a) {}\nint f(long a) {}\n#ifdef A\nint g() {}\n#else\nint g() {}\n#endif\n',
  ],
  ['a.sh', 'A=1\nA=2\nif x; then\n  f() { a; }\nelse\n  f() { b; }\nfi\n'],
])('names that %s may repeat are not duplicates', async (path, text) => {
  const tree = (await loadFormat(path))?.parse(text);
  expect(tree?.errors).toEqual([]);
  expect(tree && [...findDuplicates(tree.root).keys()]).toEqual([]);
});

/** A file name, a text whose `@` is a body, and a declaration of `count`, a use of it, and two twin declarations. */
const AUDITED = [
  ['a.go', 'package a\n#\nfunc f() {\n@}\n#\n', 'count := 1', 'use(count)', 'func g() { a() }', 'func g() { b() }'],
  ['a.rs', '#\nfn f() {\n@}\n#\n', 'let count = 1;', 'take(count);', 'fn g() { a() }', 'fn g() { b() }'],
  [
    'A.java',
    'class A {\n#\nvoid f() {\n@}\n#\n}\n',
    'int count = 1;',
    'use(count);',
    'void g(int a) {}',
    'void g(int b) {}',
  ],
  ['a.kt', '#\nfun f() {\n@}\n#\n', 'val count = 1', 'use(count)', 'fun g(a: Int) {}', 'fun g(b: Int) {}'],
  [
    'A.cs',
    'class A {\n#\nvoid F() {\n@}\n#\n}\n',
    'var count = 1;',
    'Use(count);',
    'void G(int a) {}',
    'void G(int b) {}',
  ],
  ['a.rb', '#\ndef f\n@end\n#\n', 'count = 1', 'use(count)', 'def g; a; end', 'def g; b; end'],
  ['a.c', '#\nvoid f() {\n@}\n#\n', 'int count = 1;', 'use(count);', 'void g(int a) {}', 'void g(int b) {}'],
  ['a.sh', '#\nf() {\n@}\n#\n', 'count=1', 'echo "$count"', 'g() { a; }', 'g() { b; }'],
];

describe.each(AUDITED)('the audit of %s', (path, text, declaration, use, twin, otherTwin) => {
  const step = use.replace(/\$?count/, '1');
  const write = (body: string[], first = '', last = ''): string =>
    text
      .replace('#', first)
      .replace('#', last)
      .replace('@', () => `${body.join('\n')}\n`);
  const audit = (versions: Versions, result: string) => findMergeProblems(toInput(path, versions), Buffer.from(result));

  test('finds a name that one side removed and the other uses', async () => {
    const versions: Versions = [write([declaration, step]), write([declaration, step, use]), write([step])];
    expect(await audit(versions, write([step, use]))).toContainEqual(expect.objectContaining({ name: 'count' }));
  });

  test('finds a function that both sides added', async () => {
    const versions: Versions = [write([step]), write([step], twin), write([step], '', otherTwin)];
    expect(await audit(versions, write([step], twin, otherTwin))).toMatchObject([{ kind: 'duplicate' }]);
  });

  test('finds broken syntax, unless the grammar cannot read a side either', async () => {
    const [base, broken] = [write([step]), write([step], '', ') (')];
    expect(await audit([base, base, base], broken)).toMatchObject([{ kind: 'syntax' }]);
    expect(await audit([base, broken, write([step, step])], write([step, step], '', '] [ ) ('))).toEqual([]);
  });
});

test('a Go import is a duplicate in any of the import declarations', async () => {
  const write = (first: string, last: string): string => `package a\n${first}\nimport (\n"os"\n${last}\n)\n`;
  const versions: Versions = [write('', ''), write('import "a/types"', ''), write('', '"b/types"')];
  expect((await mergeText('a.go', versions)).clean).toBe(false);
});

test('a file that the grammar cannot read is merged as text', async () => {
  const write = (a: number, b: number): string => `BEGIN_TABLE(x) ][\nint a = ${a};\nint b = ${b};\n`;
  const result = await mergeText('a.c', [write(0, 0), write(1, 0), write(0, 2)]);
  expect(result).toMatchObject({ clean: true, text: write(1, 2), resolutions: [{ method: 'touching-edits' }] });
  expect(await stripComments('a.c', write(0, 0))).toBeUndefined();
});

test('the text of a here-document counts as an edit', async () => {
  const write = (indent: string, word: string): string => `cat <<END\n${indent}${word} $name\nEND\n`;
  expect((await mergeText('a.sh', [write('', 'hello'), write('  ', 'hello'), write('', 'bye')])).clean).toBe(false);
});

test('marking an import as a type does not keep it when the other side removes it', async () => {
  const result = await mergeText('a.ts', [
    "import { A } from 'a';\nimport { B } from 'b';\n",
    "import type { A } from 'a';\nimport { B } from 'b';\n",
    "import type { B } from 'b';\n",
  ]);
  expect(result).toMatchObject({ clean: true, text: "import type { B } from 'b';\n" });
});
