/** The exit statuses that scripts rely on. */
export const EXIT = { done: 0, needsPerson: 1, refused: 2, fault: 3 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

export interface ErrorDetails {
  /** What to do next, one step each. */
  hints?: string[];
  /** `refused` unless given: nothing was changed. */
  exitCode?: ExitCode;
  cause?: unknown;
}

/** Every failure that forkline expects: a stable code, what happened, and what to do next. */
export class ForklineError extends Error {
  override readonly name = 'ForklineError';
  readonly code: string;
  readonly hints: string[];
  readonly exitCode: ExitCode;

  constructor(code: string, message: string, details: ErrorDetails = {}) {
    super(message, { cause: details.cause });
    this.code = code;
    this.hints = details.hints ?? [];
    this.exitCode = details.exitCode ?? EXIT.refused;
  }
}

/** A refusal: exit status 2, and nothing was changed. */
export function refuse(code: string, message: string, ...hints: string[]): ForklineError {
  return new ForklineError(code, message, { hints });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function errnoOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
