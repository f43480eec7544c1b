import { placeInWords } from "../diagnostics.ts";
import { type ErrorPlace, MeshkilnError } from "../errors.ts";
import { concatBytes, type FileInParts, hasMagic, streamOf } from "../io/bytes.ts";
import { extensionOf, folderOf, toPath } from "../io/paths.ts";
import { type Limits, spend } from "../limits.ts";
import type { ReadContext } from "../plugin/format.ts";
import { findProblems } from "../scene/invariants.ts";
import type { Scene } from "../scene/model.ts";
import { chooseReader, type ChosenFormat } from "./choose.ts";
import type { Measured } from "./figures.ts";
import { InputFiles, type Reach } from "./input_files.ts";
import { attributed, type Job, pathOf } from "./job.ts";
import type { ReadOptions, Source } from "./types.ts";

const HEAD_BYTES = 65536;
// Enough for any magic number. A stream's reader starts as soon as a format knows this much for its own.
const MAGIC_BYTES = 12;

/** What has arrived of an input, and for a stream, the remainder. */
interface Opened {
  start: Uint8Array;
  /** How many bytes have come, before any inflating. */
  received: number;
  rest?: AsyncGenerator<Uint8Array>;
  /** All of a large file, of which `start` is the head. */
  parts?: FileInParts;
}

export interface ReadResult extends Measured {
  format: string;
  file?: string;
  /** Reads further files of this asset. */
  files: InputFiles;
}

export async function readScene(job: Job, source: Source, options: ReadOptions & Reach): Promise<ReadResult> {
  const path = pathOf(source);
  const file = path ?? (options.inputPath && toPath(options.inputPath));
  const named = options.from === undefined ? undefined : await chooseReader(job.registry, options.from, options);
  const { limits } = job;
  const known = job.inputs.length;
  const files = new InputFiles(job, file && folderOf(file), options);
  const input = await attributed(
    { file },
    async () =>
      await unpacked(job, path === undefined ? await open(job, source) : fromFile(await files.readMain(path))),
  );
  try {
    const { format, options: readerOptions } = named ??
      await attributed({ file }, () => recognize(job, input, file, options));
    const origin = { file, plugin: format.name };
    const reporter = job.log.reporter(origin);
    const places = new Map<object, ErrorPlace | (() => ErrorPlace)>();
    const context: ReadContext<unknown> = {
      ...reporter,
      options: readerOptions,
      limits,
      findImage: (reference, alternatives = []) => files.findImage(reference, alternatives, reporter),
      readBeside: (reference) => files.readBeside(reference, reporter),
      locate: (item, place) => void places.set(item, place),
    };
    return await attributed(origin, async () => {
      const scene = input.rest && format.readStream
        ? await format.readStream(streamOf(piecesOf(input)), context)
        : input.parts && takesParts(format.read)
        ? await format.read(input.parts, context)
        : await format.read!(await bytesOf(input), context);
      const [problem] = findProblems(scene, limits);
      const size = job.inputs.slice(known).reduce((sum, { size }) => sum + size, path ? 0 : input.received);
      if (!problem) return { scene, format: format.name, file, size, drawCalls: format.drawCalls, files };
      const located = problem.culprits.map((culprit) => places.get(culprit)).find(Boolean);
      const { offset, line, column } = (typeof located === "function" ? located() : located) ?? {};
      const where = placeInWords({ offset, line });
      throw new MeshkilnError("malformed", problem.message + (where && `,${where}`), { offset, line, column });
    });
  } finally {
    // Not awaited: a stream that is stalled in a read would hold up the result.
    input.rest?.return(undefined).catch(() => {});
  }
}

/** A plain view, since a Buffer's methods differ. */
const whole = ({ buffer, byteOffset, length }: Uint8Array): Opened => ({
  start: new Uint8Array(buffer, byteOffset, length),
  received: length,
});

function fromFile(file: Uint8Array | FileInParts): Opened {
  if (!("read" in file)) return whole(file);
  return { start: file.read(new Uint8Array(HEAD_BYTES), 0), received: file.size, parts: file };
}

type PartsReader = (file: Uint8Array | FileInParts, context: ReadContext<unknown>) => Promise<Scene>;
const takesParts = (read: object | undefined): read is PartsReader => read !== undefined && "takesParts" in read;

async function open({ limits }: Job, source: Source): Promise<Opened> {
  if (source instanceof Uint8Array) {
    spend(limits, "inputBytes", source.length, "bytes of input");
    return whole(source);
  }
  if (!(source instanceof ReadableStream)) {
    throw new MeshkilnError("bad-option", "the input must be a path, a file URL, a Uint8Array or a ReadableStream");
  }
  const input = { start: new Uint8Array(), received: 0, rest: spending(source, limits) };
  await fill(input, MAGIC_BYTES);
  return input;
}

async function* spending(pieces: AsyncIterable<Uint8Array>, limits: Limits): AsyncGenerator<Uint8Array> {
  for await (const piece of pieces) {
    spend(limits, "inputBytes", piece.length, "bytes of input");
    yield piece;
  }
}

async function unpacked({ limits }: Job, input: Opened): Promise<Opened> {
  if (input.start.length === 0) throw new MeshkilnError("truncated", "it is empty", { offset: 0 });
  if (!hasMagic(input.start, "\x1f\x8b\x08")) return input;
  const { inflate } = await import("../io/compression.ts");
  const start = await inflate(await bytesOf(input), limits, "gzip");
  spend(limits, "decompressedBytes", start.length, "bytes after decompression");
  return { start, received: input.received };
}

async function recognize(
  job: Job,
  input: Opened,
  file: string | undefined,
  options: ReadOptions,
): Promise<ChosenFormat> {
  if (input.rest) {
    const early = await job.registry.recognize(input.start.subarray(0, HEAD_BYTES), "");
    if (early?.readStream) return chooseReader(job.registry, early, options);
    await fill(input, HEAD_BYTES);
  }
  const extension = extensionOf(file?.replace(/\.gz$/i, "") ?? "");
  const format = await job.registry.recognize(input.start.subarray(0, HEAD_BYTES), extension);
  if (format) return chooseReader(job.registry, format, options);
  const found = Array.from(input.start.subarray(0, 8), (byte) => byte.toString(16).padStart(2, "0")).join(" ");
  const known = job.registry.formats.map(({ name }) => name).join(", ");
  throw new MeshkilnError("unrecognized", `it starts with the bytes ${found}, which is none of ${known}`, {
    offset: 0,
  });
}

async function fill(input: Opened, wanted: number): Promise<void> {
  const pieces = [input.start];
  for (let length = input.start.length; length < wanted;) {
    const { done, value } = await input.rest!.next();
    if (done) break;
    pieces.push(value);
    length += value.length;
    input.received += value.length;
  }
  input.start = concatBytes(pieces);
}

async function* piecesOf(input: Opened): AsyncGenerator<Uint8Array> {
  yield input.start;
  for await (const piece of input.rest ?? []) {
    input.received += piece.length;
    yield piece;
  }
}

async function bytesOf(input: Opened): Promise<Uint8Array> {
  if (input.rest) await fill(input, Infinity);
  return input.parts?.read(new Uint8Array(input.parts.size), 0) ?? input.start;
}
