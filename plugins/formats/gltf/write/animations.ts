import { bytesEqual, bytesOf } from "../../../../core/io/bytes.ts";
import { type Clip, type Keys, nodesOf, remembered, type Scene, type Track, widthOf } from "../../../../core/mod.ts";
import type { AnimationSampler, Channel } from "../file/document.ts";
import { INTERPOLATIONS, keyOf } from "../file/tables.ts";
import { isObject, rateAsRead } from "../native.ts";
import type { Accessors } from "./accessors.ts";
import { type Builder, unless } from "./builder.ts";
import { Channels, type Motion } from "./channels.ts";
import { keyValues, restingTrack, risingTimes, tracksToFullLength, withoutLoneSpline } from "./keys.ts";
import type { Materials } from "./materials.ts";
import type { Filters } from "./meshopt.ts";
import type { Nodes } from "./nodes.ts";

/** Writes clips. Tracks with equal times or values share an accessor, which keeps the JSON of a large rig short. */
export class Animations {
  readonly #byContent = new Map<string, { bytes: Uint8Array; accessor: number }>();
  readonly #channels: Channels;
  #resting?: Track;

  constructor(
    private readonly builder: Builder,
    private readonly accessors: Accessors,
    nodes: Nodes,
    materials: Materials,
    private readonly filters?: Filters,
  ) {
    this.#channels = new Channels(builder, nodes, materials);
  }

  write(clip: Clip, scene: Scene): void {
    const { animations } = this.builder.lists;
    const held = this.#channels.motionsOf(clip);
    const motions = held.length
      ? held
      : this.#channels.motionsOf({ name: "", duration: 0, tracks: [this.#resting ??= restingTrack(nodesOf(scene))] });
    const channels: Channel[] = [];
    const samplers: AnimationSampler[] = [];
    const known = new Map<string, number>();
    tracksToFullLength(clip, motions).forEach((motion, at) => {
      const json = this.#sampler(withoutLoneSpline(motion), motions[at].values);
      const sampler = remembered(
        known,
        `${json.input} ${json.output} ${json.interpolation}`,
        () => samplers.push(json) - 1,
      );
      for (const target of motion.targets) channels.push({ sampler, target });
    });
    const json = this.builder.describe({ channels, samplers }, clip);
    const extras = json.extras ?? {};
    const isOwnRate = isObject(extras) && extras.frameRate !== undefined && extras.frameRate !== rateAsRead.get(clip);
    if (clip.frameRate && isObject(extras) && !isOwnRate) json.extras = { ...extras, frameRate: clip.frameRate };
    animations.push(json);
  }

  /** `measured` are the values for which the filters know a tolerance. */
  #sampler(motion: Motion, measured: Keys["values"]): AnimationSampler {
    const interpolation = motion.property === "visible" ? "STEP" : keyOf(INTERPOLATIONS, motion.interpolation)!;
    const [input, output] = [this.#input(motion.times), this.#output(motion, measured)];
    return { input, output, interpolation: unless("LINEAR", interpolation) };
  }

  #input(times: Keys["times"]): number {
    return this.accessors.share(times, "times", () => {
      const array = risingTimes(times);
      const add = (): number => this.accessors.add({ array, size: 1 }, { usage: "data", kind: "times", bounds: true });
      return this.#distinct(array, "times", add);
    });
  }

  #output(motion: Motion, measured: Keys["values"]): number {
    const { property, interpolation } = motion;
    const purpose = `${property} ${interpolation === "cubic"}`;
    return this.accessors.share(motion.values, purpose, () => {
      const array = keyValues(motion);
      const width = widthOf(motion);
      const rounded = this.filters?.keys(array, motion, measured);
      const elements = rounded?.elements ?? {
        array: property === "visible" ? Uint8Array.from(array, (value) => Number(value !== 0)) : array,
        size: property === "weights" || width > 4 ? 1 : width,
      };
      const filtered = rounded?.filtered;
      const add = (): number => this.accessors.add(elements, { usage: "data", kind: property, filtered });
      const stored = filtered?.bytes ?? elements.array;
      return this.#distinct(stored, `${purpose} ${filtered?.filter} ${elements.array.BYTES_PER_ELEMENT}`, add);
    });
  }

  #distinct(array: ArrayBufferView, purpose: string, add: () => number): number {
    const bytes = bytesOf(array);
    let hash = 0;
    for (let at = 0; at < bytes.length; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
    const first = remembered(this.#byContent, `${purpose} ${bytes.length} ${hash}`, () => ({ bytes, accessor: add() }));
    return first.bytes === bytes || bytesEqual(first.bytes, bytes) ? first.accessor : add();
  }
}
