import {
  type Clip,
  decompose,
  type Keys,
  type Node,
  remembered,
  type Track,
  type TrackTarget,
} from "../../../../core/mod.ts";
import { INTERPOLATIONS, UV_PROPERTIES } from "../file/tables.ts";
import type { Accessors } from "./accessors.ts";
import type { Fields } from "../file/fields.ts";
import { orderedKeys, timesRise } from "./keys.ts";
import { OBJECT_BYTES } from "./meshes.ts";
import type { Hierarchy } from "./nodes.ts";
import type { Source } from "./source.ts";
import type { Textures } from "./textures.ts";

const POINTER = "KHR_animation_pointer";
const WIDTHS = { translation: 3, rotation: 4, scale: 3, yfov: 1, uvOffset: 2, uvRotation: 1, uvScale: 2 };

/** Turns animations into clips. */
export class Animations {
  readonly #rising = new Map<Keys["times"], boolean>();

  constructor(
    private readonly source: Source,
    private readonly accessors: Accessors,
    private readonly hierarchy: Hierarchy,
    private readonly textures: Textures,
  ) {}

  read(fields: Fields): Clip {
    const { source } = this;
    const samplers = fields.objects("samplers");
    const clip: Clip = { name: "", duration: 0, tracks: [] };
    const moved = new Map<string, Set<unknown>>();
    for (const sampler of samplers) source.annotations.discard(sampler);
    for (const channel of fields.objects("channels")) {
      const sampler = channel.requiredReference("sampler", samplers);
      const targets = this.#targets(channel.requiredObject("target"));
      source.annotations.discard(channel);
      clip.duration = Math.max(clip.duration, this.accessors.floats(sampler, "input", 1).at(-1) ?? 0);
      if (targets.length === 0) {
        source.warn("lost-animation", "dropped # moving nothing that the model has", "channel", channel.pointer);
        continue;
      }
      const keys = this.#keys(sampler, targets[0]);
      source.spend("decompressedBytes", (targets.length - 1) * OBJECT_BYTES, channel);
      for (const target of keys ? targets : []) {
        const taken = remembered(moved, target.property, () => new Set());
        if (taken.has(target.target)) {
          source.warn("lost-animation", "dropped # with the target of an earlier one", "channel", channel.pointer);
          continue;
        }
        taken.add(target.target);
        source.spendOnReuse(keys!.values, channel);
        clip.tracks.push({ ...keys!, ...target });
        clip.duration = Math.max(clip.duration, keys!.times.at(-1)!);
      }
    }
    return source.annotations.apply(clip, fields);
  }

  #targets(fields: Fields): TrackTarget[] {
    const { nodes, cameras } = this.hierarchy;
    this.source.annotations.discard(fields, [POINTER]);
    const pointer = fields.extension(POINTER)?.string("pointer");
    if (pointer === undefined) return this.#nodeTargets(fields.reference("node", nodes), fields.string("path"));
    const [, node, path] = /^\/nodes\/(\d+)\/(\w+)$/.exec(pointer) ?? [];
    if (node) return this.#nodeTargets(nodes[Number(node)], path);
    const camera = cameras[Number(/^\/cameras\/(\d+)\/perspective\/yfov$/.exec(pointer)?.[1])];
    if (camera) return [{ target: camera, property: "yfov" }];
    const [reference, field] = pointer.split("/extensions/KHR_texture_transform/");
    const property = (Object.keys(UV_PROPERTIES) as (keyof typeof UV_PROPERTIES)[])
      .find((name) => UV_PROPERTIES[name] === field);
    if (!property) return [];
    return (this.textures.byPointer.get(reference) ?? []).map((target) => {
      target.transform ??= { offset: [0, 0], rotation: 0, scale: [1, 1] };
      return { target, property };
    });
  }

  #nodeTargets(node: Node | undefined, property: string | undefined): TrackTarget[] {
    if (node && property === "weights") {
      const drawers = this.hierarchy.instances.get(node) ?? [node];
      return drawers.filter(({ mesh }) => mesh?.morphNames.length).map((target) => ({ target, property }));
    }
    if (!node || (property !== "translation" && property !== "rotation" && property !== "scale")) return [];
    // glTF forbids a matrix on an animated node, but engines take it apart.
    if (node.matrix) Object.assign(node, decompose(node.matrix));
    delete node.matrix;
    return [{ target: node, property }];
  }

  #keys(sampler: Fields, { target, property }: TrackTarget): Keys | undefined {
    const interpolation = sampler.choice("interpolation", INTERPOLATIONS, "LINEAR");
    const times = this.accessors.floats(sampler, "input", 1);
    const values = this.accessors.floats(sampler, "output");
    const width = property === "weights"
      ? target.mesh!.morphNames.length
      : WIDTHS[property as Exclude<Track["property"], "weights">];
    const needed = times.length * width * (interpolation === "cubic" ? 3 : 1);
    if (values.length !== needed) {
      sampler.fail("output", `${needed} numbers for ${times.length} keys`, `${values.length}`);
    }
    if (times.length === 0) return undefined;
    const keys = { interpolation, times, values };
    if (remembered(this.#rising, times, () => timesRise(times))) return keys;
    this.source.spend("decompressedBytes", times.byteLength + values.byteLength, sampler);
    this.source.warn(
      "mended-values",
      "put the repeated, negative or unordered times of # right",
      "track",
      sampler.pointer,
    );
    return orderedKeys(keys, property);
  }
}
