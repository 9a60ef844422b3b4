/** Something that the user should know, and that stops nothing. */
export interface Notice {
  code: string;
  message: string;
  hints?: string[];
}

/** Receives one line for each stage of slow work. */
export type Progress = (message: string) => void;
