export type ConflictStyle = 'merge' | 'diff3' | 'zdiff3';

/** One value for each side of a three-way merge. Ours is the fork; theirs is upstream. */
export interface Sides<T> {
  base: T;
  ours: T;
  theirs: T;
}

/** Three versions of one file. `base` is empty when both sides added the file. */
export interface MergeInput extends Sides<Uint8Array> {
  /** Decides the format. Uses `/`; a bare file name works too. */
  path: string;
}

export interface MergeOptions {
  /** Text after the conflict markers. Default: `base`, `fork`, `upstream`. */
  labels?: Sides<string>;
  /** Default: `merge`. */
  style?: ConflictStyle;
  /** Default: 7. */
  markerSize?: number;
  /** Set when git could not merge the file. A clean line merge is then the engine's to vouch for, and may have no clash. */
  hadConflict?: boolean;
}

/** One place that the engine settled. */
export interface Resolution {
  /** A stable kebab-case name, such as `json-keys`. */
  method: string;
  /** What a reviewer should know, such as `react: took 18.3.1 over 18.2.0`. */
  detail?: string;
}

export interface MergeResult {
  /** True when nothing is left for a person. */
  clean: boolean;
  /** The merged file, with markers around what is left. Ours, unchanged, when the file is binary. */
  content: Uint8Array;
  /** How many conflicts are left. */
  conflicts: number;
  /** Empty when a line merge was enough, or when nothing could be settled. */
  resolutions: Resolution[];
  /** Why the engine stood back, such as `not settled: the merged file would declare "x" twice`. */
  notes: string[];
  /** Set when the file is binary or over a limit: a caller that has git's own merge should use that instead. */
  declined?: 'binary' | 'limit';
}

/** Something wrong with a merged file that is wrong with neither side. */
export interface Problem {
  kind: 'syntax' | 'duplicate' | 'dangling-name';
  /** The name that is declared twice or no longer declared. */
  name?: string;
  /** Counted from 1, in the merged file. */
  line: number;
  /** Follows the file's name, as in `declares "x" twice`. */
  message: string;
}

/** A place where the two sides' edits probably do not work together. Unlike a problem, it is not certain. */
export type Clash = Omit<Problem, 'kind'>;

/** What a JavaScript or TypeScript module takes from other modules, and what it offers them. */
export interface ModuleLinks {
  imports: ModuleImport[];
  /** `default` stands for the default export. `open` is true when there may be more, as with `export *` or CommonJS. */
  exports: { names: string[]; open: boolean };
}

/** An import, a re-export, or a `require()` or `import()` of a fixed string. */
export interface ModuleImport {
  specifier: string;
  /** As the other module exports them. Empty when the module is taken whole, or only for its effects. */
  names: string[];
  line: number;
}

/** One way to answer a hunk. */
export interface Choice {
  name: ChoiceName;
  /** Replaces the whole marked block, markers included. It has the file's line ends. */
  text: string;
}

export type ChoiceName = 'ours' | 'theirs' | 'both' | 'reapplied' | 'combined' | 'theirs-plus';

/** One marked block, and the ways to answer it. */
export interface Hunk extends Sides<string> {
  /** `ours` and `theirs` come first. The others have texts that differ from those before them. */
  choices: Choice[];
  suggested: ChoiceName | null;
  /** The reason for the suggestion, as a sentence. */
  why: string | null;
}

/** `count` lines from line `start`, which is counted from 1. With a count of 0, `start` is the line after the gap. */
export interface LineRange {
  start: number;
  count: number;
}

export interface PlacedHunk extends Hunk {
  /** Where the block is in the marked text, markers included: `text.slice(start, end)`, beginning on `line`. */
  place: { start: number; end: number; line: number };
  /** Where each version's lines are in its own file. */
  lines: Sides<LineRange>;
}
