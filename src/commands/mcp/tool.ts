import * as v from 'valibot';
import type { CommonOptions } from '../../project/options.js';

/** `text` goes out as a block of its own, so that code is not escaped as JSON. */
export type ToolAnswer = object & { text?: string };

export interface Tool {
  name: string;
  description: string;
  /** `reads` changes no branch or file. `discards` may drop something, or move the real branch. */
  effect: 'reads' | 'writes' | 'discards';
  input: v.GenericSchema;
  run(input: never, options: CommonOptions): Promise<ToolAnswer>;
}

/** Unknown keys are errors: a misspelt `dryRun` must not start a real upgrade. */
export function defineTool<Shape extends v.ObjectEntries>(
  tool: Omit<Tool, 'input' | 'run'> & {
    input: Shape;
    run(
      input: v.InferOutput<v.StrictObjectSchema<Shape, undefined>>,
      options: CommonOptions,
    ): Promise<Record<string, unknown>>;
  },
): Tool {
  return { ...tool, input: v.strictObject(tool.input) };
}

/** An input with the sentence that tells an agent what it is for. */
export function described<Schema extends v.GenericSchema>(
  text: string,
  schema: Schema,
): v.SchemaWithPipe<readonly [Schema, v.DescriptionAction<v.InferOutput<Schema>, string>]> {
  return v.pipe(schema, v.description<v.InferOutput<Schema>, string>(text));
}

export const branch = described('The temporary branch of an attempt. Default: the newest.', v.optional(v.string()));
export const to = described(
  "A branch, tag or commit of upstream's. Default: what the fork follows.",
  v.optional(v.string()),
);
export const fetch = described('false uses what was fetched before.', v.optional(v.boolean(), true));
