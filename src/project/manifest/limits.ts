/** Far above real use; past them a file is refused at once. */
export const LIMITS = {
  fileBytes: 2 * 1024 * 1024,
  nesting: 32,
  rules: 10_000,
  patterns: 10_000,
  /** For one regular expression on one file. */
  regexMs: 2000,
} as const;
