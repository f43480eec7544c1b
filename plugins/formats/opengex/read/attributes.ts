import type { Attribute, AttributeName, Attributes, MorphTarget, NumberArray } from "../../../../core/mod.ts";
import type { OriginalStream } from "../native.ts";
import type { MorphPlan } from "./morphs.ts";
import { resized, type Stream, type Streams } from "./vertex_arrays.ts";

export type Originals = Map<NumberArray, OriginalStream>;

export interface Vertices {
  attributes: Attributes;
  targets: MorphTarget[];
}

/** A mesh's attributes and morph deltas. What rounding would make unrecoverable is entered in `originals`. */
export function makeVertices(streams: Streams, plan: MorphPlan, originals: Originals): Vertices {
  const attributes: MorphTarget = {};
  const targets: MorphTarget[] = plan.targets.map(() => ({}));
  const remainder: MorphTarget = {};
  for (const [name, byMorph] of streams) {
    if (name === "bitangent") continue;
    if (name === "tangent") {
      for (const [morph, stream] of byMorph) byMorph.set(morph, withHandedness(stream, streams));
    }
    const base = lowestOf(byMorph);
    if (byMorph.size === 1 && name.startsWith("color")) attributes[name] = withoutSolidAlpha(base);
    else attributes[name] = { array: base.array, size: base.size };
    if (base.unflipped) originals.set(base.array, { values: base.unflipped });

    const size = name === "tangent" ? 3 : base.size;
    plan.targets.forEach(({ index, base: relativeTo }, at) => {
      const [to, from] = [byMorph.get(index) ?? base, (relativeTo !== undefined && byMorph.get(relativeTo)) || base];
      if (to === from) return;
      const delta = targets[at][name] = difference(to, from, size);
      if (from === base && to.size === base.size) {
        originals.set(delta.array, { values: to.unflipped ?? to.array, base: base.array });
      }
    });
    const isMorphed = name === "position" || (byMorph.size > 1 && (name === "normal" || name === "tangent"));
    if (isMorphed && plan.hasRemainder) remainder[name] = { array: resized(base.array, base.size, 3), size: 3 };
  }
  fillGaps(attributes);
  return { attributes: attributes as Attributes, targets: plan.hasRemainder ? [...targets, remainder] : targets };
}

/** The array of the lowest morph target, which stands in for those that have none. */
function lowestOf(byMorph: Map<number, Stream>): Stream {
  return byMorph.get(byMorph.keys().reduce((lowest, morph) => Math.min(lowest, morph)))!;
}

function difference(to: Stream, from: Stream, size: number): Attribute {
  // A component that one of the two lacks does not change.
  const common = Math.min(to.size, from.size, size);
  const [ends, starts] = [resized(to.array, to.size, common), resized(from.array, from.size, common)];
  const array = starts instanceof Float64Array ? new Float64Array(ends.length) : new Float32Array(ends.length);
  for (let at = 0; at < array.length; at++) array[at] = ends[at] - starts[at];
  return { array: resized(array, common, size), size };
}

/** Unit tangents whose fourth component is the sign of their bitangent. */
function withHandedness(tangents: Stream, streams: Streams): Stream {
  const [normal, bitangent] = (["normal", "bitangent"] as const).map((name) =>
    streams.has(name) ? lowestOf(streams.get(name)!).array : undefined
  );
  const array = resized(tangents.array, tangents.size, 4);
  for (let at = 0, from = 0; at < array.length; at += 4, from += 3) {
    const x = array[at], y = array[at + 1], z = array[at + 2];
    let side = array[at + 3];
    if (tangents.size === 3 && normal && bitangent) {
      side = (y * bitangent[from + 2] - z * bitangent[from + 1]) * normal[from] +
        (z * bitangent[from] - x * bitangent[from + 2]) * normal[from + 1] +
        (x * bitangent[from + 1] - y * bitangent[from]) * normal[from + 2];
    }
    array[at + 3] = side < 0 ? -1 : 1;
    const length = Math.sqrt(x * x + y * y + z * z);
    // One that is a unit vector to within rounding keeps its bits.
    if (length > 0 && Math.abs(length - 1) > 1e-6) { for (let k = 0; k < 3; k++) array[at + k] /= length; }
  }
  return { array, size: 4 };
}

function withoutSolidAlpha({ array, size }: Stream): Attribute {
  let isSolid = size === 4;
  for (let at = 3; isSolid && at < array.length; at += 4) isSolid = array[at] === 1;
  return isSolid ? { array: resized(array, 4, 3), size: 3 } : { array, size };
}

/** The scene counts sets without gaps, and textures name them by number, so a missing set repeats the next. */
function fillGaps(attributes: MorphTarget): void {
  for (const name of Object.keys(attributes) as AttributeName[]) {
    const [, kind, set] = /^(uv|color)(\d+)$/.exec(name) ?? [];
    for (let lower = 0; lower < Number(set); lower++) {
      attributes[`${kind as "uv" | "color"}${lower}`] ??= attributes[name];
    }
  }
}
