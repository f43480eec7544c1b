import type { Limits, Reporter } from "../../../../../core/mod.ts";
import { spendBytes } from "../../../_shared/costs.ts";
import { CHUNK_BYTES, ROW_BYTES } from "../costs.ts";
import type { Mark, Scanner } from "./scanner.ts";

/** A keyword line and the rows below it. */
export interface Block {
  keyword: string;
  /** Just after the keyword. */
  start: Mark;
  rows: number;
}

/** What the readers of blocks share. The counts are known before any row is read, so blocks may come in any order. */
export interface Reading {
  scanner: Scanner;
  limits: Limits;
  reporter: Reporter;
  counts: { vertices: number; uvs: number; bones: number; shapes: number };
}

/** Finds the blocks that follow the header, and refuses a file that was cut off within one. */
export function findBlocks(scanner: Scanner, limits: Limits, reporter: Reporter): Block[] {
  const blocks: Block[] = [];
  for (; scanner.remaining; scanner.nextLine()) {
    if (!scanner.more()) continue;
    const keyword = scanner.word();
    if (keyword === "End") return blocks;
    spendBytes(limits, CHUNK_BYTES, scanner.mark());
    const block = { keyword: keyword === "Voxtypes" ? "VoxTypes" : keyword, start: scanner.mark(), rows: 0 };
    blocks.push(block);
    let last = block.start;
    for (scanner.nextLine(); scanner.more(); scanner.nextLine(), block.rows++) last = scanner.mark();
    const end = scanner.mark();
    while (!scanner.more() && scanner.remaining) scanner.nextLine();
    const isLast = scanner.remaining === 0, closed = scanner.line > end.line;
    if (isLast) {
      scanner.seek(last);
      if (scanner.rest() === "End") block.rows--;
      else if (!closed) checkOpenEnd(scanner, block, reporter);
      break;
    }
    scanner.seek(end);
  }
  if (blocks.length === 0) throw scanner.error("expected a block or End after the header", "truncated");
  return blocks;
}

/**
 * `End` is optional, and editors drop empty lines at the end of a file, so a whole file can look like one cut between
 * rows. But every writer ends its last row, so one without a line end was cut. The scanner is at that row's end.
 */
function checkOpenEnd(scanner: Scanner, block: Block, reporter: Reporter): void {
  if (scanner.remaining === 0 || block.rows === 0 || block.keyword === "Vertex") {
    throw scanner.error(`the file stops within a ${block.keyword} block, expected an empty line or End`, "truncated");
  }
  reporter.warn(
    "maybe-truncated",
    `the file stops on line ${scanner.line} with no empty line or End, and may be cut off`,
  );
}

/** Calls `readRow` at the start of each row, and demands that it takes the whole row. */
export function forRows({ scanner }: Reading, block: Block, readRow: (row: number) => void): void {
  scanner.seek(block.start);
  for (let row = 0; row < block.rows; row++) {
    scanner.nextLine();
    scanner.more();
    readRow(row);
    if (scanner.more()) throw scanner.expected("the end of the line");
  }
}

/** One record for each row. */
export function mapRows<Row>(reading: Reading, block: Block, readRow: (row: number) => Row): Row[] {
  spendBytes(reading.limits, block.rows * ROW_BYTES, block.start);
  const rows: Row[] = [];
  forRows(reading, block, (row) => rows.push(readRow(row)));
  return rows;
}

export function readVertexIndex({ scanner, counts }: Reading): number {
  return scanner.integer("a vertex", counts.vertices - 1);
}
