import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { writeAtomically } from '../../../src/system/files/store.js';

test("an atomic write does not follow a link that has its draft's name", () => {
  const folder = mkdtempSync(join(tmpdir(), 'forkline-store-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [file, other] = [join(folder, 'file'), join(folder, 'other')];
  writeFileSync(other, 'mine');
  symlinkSync(other, `${file}.${process.pid}.tmp`);
  writeAtomically(file, 'new');
  expect([file, other].map((path) => readFileSync(path, 'utf8'))).toEqual(['new', 'mine']);
  expect(readdirSync(folder).sort()).toEqual(['file', 'other']);
});
