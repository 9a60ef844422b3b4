import * as v from 'valibot';
import { field, text } from '../../project/manifest/sections/fields.js';

export const HOP_LIMITS = { hops: 1000, operations: 5000, editedBytes: 16 * 1024 * 1024 } as const;

function required<Schema extends v.GenericSchema>(description: string, schema: Schema) {
  return v.pipe(schema, v.description(description));
}

const description = field('Why this is needed. Shown when the operation needs a person.', v.string());
const file = required("A path or glob, from the top of the project and in the template's spelling.", text);
const fromTemplate = required("A file of the template at the hop's `to` release, or one beside the hop.", text);
const to = field('Where it goes in the project. Default: the same as `fromTemplate`.', text);
const fallback = v.picklist(['skip', 'error']);

const addText = v.strictObject({
  op: required('Inserts text.', v.picklist(['addText'])),
  description,
  file,
  anchor: field('Literal text, for `before` and `after`. Its first occurrence counts.', v.string()),
  position: field('Default: `after` with an anchor, `end` without.', v.picklist(['before', 'after', 'start', 'end'])),
  text: required('What to insert. Text that ends in a newline goes on lines of its own.', text),
  ensureOnce: field('Leave a file alone that has the text anywhere. Default: true.', v.boolean()),
  fallback: field('When the anchor is not found. Default: `error` in a named file, `skip` for a glob.', fallback),
});

const replaceText = v.strictObject({
  op: required('Replaces every occurrence of some text.', v.picklist(['replaceText'])),
  description,
  file,
  match: required('Literal text, or a regular expression.', text),
  regex: field('`true` reads `match` as a JavaScript regular expression. `^` and `$` match at each line.', v.boolean()),
  with: required('What it becomes. With `regex`, `$1` and `$<name>` stand for groups.', v.string()),
  fallback: field('When nothing matches. Default: `skip`, which is reported.', fallback),
});

const addFile = v.strictObject({
  op: required('Adds a file, only if it is missing.', v.picklist(['addFile'])),
  description,
  fromTemplate,
  to,
});

const replaceFile = v.strictObject({
  op: required('Replaces a whole file.', v.picklist(['replaceFile'])),
  description,
  fromTemplate,
  to,
  guards: field(
    'Tells an untouched file from a customised one.',
    v.strictObject({
      expectedBaseVersionHash: field(
        'The SHA-256 of the untouched file. Default: that of the file at the `from` release.',
        v.pipe(v.string(), v.regex(/^([sS][hH][aA]-?256:)?[0-9a-fA-F]{64}$/, 'must be "sha256:" and 64 hex digits')),
      ),
      onMismatch: field(
        'For a customised file. Default: `stash`, which saves it and then replaces it.',
        v.picklist(['stash', 'skip', 'error']),
      ),
    }),
  ),
});

/** Unknown top-level keys are ignored, so that authors can add their own. */
export const hopSchema = v.object({
  $schema: field('Where editors find this schema.', v.string()),
  from: required('The version that this hop starts from, such as `1.2.0`.', text),
  to: required('The version that it leads to.', text),
  description: field('Shown to users, and put in the commit message.', v.string()),
  ops: required(
    'The operations, in order. An empty list says that the release needs none.',
    v.array(v.variant('op', [addText, replaceText, addFile, replaceFile])),
  ),
});

export type AddText = v.InferOutput<typeof addText>;
export type ReplaceText = v.InferOutput<typeof replaceText>;
export type TextOperation = AddText | ReplaceText;
export type AddFile = v.InferOutput<typeof addFile> & { to: string };
export type ReplaceFile = v.InferOutput<typeof replaceFile> & { to: string };
export type FileOperation = AddFile | ReplaceFile;
export type Operation = TextOperation | FileOperation;

/** A hop as read: its versions are semantic versions, and its paths are safe and spelt as git spells them. */
export interface Hop {
  from: string;
  to: string;
  description?: string;
  ops: Operation[];
}
