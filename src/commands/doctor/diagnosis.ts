/** One way in which the set-up is off. An `error` means that a merge or a push goes unguarded. */
export interface Diagnosis {
  code: string;
  severity: 'error' | 'warning';
  message: string;
  fix: string;
}

export const INSTALL = 'forkline install';

export function diagnoseError(code: string, message: string, fix: string): Diagnosis {
  return { code, severity: 'error', message, fix };
}

export function diagnoseWarning(code: string, message: string, fix: string): Diagnosis {
  return { code, severity: 'warning', message, fix };
}
