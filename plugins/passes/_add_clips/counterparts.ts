// Tracks that go across as they are, since what they move has no space to restate.
import { spend } from "../../../core/internal.ts";
import {
  type Keys,
  type Limits,
  materialsOf,
  type Node,
  type PropertyTrack,
  remembered,
  type Scene,
  texturesOf,
  type Track,
  widthOf,
} from "../../../core/mod.ts";

type WeightsTrack = Keys & { target: Node };

/** The target's object for each of the source's that a track can move. Materials go by name, and textures by slot. */
export class Counterparts {
  /** The names of what moves in the source, and the target lacks. */
  readonly missing = new Set<string>();
  readonly #objects: Map<object, object>;
  readonly #morphPlaces = new Map<Node, number[]>();

  constructor(source: Scene, target: Scene, pairs: Map<Node, Node>, private readonly limits: Limits) {
    this.#objects = new Map(pairs);
    // Nodes may share a camera or a light on one side only, and a clip has one track for each.
    const taken = new Set<object>();
    const pair = (from: object | undefined, to: object | undefined): void => {
      if (!from || !to || this.has(from) || taken.has(to)) return;
      this.#objects.set(from, to);
      taken.add(to);
    };
    for (const [from, to] of pairs) for (const field of ["camera", "light"] as const) pair(from[field], to[field]);
    const materials = Map.groupBy(materialsOf(target), ({ name }) => name);
    for (const material of materialsOf(source)) {
      const twin = material.name ? materials.get(material.name)?.shift() : undefined;
      pair(material, twin);
      for (const [slot, texture] of texturesOf(material)) pair(texture, twin?.textures[slot]);
    }
  }

  has(item: object): boolean {
    return this.#objects.has(item);
  }

  /** The track for the target, if that has what it moves. */
  carry<Kind extends Track | PropertyTrack>(track: Kind): Kind | undefined {
    const target = this.#objects.get(track.target);
    if (!target || track.property !== "weights") return target && { ...track, target };
    const values = this.#weightsFor(track as WeightsTrack, target as Node);
    return values && { ...track, target, values };
  }

  /** A morph target that the source lacks stays at rest. */
  #weightsFor(track: WeightsTrack, to: Node): Float32Array | undefined {
    const { target: from, values } = track;
    const places = remembered(this.#morphPlaces, from, () => morphPlaces(from, to));
    const [width, isCubic, carried] = [widthOf(track), track.interpolation === "cubic", new Set(places)];
    const slots = values.length / width;
    const restOf = ({ weights }: Node, morph: number, slot: number): number =>
      isCubic && slot % 3 !== 1 ? 0 : weights?.[morph] ?? 0;
    spend(this.limits, "decompressedBytes", slots * (width + places.length) * 4, "bytes of the added clips");
    for (const [morph, name] of from.mesh!.morphNames.entries()) {
      for (let slot = carried.has(morph) ? slots : 0; slot < slots; slot++) {
        if (Math.abs(values[slot * width + morph] - restOf(from, morph, slot)) < 1e-6) continue;
        this.missing.add(name || `morph target ${morph} of ${from.name}`);
        break;
      }
    }
    if (places.length === 0) return undefined;
    return new Float32Array(slots * places.length).map((_, at) => {
      const [slot, morph] = [Math.floor(at / places.length), at % places.length];
      return places[morph] >= 0 ? values[slot * width + places[morph]] : restOf(to, morph, slot);
    });
  }
}

/** For each morph target of `to`, its number in `from`, or -1. They go by name, or by number where either has none. */
function morphPlaces(from: Node, to: Node): number[] {
  const theirs = from.mesh!.morphNames;
  const numbers = Map.groupBy(theirs.keys(), (at) => theirs[at]);
  return (to.mesh?.morphNames ?? []).map((name, at) =>
    (name ? numbers.get(name)?.shift() : undefined) ?? (at < theirs.length && !(name && theirs[at]) ? at : -1)
  );
}
