import { OBJECT_BYTES } from "../../../../core/internal.ts";
import {
  checkLimit,
  type Clip,
  type Keys,
  type Material,
  type Node,
  type PropertyTrack,
  remembered,
  type Track,
} from "../../../../core/mod.ts";
import type { Fields } from "../file/fields.ts";
import { INTERPOLATIONS, POINTER } from "../file/tables.ts";
import { isObject, type JsonObject, rateAsRead } from "../native.ts";
import { combineKeys } from "../shared/combine_keys.ts";
import type { Accessors } from "./accessors.ts";
import { orderedKeys, timesRise } from "./keys.ts";
import type { Hierarchy } from "./nodes.ts";
import { Pointers, type Route } from "./pointers.ts";
import type { Source } from "./source.ts";
import type { Textures } from "./textures.ts";
import { Switches } from "./visibility.ts";

/** What `Clip.tracks` moves. All else is for `Clip.propertyTracks`. */
const MOTION = /^(translation|rotation|scale|weights|yfov|uv\w+)$/;

/** The channels that move one property of one object, by their place in its formula. */
interface Moved {
  route: Route;
  channel: Fields;
  operands: Map<number, Keys>;
}

/** Turns animations into clips. */
export class Animations {
  readonly #rising = new Map<Keys["times"], boolean>();
  readonly #pointers: Pointers;
  readonly #switches: Switches;
  #keysToCombine = 0;

  constructor(
    private readonly source: Source,
    private readonly accessors: Accessors,
    private readonly hierarchy: Hierarchy,
    materials: Material[],
    textures: Textures,
  ) {
    this.#pointers = new Pointers(source.root, hierarchy, materials, textures);
    this.#switches = new Switches(source, hierarchy);
  }

  /** All channels are counted against the limits before any track is made. */
  read(animations: Fields[]): Clip[] {
    const clips = animations.map((): Clip => ({ name: "", duration: 0, tracks: [] }));
    const channels = animations.map((fields, at) => this.#channels(fields, clips[at]));
    return clips.map((clip, at) => {
      this.#addTracks(clip, channels[at]);
      return this.#withFrameRate(this.source.annotations.apply(clip, animations[at]));
    });
  }

  #addTracks(clip: Clip, all: Moved[]): void {
    const others: PropertyTrack[] = [];
    const switches = new Map<Node, Keys>();
    for (const moved of all) {
      const [keys, { property }] = [this.#keysOf(moved), moved.route];
      clip.duration = Math.max(clip.duration, keys.times.at(-1)!);
      for (const target of this.#targetsOf(moved.route)) {
        const track = this.source.locate({ ...keys, target, property }, moved.channel);
        if (property === "visible") switches.set(target as Node, { ...keys, interpolation: "step" });
        else if (MOTION.test(property)) clip.tracks.push(track as Track);
        else others.push(track as PropertyTrack);
      }
    }
    const propertyTracks = others.concat(this.#switches.tracksOf(switches));
    if (propertyTracks.length) clip.propertyTracks = propertyTracks;
  }

  #keysOf({ route: { property, share }, operands }: Moved): Keys {
    const ordered = (at: number): Keys | undefined => {
      const keys = operands.get(at);
      return keys && !this.#rising.get(keys.times) ? orderedKeys(keys, property) : keys;
    };
    if (!share) return ordered(0)!;
    const values = Array.from({ length: share.operands }, (_, at) => ordered(at) ?? share.atRest(at));
    return combineKeys(values, share.formula, this.source.context.limits);
  }

  /** The rate stays in the extras too, unless it was this writer that put it there. */
  #withFrameRate(clip: Clip): Clip {
    const { frameRate, ...others } = isObject(clip.extras) ? clip.extras : {} as JsonObject;
    if (typeof frameRate !== "number" || !(frameRate > 0 && frameRate < Infinity)) return clip;
    clip.frameRate = frameRate;
    if (!this.source.root.requiredObject("asset").string("generator")?.startsWith("meshkiln")) {
      rateAsRead.set(clip, frameRate);
      return clip;
    }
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
      const routes = this.#pointers.routesOf(pointer);
      source.annotations.discard(channel);
      clip.duration = Math.max(clip.duration, this.accessors.floats(sampler, "input", 1).at(-1) ?? 0);
      if (routes.length === 0) {
        if (this.hierarchy.dissolved.has(Number(/^\/nodes\/(\d+)/.exec(pointer)?.[1]))) continue;
        const what = /^[\w/]{1,120}$/.test(pointer) ? pointer.replace(/\/\d+\b/g, "/N") : "an unknown target";
        source.warn("lost-animation", `dropped # for ${what}, which will stay at rest`, "channel", channel.pointer);
        continue;
      }
      const keys = this.#keys(sampler, routes[0]);
      for (const route of keys ? routes : []) {
        const moved = remembered(remembered(byProperty, route.property, () => new Map()), route.target, () => {
          return all[all.push({ route, channel, operands: new Map() }) - 1];
        });
        const place = route.share?.operand ?? 0;
        if (moved.operands.has(place) || moved.route.share?.formula !== route.share?.formula) {
          source.warn("lost-animation", "dropped # with the target of an earlier one", "channel", channel.pointer);
          continue;
        }
        source.spendOnReuse(keys!.values, channel);
        moved.operands.set(place, keys!);
      }
    }
    for (const moved of all) this.#count(moved);
    return all;
  }

  /** Counts what a property's channels will be made into. */
  #count({ route, channel, operands }: Moved): void {
    const { source } = this;
    const longest = operands.values().reduce((most, { times }) => Math.max(most, times.length), 0);
    this.#keysToCombine += longest * (route.share?.operands ?? 0);
    checkLimit(source.context.limits, "keys", this.#keysToCombine, `keys to combine, up to ${channel.pointer}`);
    const isSwitch = route.property === "visible";
    const tracks = isSwitch ? this.#switches.reachOf(route.target as Node) : this.#targetsOf(route).length;
    const numbers = longest * (route.share?.operands ?? route.width ?? 1);
    source.spend("decompressedBytes", Math.max(0, tracks - 1) * (OBJECT_BYTES + numbers * 4), channel);
  }

  /** The weights of an instanced node are those of each instance. */
  #targetsOf({ target, property }: Route): object[] {
    return property === "weights" && this.hierarchy.instances.get(target as Node) || [target];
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
    this.source.spend("decompressedBytes", times.byteLength * 2 + values.byteLength, sampler);
    this.source.warn(
      "mended-values",
      "put the repeated, negative or unordered times of # right",
      "track",
      sampler.pointer,
    );
    return keys;
  }
}
