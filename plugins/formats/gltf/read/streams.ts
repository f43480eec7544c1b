// From glTF's semantics to the model's streams.
import {
  arrayLike,
  type Attribute,
  type AttributeName,
  float32Of,
  fullScale,
  type MorphTarget,
} from "../../../../core/mod.ts";
import { keyOf, SEMANTICS } from "../file/tables.ts";
import type { Fields } from "../file/fields.ts";

/** Gaps among UV sets are filled, so the number of a set needs a bound. */
const MAX_SETS = 32;
const COMPONENTS: Record<string, number[]> = {
  POSITION: [3],
  NORMAL: [3],
  TANGENT: [4],
  TEXCOORD: [2],
  COLOR: [3, 4],
  JOINTS: [4],
  WEIGHTS: [4],
};

/** The standard kind of a semantic, and its set. */
function parse(semantic: string): [kind?: string, set?: string] {
  const [, single, kind, set] = /^(?:(POSITION|NORMAL|TANGENT)|(TEXCOORD|COLOR|JOINTS|WEIGHTS)_(0|[1-9]\d*))$/
    .exec(semantic) ?? [];
  return single ? [single, ""] : kind && (kind !== "TEXCOORD" || Number(set) < MAX_SETS) ? [kind, set] : [];
}

const customName = (semantic: string): AttributeName => `custom:${semantic.replace(/^_/, "")}`;

/** The model's name for a stream. Undefined for joints and weights, whose sets are merged. */
export function streamName(semantic: string): AttributeName | undefined {
  const [kind, set] = parse(semantic);
  if (!kind) return customName(semantic);
  const name = keyOf(SEMANTICS, kind);
  return name ? `${name}${set}` as AttributeName : undefined;
}

/** Checks each stream against the positions and names it. `owner` is the primitive's `attributes` object. */
export function nameStreams(owner: Fields, found: Map<string, Attribute>): MorphTarget {
  const position = found.get("POSITION")!;
  const count = position.array.length / position.size;
  const streams: MorphTarget = {};
  let colorSets = 0;
  while (found.has(`COLOR_${colorSets}`)) colorSets++;
  for (const [semantic, attribute] of found) {
    const [kind, set] = parse(semantic);
    const { array, size } = attribute;
    if (kind && !COMPONENTS[kind].includes(size)) {
      owner.fail(semantic, `an accessor of ${COMPONENTS[kind].join(" or ")} components`, `${size}`);
    }
    if (array.length !== count * size) {
      owner.fail(semantic, `an accessor of ${count} vertices`, `${array.length / size}`);
    }
    const name = kind === "COLOR" && Number(set) > colorSets ? customName(semantic) : streamName(semantic);
    if (name) streams[name] = kind === "COLOR" ? asShares(attribute) : attribute;
  }
  // Textures refer to UV sets by number, so a gap repeats the set after it.
  if (Object.keys(streams).some((name) => /^uv[1-9]/.test(name))) {
    for (let set = MAX_SETS - 2; set >= 0; set--) {
      if (streams[`uv${set + 1}`]) streams[`uv${set}`] ??= streams[`uv${set + 1}`];
    }
  }
  return streams;
}

/** Integer colours and weights can only be normalized, though some exporters forget to say so. */
function asShares(attribute: Attribute): Attribute {
  return attribute.normalized || !fullScale(attribute.array) ? attribute : { ...attribute, normalized: true };
}

/** All sets of joints and weights as one pair of streams. */
export function mergeInfluences(found: Map<string, Attribute>): { joints: Attribute; weights: Attribute } | undefined {
  const [joints, weights]: Attribute[][] = [[], []];
  for (let set = 0; found.has(`JOINTS_${set}`) && found.has(`WEIGHTS_${set}`); set++) {
    const { array } = found.get(`JOINTS_${set}`)!;
    const isSmall = array instanceof Uint8Array || array instanceof Uint16Array;
    joints.push({ array: isSmall ? array : Uint32Array.from(array), size: 4 });
    weights.push(asShares(found.get(`WEIGHTS_${set}`)!));
  }
  if (joints.length === 0) return undefined;
  const alike = (sets: Attribute[]): boolean =>
    sets.every(({ array }) => array.constructor === sets[0].array.constructor);
  return {
    joints: interleave(
      alike(joints) ? joints : joints.map(({ array }) => ({ array: Uint32Array.from(array), size: 4 })),
    ),
    weights: interleave(alike(weights) ? weights : weights.map((set) => ({ array: float32Of(set), size: 4 }))),
  };
}

function interleave(sets: Attribute[]): Attribute {
  if (sets.length === 1) return sets[0];
  const size = sets.length * 4;
  const merged = arrayLike(sets[0].array, sets[0].array.length * sets.length);
  sets.forEach(({ array }, set) => {
    for (let at = 0; at < array.length; at++) merged[(at >> 2) * size + set * 4 + (at & 3)] = array[at];
  });
  return { ...sets[0], array: merged, size };
}
