import { bytesEqual, bytesOf } from "../../../../core/io/mod.ts";
import { type Clip, type Keys, type Node, quote, remembered, type Track, widthOf } from "../../../../core/mod.ts";
import type { AnimationSampler, Channel } from "../file/document.ts";
import { INTERPOLATIONS, keyOf, UV_PROPERTIES } from "../file/tables.ts";
import type { Accessors } from "./accessors.ts";
import { type Builder, unless } from "./builder.ts";
import { keyValues, restingTrack, risingTimes, tracksToFullLength, withoutLoneSpline } from "./keys.ts";
import type { Materials } from "./materials.ts";
import type { Filters } from "./meshopt.ts";
import type { Nodes } from "./nodes.ts";

/** Writes clips. Tracks with equal times or values share an accessor, which keeps the JSON of a large rig short. */
export class Animations {
  readonly #byContent = new Map<string, { bytes: Uint8Array; accessor: number }>();

  constructor(
    private readonly builder: Builder,
    private readonly accessors: Accessors,
    private readonly nodes: Nodes,
    private readonly materials: Materials,
    private readonly filters?: Filters,
  ) {}

  /** `anyNode` carries the clip if it has no track. */
  write(clip: Clip, anyNode: Node): void {
    const held = clip.tracks.filter((track) => this.#canHold(track));
    const channels: Channel[] = [];
    const samplers: AnimationSampler[] = [];
    const known = new Map<string, number>();
    for (const track of tracksToFullLength(clip, held.length ? held : [restingTrack(anyNode)])) {
      const json = this.#sampler(withoutLoneSpline(track));
      const sampler = remembered(
        known,
        `${json.input} ${json.output} ${json.interpolation}`,
        () => samplers.push(json) - 1,
      );
      for (const target of this.#targets(track)) channels.push({ sampler, target });
    }
    this.builder.lists.animations.push(this.builder.describe({ channels, samplers }, clip));
  }

  #canHold(track: Track): boolean {
    if (track.property === "yfov" && track.target.projection !== "perspective") {
      const camera = quote(track.target.name);
      this.builder.context.warn("lost-animation", `dropped the angle track of the orthographic camera ${camera}`);
      return false;
    }
    // The metallic texture shares its reference with the roughness texture, whose tracks speak for both.
    return !(track.property in UV_PROPERTIES) || this.#targets(track).length > 0;
  }

  #targets(track: Track): Channel["target"][] {
    const pointTo = (pointer: string): Channel["target"] => {
      const target = { path: "pointer" };
      this.builder.extend(target as Channel["target"], "KHR_animation_pointer", { pointer });
      return target;
    };
    switch (track.property) {
      case "yfov":
        return [pointTo(`/cameras/${this.nodes.cameras.get(track.target)}/perspective/yfov`)];
      case "uvOffset":
      case "uvRotation":
      case "uvScale": {
        const field = `extensions/KHR_texture_transform/${UV_PROPERTIES[track.property]}`;
        return (this.materials.pointers.get(track.target) ?? []).map((reference) => pointTo(`${reference}/${field}`));
      }
      default:
        return [{ node: this.nodes.indices.get(track.target), path: track.property }];
    }
  }

  #sampler(track: Track): AnimationSampler {
    const interpolation = unless("LINEAR", keyOf(INTERPOLATIONS, track.interpolation)!);
    return { input: this.#input(track.times), output: this.#output(track), interpolation };
  }

  #input(times: Keys["times"]): number {
    return this.accessors.share(times, "times", () => {
      const array = risingTimes(times);
      const add = (): number => this.accessors.add({ array, size: 1 }, { usage: "data", kind: "times", bounds: true });
      return this.#distinct(array, "times", add);
    });
  }

  #output(track: Track): number {
    const { property, interpolation } = track;
    const purpose = `${property} ${interpolation === "cubic"}`;
    return this.accessors.share(track.values, purpose, () => {
      const elements = { array: keyValues(track), size: property === "weights" ? 1 : widthOf(track) };
      const rounded = this.filters?.keys(elements.array, track);
      const placement = { usage: "data", kind: property, filtered: rounded?.filtered } as const;
      const stored = rounded?.filtered?.bytes ?? rounded?.elements.array ?? elements.array;
      return this.#distinct(stored, purpose, () => this.accessors.add(rounded?.elements ?? elements, placement));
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
