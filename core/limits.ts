import { placeInWords } from "./diagnostics.ts";
import { type ErrorPlace, MeshkilnError } from "./errors.ts";

/** Ceilings that keep a hostile or damaged file from exhausting memory or time. */
export interface Limits {
  /** Bytes in all the input files of a job. */
  inputBytes: number;
  /** Bytes that a job's inputs decompress or expand to. */
  decompressedBytes: number;
  /** Depth of nested structures, nodes, bones or shapes. */
  nesting: number;
  /** Vertices that a job makes, by reading, copying or generating. */
  vertices: number;
  /** Cells in a job's voxel blocks. */
  voxels: number;
  /** Segments along one side of a generated shape. */
  segments: number;
  /** Keys that a job makes, over all clips. */
  keys: number;
  /** Pixels that a job decodes or makes. Unless it is lowered, 64 for each byte of an image's file go uncounted. */
  pixels: number;
  /** Triangles that a job makes by expanding instances. */
  triangles?: number;
  /** Triangles and nodes that one diff may pose, over all clips. */
  comparisons?: number;
}

/** The ceilings in force unless a caller changes them. */
export const DEFAULT_LIMITS: Readonly<Required<Limits>> = {
  inputBytes: 2 ** 30,
  decompressedBytes: 2 ** 30,
  nesting: 1000,
  vertices: 50_000_000,
  voxels: 2 ** 27,
  segments: 4096,
  keys: 20_000_000,
  pixels: 2 ** 28,
  triangles: 20_000_000,
  comparisons: 100_000_000,
};

/** Throws `limit-exceeded` when `amount` is beyond the named limit. Call it before allocating. */
export function checkLimit(limits: Limits, name: keyof Limits, amount: number, what: string, place?: ErrorPlace): void {
  const limit = limits[name] ?? DEFAULT_LIMITS[name];
  if (amount <= limit) return;
  const remedy = `raise it with --limit ${name}=N if the file is trusted`;
  throw new MeshkilnError(
    "limit-exceeded",
    `${what}${placeInWords(place)}: ${amount} is over the limit of ${limit}; ${remedy}`,
    place,
  );
}

const totals = new WeakMap<Limits, Map<keyof Limits, number>>();

/**
 * Like `checkLimit`, for what adds up over a whole job: `amount` joins what was spent before under these `limits`, of
 * which each job has its own. The shared defaults keep no total.
 */
export function spend(limits: Limits, name: keyof Limits, amount: number, what: string, place?: ErrorPlace): void {
  const spent = totals.get(limits) ?? new Map<keyof Limits, number>();
  const before = spent.get(name) ?? 0;
  checkLimit(limits, name, before + amount, before ? `${what}, with all that the job made before` : what, place);
  if (limits !== DEFAULT_LIMITS) totals.set(limits, spent.set(name, before + amount));
}
