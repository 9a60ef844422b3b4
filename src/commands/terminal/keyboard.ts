/** What `readKey` gives for Ctrl-C and Ctrl-D, and when the terminal has gone. */
export const INTERRUPT = '\x03';

/** An arrow or function key, whose letters must not be taken for key presses. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: these keys start with the escape character.
const ESCAPE_SEQUENCE = /\x1b(\[[0-9;]*[@-~]|O.)/g;

/**
 * Reads single keys from the terminal. While it is open, Ctrl-C is a key like any other, so it cannot interrupt a
 * file that is being written.
 */
export class Keyboard {
  private keys: string[] = [];
  private wake: (() => void) | undefined;
  private readonly onData = (chunk: Buffer): void =>
    this.receive([...chunk.toString('utf8').replace(ESCAPE_SEQUENCE, '').replaceAll('\x04', INTERRUPT)]);
  private readonly onEnd = (): void => this.receive([INTERRUPT]);

  open(): void {
    process.stdin.setRawMode(true).on('data', this.onData).on('end', this.onEnd).resume();
  }

  /** Gives the terminal back, as an editor needs it. */
  close(): void {
    process.stdin.off('data', this.onData).off('end', this.onEnd).pause().setRawMode(false);
  }

  async readKey(): Promise<string> {
    while (this.keys.length === 0) await new Promise<void>((resolve) => (this.wake = resolve));
    return this.keys.shift() as string;
  }

  private receive(keys: string[]): void {
    this.keys.push(...keys);
    this.wake?.();
  }
}
