import type { ConflictChoice, ExplainedConflict, Party } from '../../../report/conflicts/types.js';
import { mapInBatches } from '../../../system/batches.js';
import { readText } from '../../../system/git/read-text.js';
import { decodeText } from '../../../system/text/decode.js';
import { listSome, shortId } from '../../../system/text/words.js';
import { readStages } from '../open-conflict.js';
import { explainMove, otherParty } from './explain-move.js';
import { listImportsOf } from './names.js';
import type { OpenFile } from './open-file.js';
import type { ConflictSource } from './source.js';

const SCRIPT = /\.([cm]?[jt]sx?|vue|svelte|astro)$/;

/** Adds the choices and notes of a file that has no hunks to answer. */
export async function explainWholeFile(file: OpenFile, conflict: ExplainedConflict): Promise<void> {
  const { source, path } = file;
  const { kind, edited, notes } = conflict;
  if (edited && (await source.read(path))) {
    notes.push('You have edited it. No other choice is offered, since each would overwrite your edit.');
    conflict.choices = [{ name: 'merged', effect: 'the file as it is now' }];
    return;
  }
  conflict.choices = listChoices(file, conflict);
  if (kind === 'submodule' || kind === 'binary') notes.push(await compareVersions(file, kind));
  if (kind === 'deleted-by-upstream' || kind === 'deleted-by-you') await explainDeletion(file, conflict);
}

function listChoices({ source, path }: OpenFile, { kind, paths }: ExplainedConflict): ConflictChoice[] {
  const stages = readStages(source.plan, path);
  const describe = (party: Party): string => {
    const [whose, name] = [party === 'ours' ? 'your' : "upstream's", paths[party]];
    if (kind === 'renamed' && name && paths[otherParty(party)]) return `keep it as ${name}`;
    return stages[party] ? `${whose} version` : 'delete it';
  };
  const choices = (['ours', 'theirs'] as const).map((name) => ({ name, effect: describe(name), side: name }));
  return kind === 'review' ? [...choices, { name: 'merged', effect: 'the merged text' }] : choices;
}

async function compareVersions({ source, path }: OpenFile, kind: 'submodule' | 'binary'): Promise<string> {
  const { ours, theirs } = readStages(source.plan, path);
  const describe = async (oid: string | undefined): Promise<string> => {
    if (!oid) return 'is gone';
    if (kind === 'submodule') return `is at ${shortId(oid)}`;
    return `has ${(await source.checkout.objects.readBlob(oid)).length} bytes`;
  };
  return `Yours ${await describe(ours?.oid)}, and upstream's ${await describe(theirs?.oid)}.`;
}

async function explainDeletion(file: OpenFile, conflict: ExplainedConflict): Promise<void> {
  const { source, path, texts, moves } = file;
  const editor = conflict.kind === 'deleted-by-you' ? 'theirs' : 'ours';
  if (texts.base && texts[editor]) conflict.change = { by: editor, before: texts.base, after: texts[editor] };
  const suggest = (suggested: string, why: string) => Object.assign(conflict, { suggested, why });

  const importers = await findImporters(source, path, editor);
  const found = await moves.find(path, texts, texts);
  const move =
    found && found.by !== editor ? await explainMove(source, found, { path, part: texts, file: texts }) : undefined;
  if (move) conflict.notes.push(move.note);
  if (move?.choice) conflict.choices.push({ ...move.choice, side: otherParty(editor) });
  if (importers.length > 0) conflict.notes.push(`It is still imported by ${listSome(importers, 3)}.`);

  if (importers.length > 0 && !move) suggest(editor, 'Deleting it would break the files that import it.');
  else if (importers.length === 0 && move?.why) suggest('moved', move.why);
  else if (!move && editor === 'theirs') suggest('ours', 'You deleted this file, and upstream only edited it.');
}

/** The files that `party` changed which import `path` as they are now. The other side removed its own imports. */
async function findImporters(source: ConflictSource, path: string, party: Party): Promise<string[]> {
  if (!SCRIPT.test(path)) return [];
  const { plan, checkout } = source;
  const entries = party === 'ours' ? plan.forkChanges.map(({ to }) => to) : plan.files.map(({ theirs }) => theirs);
  const scripts = entries.flatMap((entry) => (entry && entry.path !== path && SCRIPT.test(entry.path) ? entry : []));
  const importers = await mapInBatches(scripts, async (entry) => {
    if (listImportsOf(path, entry.path, await readText(checkout, entry)).length === 0) return [];
    const content = await source.read(entry.path);
    return listImportsOf(path, entry.path, (content && decodeText(content)?.text) ?? '').length > 0 ? entry.path : [];
  });
  return importers.flat();
}
