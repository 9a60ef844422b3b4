import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { listAttempts, needsCommand } from '../../../src/attempt/journal/journal.js';
import * as transitions from '../../../src/attempt/journal/transitions.js';

const READY = JSON.parse(readFileSync(new URL('journal-v1/ready/attempt.json', import.meta.url), 'utf8'));
const promotion = { at: '2026-01-01T00:00:00.000Z', before: READY.start, after: READY.tip, backup: 'refs/backup' };
const move = { branch: 'main', from: READY.tip, to: READY.start };

function openJournal(stored) {
  const repo = { dataDir: mkdtempSync(join(tmpdir(), 'forkline-journal-')) };
  onTestFinished(() => rmSync(repo.dataDir, { recursive: true }));
  const folder = join(repo.dataDir, 'attempts', stored.id);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'attempt.json'), JSON.stringify(stored));
  const readFile = () => JSON.parse(readFileSync(join(folder, 'attempt.json'), 'utf8'));
  return { repo, attempt: listAttempts(repo)[0], readFile };
}

test('a promotion and its rollback are written with the keys of version 1', () => {
  const { repo, attempt, readFile } = openJournal(READY);
  transitions.beginPromotion(repo, attempt, promotion);
  expect(readFile()).toEqual({ ...READY, status: 'promoting', promotion });
  transitions.finishPromotion(repo, attempt);
  expect(readFile()).toEqual({ ...READY, status: 'promoted', promotion, owed: true });
  transitions.beginRollback(repo, attempt, move);
  expect(readFile()).toEqual({ ...READY, status: 'rolling-back', promotion, move });
  transitions.finishRollback(repo, attempt);
  expect(readFile()).toEqual({ ...READY, status: 'rolled-back', promotion, move, owed: true });
});

test('a stored promotion whose commands were interrupted needs a command until they have run', () => {
  const { repo, attempt, readFile } = openJournal({ ...READY, status: 'promoted', promotion, owed: true });
  expect(needsCommand(attempt)).toBe(true);
  transitions.finishAfterCommands(repo, attempt);
  expect(readFile()).toEqual({ ...READY, status: 'promoted', promotion });
  expect(listAttempts(repo).some(needsCommand)).toBe(false);
});

test('resuming forgets the last validation, and keeps keys that this release does not know', () => {
  const { repo, attempt, readFile } = openJournal({ ...READY, addedLater: 1 });
  transitions.beginMerging(repo, attempt);
  const { validated, verdict, checks, ...rest } = READY;
  expect(readFile()).toEqual({ ...rest, status: 'merging', addedLater: 1 });
});
