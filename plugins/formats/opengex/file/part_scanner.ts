import type { FileInParts } from "../../../../core/internal.ts";
import type { Cursor } from "../../_shared/decimals.ts";
import { type Place, Scanner } from "./scanner.ts";

// More than the grammar looks ahead of a token's end.
const SLACK = 8;

/**
 * Scans a large file without holding its long lists of numbers, since fresh memory costs more than parsing. They pass
 * through a window, and their place in `bytes` stays untouched.
 *
 * It takes only clean UTF-8 whose tokens and comments are shorter than `reach`, and may throw anything for the rest.
 * So after any error, scan `whole()` in the ordinary way.
 */
export class PartScanner extends Scanner {
  readonly #file: FileInParts;
  readonly #reach: number;
  readonly #window: Uint8Array;
  readonly #utf8 = new TextDecoder("utf-8", { fatal: true });
  /** Where the text that lies ahead in `bytes` ends. */
  #loaded = 0;
  #isWhole = false;

  constructor(file: FileInParts, reach: number = 2 ** 16) {
    super(new Uint8Array(file.size));
    this.#file = file;
    this.#reach = reach;
    this.#window = new Uint8Array(8 * reach);
  }

  whole(): Uint8Array {
    if (!this.#isWhole) this.#file.read(this.bytes, 0);
    this.#isWhole = true;
    return this.bytes;
  }

  override peek(lineComments?: boolean): string {
    if (this.#loaded === 0) this.#load();
    super.peek(lineComments);
    if (this.at + this.#reach > this.#loaded && this.#loaded < this.bytes.length) {
      if (this.at + SLACK > this.#loaded) throw new RangeError("a token reaches beyond the text that is loaded");
      this.#load();
    }
    return this.next;
  }

  override takeRun(scan: (cursor: Cursor) => void): void {
    const start = this.at;
    scan(this);
    if (this.at - start < this.#reach / 2) return;
    const cursor = { bytes: this.#window, at: 0 };
    do {
      // The zero at the end stops the scan, which a read out of bounds would slow down.
      const length = Math.min(this.#window.length - 1, this.bytes.length - this.at);
      this.#file.read(this.#window.subarray(0, length), this.at);
      this.#window[length] = cursor.at = 0;
      scan(cursor);
      this.at += cursor.at;
    } while (cursor.at > this.#window.length / 2);
    this.#load();
  }

  override placeOf(offset: number): Place {
    this.whole();
    return super.placeOf(offset);
  }

  #load(): void {
    const start = Math.max(this.at, this.#loaded), part = this.bytes.subarray(start, this.at + 2 * this.#reach);
    this.#file.read(part, start);
    this.#loaded = start + part.length;
    this.#utf8.decode(part, { stream: this.#loaded < this.bytes.length });
  }
}
