// Recodes many images: side by side where that pays, through the build's cache, and with progress.
import { admitImages } from "../../../core/image/internal.ts";
import { imageSizeOf } from "../../../core/image/mod.ts";
import { keepFreedMemory, shareWork } from "../../../core/internal.ts";
import { ByteReader, ByteWriter } from "../../../core/io/mod.ts";
import type { Limits, PassContext } from "../../../core/mod.ts";
import type { Outcome, Task } from "./recipe.ts";
import { RECODE_MODULE, recodeTask, sizeFor } from "./recode.ts";
import { allowedSize } from "./settings.ts";

/** An outcome, or in words why the image cannot be read. */
type Answer = Outcome | string;

/** Changes whenever a recipe would give other bytes, or an answer is stored in another way. */
const CACHE_VERSION = "textures 3";
/** Starting a worker costs about as much as taking this many pixels to WebP. */
const WORTH_A_THREAD = 2 ** 20;
/** A byte of the source costs about as much as this many pixels, since detail slows every codec. */
const BYTE_COST = 4;
/** How many times slower than WebP's the Basis encoder is. */
const BASIS_COST = 16;
/** How long the cache is given to say which tasks it lacks. It may be waiting for another asset, which waits for these. */
const GATHER_MS = 20;

export async function runAll(tasks: readonly Task[], context: Omit<PassContext, "options">): Promise<Answer[]> {
  const { limits, cached, progress } = context;
  const recipes = new Map(tasks.map(({ bytes, recipe }) => [bytes, recipe]));
  const refused = admitImages(
    recipes.keys(),
    limits,
    (size, file) => allowedSize(sizeFor(size, recipes.get(file)!), recipes.get(file)!),
  );
  const admitted = tasks.filter(({ bytes }) => !refused.has(bytes));
  const answers = new Map<Task, Answer>();
  const settle = async (task: Task, make: (task: Task) => Promise<Answer>): Promise<void> => {
    const key = [CACHE_VERSION, JSON.stringify([task.recipe, limits.pixels, limits.decompressedBytes]), task.bytes];
    answers.set(task, cached ? restored(await cached(key, async () => stored(await make(task)))) : await make(task));
    progress?.(answers.size, admitted.length, "encoding images");
  };
  if (admitted.length) progress?.(0, admitted.length, "encoding images");
  if (admitted.some((task) => costOf(task) >= WORTH_A_THREAD)) keepFreedMemory();
  if (isWorthSharing(admitted)) {
    const make = gathered(limits, cached ? GATHER_MS : 0);
    await Promise.all(admitted.map((task) => settle(task, make)));
  } else for (const task of admitted) await settle(task, (task) => recodeTask({ tasks: [task], limits }, 0));
  return tasks.map((task) => answers.get(task) ?? refused.get(task.bytes)!);
}

function costOf({ bytes, recipe: { format } }: Task): number {
  const { width = 0, height = 0 } = imageSizeOf(bytes) ?? {};
  return (width * height + BYTE_COST * bytes.length) * (format === "ktx2" || format === "pvr" ? BASIS_COST : 1);
}

function isWorthSharing(tasks: readonly Task[]): boolean {
  const besideLargest = tasks.map(costOf).sort((a, b) => b - a).slice(1);
  return besideLargest.reduce((sum, cost) => sum + cost, 0) >= WORTH_A_THREAD;
}

/** Makes one task's answer. Those that are asked for within `delay` milliseconds are shared among the cores. */
function gathered(limits: Limits, delay: number): (task: Task) => Promise<Answer> {
  const waiting: (PromiseWithResolvers<Answer> & { task: Task })[] = [];
  const run = async (): Promise<void> => {
    // The largest go first, so that no thread is left alone with one at the end.
    const batch = waiting.splice(0).sort((a, b) => costOf(b.task) - costOf(a.task));
    // A view would take its whole buffer along to each worker.
    const tasks = batch.map(({ task }) => ({ ...task, bytes: new Uint8Array(task.bytes) }));
    const finish = shareWork(RECODE_MODULE, recodeTask, { tasks, limits }, tasks.length);
    await finish((answer, at) => batch[at].resolve(answer)).catch((error) => {
      for (const { reject } of batch) reject(error);
    });
  };
  return (task) => {
    if (waiting.push({ task, ...Promise.withResolvers() }) === 1) {
      if (delay) setTimeout(run, delay);
      else queueMicrotask(run);
    }
    return waiting.at(-1)!.promise;
  };
}

function stored(answer: Answer): Uint8Array {
  const { bytes = new Uint8Array(), ...facts } = typeof answer === "string" ? {} : answer;
  const text = new TextEncoder().encode(JSON.stringify(typeof answer === "string" ? answer : facts));
  return new ByteWriter(4 + text.length + bytes.length).u32(text.length).bytes(text).bytes(bytes).finish();
}

function restored(entry: Uint8Array): Answer {
  const reader = new ByteReader(entry);
  const facts = JSON.parse(new TextDecoder().decode(reader.bytes(reader.u32())));
  return reader.remaining ? { ...facts, bytes: reader.bytes(reader.remaining) } : facts;
}
