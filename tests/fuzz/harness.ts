// Seeded mutation of the project's own fixtures. A case passes when it is handled or refused with a typed error.
import { convert, definePass, memoryFileSystem, MeshkilnError, nodesOf, read } from "../../mod.ts";
import { mutate, seededRandom } from "./mutate.ts";

export interface Seed {
  bytes: Uint8Array;
  /** Applied after mutation: compresses the bytes or mends a length, so that damage gets past the container. */
  wrap?(mutated: Uint8Array): Uint8Array | Promise<Uint8Array>;
}

export interface FuzzTarget {
  seeds(): Seed[] | Promise<Seed[]>;
  /** Parses one case. */
  run(bytes: Uint8Array, number: number): unknown;
}

/** Low, so that a case which asks for much is refused at once. */
export const FUZZ_LIMITS = {
  inputBytes: 2 ** 22,
  decompressedBytes: 2 ** 22,
  nesting: 200,
  vertices: 50_000,
  voxels: 50_000,
  segments: 64,
  keys: 20_000,
  pixels: 2 ** 16,
};

/** Writing takes longer than parsing, so a longer run than this only reads most of its further cases. */
const ALWAYS_WRITTEN = 200_000;

/** Fitting a light samples the scene thousands of times, which takes as long as all the rest of a case. */
const unlight = definePass({
  name: "unlight",
  description: "Removes the lights.",
  run: (scene) => nodesOf(scene).forEach((node) => delete node.light),
});

/**
 * A `run` that reads `from`, writes a GLB of whatever it accepts, and demands that no NaN gets into that. Native data
 * never reaches a GLB, so one case in seven keeps its lights, and is also streamed into one of `rewrites`, which must then
 * be readable.
 */
export function convertsFrom(from: string, ...rewrites: string[]): FuzzTarget["run"] {
  return async (bytes, number) => {
    const options = { from, limits: FUZZ_LIMITS, inputPath: "model", fileSystem: memoryFileSystem() };
    // By chance, since every seventh case could be of one seed alone.
    const random = seededRandom(~number), isThorough = random(7) === 0;
    if (!isThorough && number >= ALWAYS_WRITTEN) return void await read(bytes, options);
    const passes = isThorough ? [] : [unlight];
    demandFinite((await convert(bytes, null, { ...options, passes, to: "glb" })).outputs[0].bytes!);
    if (rewrites.length === 0 || !isThorough) return;
    const stream = ReadableStream.from([bytes.subarray(0, 40), bytes.subarray(40)]);
    const { outputs } = await convert(stream, null, { ...options, to: rewrites[random(rewrites.length)] });
    await read(outputs[0].bytes!, options).catch((cause) => {
      if (cause.code !== "limit-exceeded") throw new Error(`our own output is refused: ${cause.message}`, { cause });
    });
  };
}

function demandFinite(glb: Uint8Array) {
  const view = new DataView(glb.buffer, glb.byteOffset);
  const jsonLength = view.getUint32(12, true);
  const { accessors = [], bufferViews, nodes = [] } = JSON.parse(
    new TextDecoder().decode(glb.subarray(20, 20 + jsonLength)),
  );
  // JSON spells NaN as null.
  for (const { translation, rotation, scale, matrix, min, max } of [...nodes, ...accessors]) {
    if ([translation, rotation, scale, matrix, min, max].flat().includes(null)) {
      throw new Error("NaN in the output's JSON");
    }
  }
  for (const { componentType, bufferView, byteOffset = 0, count, type } of accessors) {
    if (componentType !== 5126 || bufferView === undefined) continue;
    const width = type === "SCALAR" ? 1 : Number(type[3]) ** (type.startsWith("MAT") ? 2 : 1);
    const { byteOffset: start = 0, byteStride = width * 4 } = bufferViews[bufferView];
    for (let at = 0; at < count * width; at++) {
      const offset = 28 + jsonLength + start + byteOffset + Math.floor(at / width) * byteStride + at % width * 4;
      if (!Number.isFinite(view.getFloat32(offset, true))) throw new Error("NaN in the output's data");
    }
  }
}

export interface FuzzResult {
  accepted: number;
  refused: number;
  slowestMs: number;
  slowestCase: number;
  /** By message, the first case that showed each fault. */
  faults: Map<string, { case: number; error: unknown }>;
}

/** Runs cases `first` to `first + count`. A case's bytes depend only on its number. */
export async function fuzz(target: FuzzTarget, count: number, first = 0): Promise<FuzzResult> {
  const seeds = await target.seeds();
  const result: FuzzResult = { accepted: 0, refused: 0, slowestMs: 0, slowestCase: first, faults: new Map() };
  for (let number = first; number < first + count; number++) {
    const seed = seeds[number % seeds.length];
    const mutated = mutate(seed.bytes, seededRandom(number));
    const bytes = await seed.wrap?.(mutated) ?? mutated;
    const start = performance.now();
    try {
      await target.run(bytes, number);
      result.accepted++;
    } catch (error) {
      if (error instanceof MeshkilnError && error.code !== "plugin-failed") result.refused++;
      else {
        const kind = String(error).replace(/\d+/g, "N");
        if (!result.faults.has(kind)) result.faults.set(kind, { case: number, error: (error as Error).cause ?? error });
      }
    }
    const took = performance.now() - start;
    if (took > result.slowestMs) Object.assign(result, { slowestMs: took, slowestCase: number });
  }
  return result;
}

/** Each file in `targets/` has a FuzzTarget as its default export. */
export const targetNames = (): string[] =>
  Array.from(Deno.readDirSync(new URL("targets", import.meta.url)), ({ name }) => name.replace(/\.ts$/, "")).sort();

export const loadTarget = async (name: string): Promise<FuzzTarget> => (await import(`./targets/${name}.ts`)).default;
