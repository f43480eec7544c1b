import { type Clip, type Keys, type Node, type PropertyTrack, remembered, type Track } from "../../../../core/mod.ts";
import type { Fields } from "../file/fields.ts";
import { INTERPOLATIONS, POINTER } from "../file/tables.ts";
import { isObject, type JsonObject } from "../native.ts";
import { combineKeys } from "../shared/combine_keys.ts";
import type { Accessors } from "./accessors.ts";
import { orderedKeys, timesRise } from "./keys.ts";
import { OBJECT_BYTES } from "./meshes.ts";
import type { Hierarchy } from "./nodes.ts";
import type { Pointers, Route } from "./pointers.ts";
import type { Source } from "./source.ts";
import { visibilityTracks } from "./visibility.ts";

/** What `Clip.tracks` moves. All else is for `Clip.propertyTracks`. */
const MOTION = /^(translation|rotation|scale|weights|yfov|uv\w+)$/;

/** The channels that move one property of one object, by their place in its formula. */
interface Moved {
  route: Route;
  channel: Fields;
  operands: Keys[];
}

/** Turns animations into clips. */
export class Animations {
  readonly #rising = new Map<Keys["times"], boolean>();

  constructor(
    private readonly source: Source,
    private readonly accessors: Accessors,
    private readonly hierarchy: Hierarchy,
    private readonly pointers: Pointers,
  ) {}

  read(fields: Fields): Clip {
    const { source, hierarchy } = this;
    const clip: Clip = { name: "", duration: 0, tracks: [] };
    const others: PropertyTrack[] = [];
    const switches = new Map<object, Keys>();
    for (const { route: { target, property, share }, channel, operands } of this.#channels(fields, clip)) {
      const keys = share
        ? combineKeys(share.atRest.map((value, at) => operands[at] ?? value), share.formula, source.context.limits)
        : operands[0];
      if (share) source.spend("decompressedBytes", keys.values.byteLength, channel);
      const track = source.locate({ ...keys, target, property }, channel);
      clip.duration = Math.max(clip.duration, keys.times.at(-1)!);
      if (property === "visible") switches.set(target, { ...keys, interpolation: "step" });
      else if (MOTION.test(property)) clip.tracks.push(track as Track);
      else others.push(track as PropertyTrack);
    }
    const roots = switches.size ? [...new Set<Node>(hierarchy.tops.values())] : [];
    const propertyTracks = others.concat(visibilityTracks(source, fields, roots, hierarchy.hidden, switches));
    if (propertyTracks.length) clip.propertyTracks = propertyTracks;
    return this.#withFrameRate(source.annotations.apply(clip, fields));
  }

  /** The rate stays in the extras too, unless it was this writer that put it there. */
  #withFrameRate(clip: Clip): Clip {
    const { frameRate, ...others } = isObject(clip.extras) ? clip.extras : {} as JsonObject;
    if (typeof frameRate !== "number" || !(frameRate > 0 && frameRate < Infinity)) return clip;
    clip.frameRate = frameRate;
    if (!this.source.root.requiredObject("asset").string("generator")?.startsWith("meshkiln")) return clip;
    if (Object.keys(others).length) clip.extras = others;
    else delete clip.extras;
    return clip;
  }

  /** Gathers the channels, and makes the clip as long as the longest, kept or not. */
  #channels(fields: Fields, clip: Clip): Moved[] {
    const { source } = this;
    const samplers = fields.objects("samplers");
    const all: Moved[] = [];
    const byProperty = new Map<string, Map<object, Moved>>();
    for (const sampler of samplers) source.annotations.discard(sampler);
    for (const channel of fields.objects("channels")) {
      const sampler = channel.requiredReference("sampler", samplers);
      const pointer = this.#pointerOf(channel.requiredObject("target"));
      const routes = this.pointers.routesOf(pointer);
      source.annotations.discard(channel);
      clip.duration = Math.max(clip.duration, this.accessors.floats(sampler, "input", 1).at(-1) ?? 0);
      if (routes.length === 0) {
        if (this.hierarchy.dissolved.has(Number(/^\/nodes\/(\d+)/.exec(pointer)?.[1]))) continue;
        const what = /^[\w/]{1,120}$/.test(pointer) ? pointer.replace(/\/\d+\b/g, "/N") : "an unknown target";
        source.warn("lost-animation", `dropped # for ${what}, which will stay at rest`, "channel", channel.pointer);
        continue;
      }
      const keys = this.#keys(sampler, routes[0]);
      source.spend("decompressedBytes", (routes.length - 1) * OBJECT_BYTES, channel);
      for (const route of keys ? routes : []) {
        const moved = remembered(remembered(byProperty, route.property, () => new Map()), route.target, () => {
          return all[all.push({ route, channel, operands: [] }) - 1];
        });
        const place = route.share?.operand ?? 0;
        if (moved.operands[place] || moved.route.share?.formula !== route.share?.formula) {
          source.warn("lost-animation", "dropped # with the target of an earlier one", "channel", channel.pointer);
          continue;
        }
        source.spendOnReuse(keys!.values, channel);
        moved.operands[place] = keys!;
      }
    }
    return all;
  }

  #pointerOf(target: Fields): string {
    this.source.annotations.discard(target, [POINTER]);
    const pointer = target.extension(POINTER)?.string("pointer");
    if (pointer !== undefined || !target.reference("node", this.hierarchy.entries)) return pointer ?? "";
    return `/nodes/${target.count("node")}/${target.string("path")}`;
  }

  #keys(sampler: Fields, route: Route): Keys | undefined {
    const interpolation = sampler.choice("interpolation", INTERPOLATIONS, "LINEAR");
    const times = this.accessors.floats(sampler, "input", 1);
    const values = this.accessors.floats(sampler, "output");
    const { property, width = this.accessors.attribute(sampler, "output").size } = route;
    const needed = times.length * width * (interpolation === "cubic" ? 3 : 1);
    if (values.length !== needed) {
      sampler.fail("output", `${needed} numbers for ${times.length} keys`, `${values.length}`);
    }
    if (property === "visible" && interpolation === "cubic") sampler.fail("interpolation", "STEP for visibility");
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
