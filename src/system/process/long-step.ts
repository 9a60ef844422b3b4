import type { Progress } from '../notice.js';

/** Takes a few words on how far a step has got. Each call replaces the last. */
export type ShowDetail = (detail: string) => void;

/** The `progress` of a terminal, which can also keep one line up to date while a step runs. */
export interface LiveProgress extends Progress {
  startClock?(): { showDetail: ShowDetail; stop(): void };
}

/** Announces a step, and in a terminal shows its time as it runs. Not for work that may ask the user something. */
export async function runLongStep<Result>(
  progress: LiveProgress,
  title: string,
  work: (showDetail: ShowDetail) => Promise<Result>,
): Promise<Result> {
  progress(title);
  const clock = progress.startClock?.();
  try {
    return await work(clock?.showDetail ?? (() => {}));
  } finally {
    clock?.stop();
  }
}
