// Recodes many images: side by side where that pays, through the build's cache, and with progress.
import { admitImages } from "../../../core/image/internal.ts";
import { imageSizeOf } from "../../../core/image/mod.ts";
import { ByteReader, ByteWriter } from "../../../core/io/mod.ts";
import { MeshkilnError, type PassContext } from "../../../core/mod.ts";
import type { Outcome, Recipe } from "./recipe.ts";
import { recode, sizeFor } from "./recode.ts";
import { allowedSize } from "./settings.ts";
import { Thread, threadCount } from "./threads.ts";

export interface Task {
  readonly bytes: Uint8Array;
  readonly recipe: Recipe;
}

/** Changes whenever a recipe would give other bytes, or an outcome is stored in another way. */
const CACHE_VERSION = "textures 1";
/** Starting a worker costs about as much as taking this many pixels to WebP. */
const WORTH_A_THREAD = 2 ** 21;
/** While this thread encodes, the others wait for their next image. That is cheaper than one more only for short work. */
const SHORT_WORK = 4 * WORTH_A_THREAD;
/** How many times slower than that the Basis encoder is. */
const BASIS_COST = 16;

function costOf({ bytes, recipe: { format } }: Task): number {
  const { width = 0, height = 0 } = imageSizeOf(bytes) ?? {};
  return width * height * (format === "ktx2" || format === "pvr" ? BASIS_COST : 1);
}

/** For each task its outcome, or in words why its image cannot be read. */
export async function runAll(
  tasks: readonly Task[],
  { limits, cached, progress }: Omit<PassContext, "options">,
  mostThreads: number = threadCount(),
): Promise<(Outcome | string)[]> {
  const recipes = new Map(tasks.map(({ bytes, recipe }) => [bytes, recipe]));
  const refused = admitImages(
    recipes.keys(),
    limits,
    (size, file) => allowedSize(sizeFor(size, recipes.get(file)!), recipes.get(file)!),
  );
  // The largest go first, so that no thread is left alone with one at the end.
  const queue = tasks.map((task, at) => ({ ...task, at, cost: costOf(task) })).filter(({ bytes }) =>
    !refused.has(bytes)
  ).sort((a, b) => b.cost - a.cost);
  const besideLargest = queue.slice(1).reduce((sum, { cost }) => sum + cost, 0);
  const lanes = Math.min(mostThreads, queue.length, 1 + Math.floor(besideLargest / WORTH_A_THREAD));
  const outcomes = tasks.map(({ bytes }): Outcome | string => refused.get(bytes) ?? {});
  let done = tasks.length - queue.length;
  const worksHere = lanes <= 1 || queue[0].cost <= SHORT_WORK;
  const work = async (lane: number): Promise<void> => {
    const thread = worksHere && lane === lanes - 1 ? undefined : new Thread();
    try {
      for (let task = queue.shift(); task; task = queue.shift()) {
        const { bytes, recipe, at } = task;
        const make = (): Promise<Outcome> => (thread ?? { recode }).recode(bytes, recipe, limits);
        const key = [CACHE_VERSION, JSON.stringify([recipe, limits.pixels, limits.decompressedBytes]), bytes];
        const outcome = cached ? cached(key, async () => stored(await make())).then(restored) : make();
        outcomes[at] = await outcome.catch((error) => {
          if (error instanceof MeshkilnError) return error.message;
          queue.length = 0;
          throw error;
        });
        progress?.(++done, tasks.length, "encoding images");
        // Lets the workers' answers in.
        if (!thread && lanes > 1) await new Promise((resolve) => setTimeout(resolve));
      }
    } finally {
      await thread?.close();
    }
  };
  if (lanes) progress?.(done, tasks.length, "encoding images");
  await Promise.all(Array.from({ length: lanes }, (_, lane) => work(lane)));
  return outcomes;
}

function stored({ bytes = new Uint8Array(), ...facts }: Outcome): Uint8Array {
  const text = new TextEncoder().encode(JSON.stringify(facts));
  return new ByteWriter(4 + text.length + bytes.length).u32(text.length).bytes(text).bytes(bytes).finish();
}

function restored(entry: Uint8Array): Outcome {
  const reader = new ByteReader(entry);
  const facts = JSON.parse(new TextDecoder().decode(reader.bytes(reader.u32())));
  return { ...facts, bytes: reader.remaining ? reader.bytes(reader.remaining) : undefined };
}
