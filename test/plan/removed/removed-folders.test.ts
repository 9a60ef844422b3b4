import { expect, test } from 'vitest';
import { findRemovedFolders } from '../../../src/plan/removed/removed-folders.js';

/** The fork has only `app/home`. `moves` are the renames that git finds in upstream. */
function listRemoved(theirs, moves = {}) {
  const upstreamChanges = Object.entries(moves).map(([from, to]) => ({ from: { path: from }, to: { path: to } }));
  const layout = {
    base: ['app/home', 'app/admin+/a', 'app/admin+/b', 'app/lone/a'],
    ours: ['app/home'],
    theirs,
    upstreamChanges,
  };
  return [...findRemovedFolders({ ...layout, isRemoved: (path) => path !== 'app/home' }).keys()];
}

test('a removed folder is followed by its files or by its respelt name', () => {
  const moves = { 'app/admin+/a': 'apps/staff/a', 'app/admin+/b': 'apps/staff/b' };
  expect(listRemoved(['apps/staff/a', 'apps/staff/b', 'apps/api/c'], moves)).toEqual(['app/admin+', 'apps/staff']);
  expect(listRemoved(['app/(admin)/rewritten'])).toEqual(['app/admin+', 'app/(admin)']);
});

test('a folder is not followed when it only lost a file, or into one that holds kept files too', () => {
  expect(listRemoved(['app/admin+/a', 'lib/b'], { 'app/admin+/b': 'lib/b' })).toEqual(['app/admin+']);
  const moves = { 'app/admin+/a': 'pages/a', 'app/admin+/b': 'pages/b', 'app/home': 'pages/home' };
  expect(listRemoved(Object.values(moves), moves)).toEqual(['app/admin+']);
});
