import { z } from 'zod';
import type { CommonOptions } from '../../project/options.js';

/** `text` goes out as a block of its own, so that code is not escaped as JSON. */
export type ToolAnswer = object & { text?: string };

export interface Tool {
  name: string;
  description: string;
  /** `reads` changes no branch or file. `discards` may drop something, or move the real branch. */
  effect: 'reads' | 'writes' | 'discards';
  input: z.ZodObject;
  run(input: never, options: CommonOptions): Promise<ToolAnswer>;
}

/** Unknown keys are errors: a misspelt `dryRun` must not start a real upgrade. */
export function defineTool<Shape extends z.ZodRawShape>(
  tool: Omit<Tool, 'input' | 'run'> & {
    input: Shape;
    run(input: z.output<z.ZodObject<Shape>>, options: CommonOptions): Promise<Record<string, unknown>>;
  },
): Tool {
  return { ...tool, input: z.strictObject(tool.input) };
}

export const branch = z.string().optional().describe('The temporary branch of an attempt. Default: the newest.');
export const to = z
  .string()
  .optional()
  .describe("A branch, tag or commit of upstream's. Default: what the fork follows.");
export const fetch = z.boolean().default(true).describe('false uses what was fetched before.');
