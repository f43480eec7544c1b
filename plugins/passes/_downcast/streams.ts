import {
  type Attribute,
  type AttributeName,
  fullScale,
  type Mesh,
  type MorphTarget,
  type Primitive,
  primitivesOf,
  remembered,
  type Scene,
  streamsOf,
} from "../../../core/mod.ts";
import { kindOf } from "../_shared/kinds.ts";
import { roundedTo } from "../_shared/rounding.ts";
import { colorTolerance, uvTolerances } from "../../edits/tolerance/appearance.ts";
import { MAX_ERROR } from "../../edits/tolerance/shares.ts";
import { serialOf } from "../../edits/sharing.ts";
import { acrossRange, asFloats, asNormalized, asUnitVectors, type Encoded, MOST_BITS, type Range } from "./encode.ts";
import type { Findings, Settings } from "./findings.ts";
import { uvRanges } from "./uv_ranges.ts";

type StreamKind = "normal" | "uv" | "color";

/** What a stream is, besides its numbers. */
interface Role {
  kind: StreamKind;
  isDelta: boolean;
  /** Whether deltas are added to it, so that its length matters. */
  isMorphed: boolean;
  /** The range that UVs are packed across. */
  range?: Range;
  /** What its error is measured against. */
  yardstick: number;
}

/** Undefined when its values lie outside the range of integers. */
type Outcome = (Encoded & { bits: number }) | undefined;

const OUT_OF_RANGE = { normal: "morphed normals outside -1..1", uv: "UVs outside 0..1", color: "colours outside 0..1" };

/** Stores normals, tangents, UVs, colours and their deltas anew, each stream on its own. */
export function downcastStreams(scene: Scene, meshes: Mesh[], settings: Settings, findings: Findings): void {
  const primitives = meshes.flatMap((mesh) => primitivesOf(mesh));
  const rangeOf = settings.packUvs && settings.storage === "integer" ? uvRanges(primitives) : undefined;
  const yardstickOf = yardsticksFor(scene, primitives);
  const known = new Map<string, Outcome>(), floats = new Map<string, Attribute>();
  const downcast = (mesh: Mesh, primitive: Primitive, streams: MorphTarget): MorphTarget => {
    const isDelta = streams !== primitive.attributes;
    const result = { ...streams };
    for (const [name, attribute] of streamsOf(streams)) {
      const kind = kindOf(name);
      if (kind !== "normal" && kind !== "uv" && kind !== "color") continue;
      const asked = settings[`${kind}Bits`];
      if (isNarrowEnough(attribute, asked, settings)) continue;
      const isMorphed = primitive.targets.some((target) => target[name]);
      const range = kind === "uv" && !isDelta ? rangeOf?.(primitive, name) : undefined;
      const role = { kind, isDelta, isMorphed, range, yardstick: yardstickOf(primitive, name) };
      const key = `${serialOf(attribute)} ${kind} ${isDelta} ${isMorphed} ${serialOf(range)} ${role.yardstick}`;
      const encoded = remembered(known, key, () => encodeWithinError(attribute, role, settings));
      if (!encoded) findings.outOfRange(isDelta ? "morph deltas that integers cannot hold" : OUT_OF_RANGE[kind], mesh);
      if (encoded && findings.accepts(kind, mesh, encoded.error / role.yardstick)) {
        result[name] = encoded.attribute;
        if (encoded.bits > asked) findings.raised(kind, mesh, encoded.bits);
      } else if (settings.adapts) result[name] = remembered(floats, key, () => rounded(attribute, role, settings));
    }
    return result;
  };
  for (const mesh of meshes) {
    for (const primitive of primitivesOf(mesh)) {
      const targets = primitive.targets.map((target) => downcast(mesh, primitive, target));
      primitive.attributes = { ...primitive.attributes, ...downcast(mesh, primitive, primitive.attributes) };
      primitive.targets = targets;
    }
  }
}

/** UVs that several primitives share get the shortest of their yardsticks, so that they stay shared. */
function yardsticksFor(scene: Scene, primitives: Primitive[]): (primitive: Primitive, name: AttributeName) => number {
  const ofUvs = uvTolerances(scene, 1), known = new Map<Attribute, number>();
  for (const primitive of primitives) {
    for (const [name, uvs] of streamsOf(primitive.attributes)) {
      if (kindOf(name) === "uv") known.set(uvs, Math.min(known.get(uvs) ?? 1, ofUvs(primitive, name)));
    }
  }
  return ({ attributes }, name) => {
    const base = attributes[name];
    if (kindOf(name) === "normal") return 2;
    return base ? remembered(known, base, () => colorTolerance(base) / MAX_ERROR) : 1;
  };
}

/** With the bits asked for, or else with as many more as the error needs. */
function encodeWithinError(attribute: Attribute, role: Role, settings: Settings): Outcome {
  const { kind, range, yardstick } = role, allowed = settings.maxError * yardstick;
  const encodeWith = (bits: number): Outcome => {
    const encoded = encode(attribute, role, bits, settings);
    return encoded && { ...encoded, bits };
  };
  const asked = settings[`${kind}Bits`];
  if (settings.storage !== "integer") return encodeWith(asked);
  // All that share a range must get the same bits, whatever their values.
  const first = range ? undefined : encodeWith(asked);
  if (!range && !(first && first.error > allowed)) return first;
  const span = range ? Math.max(...range.high.map((high, at) => high - range.low[at])) : kind === "normal" ? 2 : 1;
  let bits = asked;
  // Fewer bits are spread over 16, which rounds once more.
  while (bits < MOST_BITS && span / (2 ** (bits + 1) - 4) + span / 2 ** (MOST_BITS + 1) > allowed) bits++;
  return encodeWith(bits);
}

/** UVs and normal deltas as floats with the precision that integers would have had, or as much more as they need. */
function rounded(attribute: Attribute, { kind, isDelta, yardstick }: Role, settings: Settings): Attribute {
  if ((kind !== "uv" && !(kind === "normal" && isDelta)) || fullScale(attribute.array) || attribute.scale) {
    return attribute;
  }
  const step = (kind === "normal" ? 2 : 1) / 2 ** settings[`${kind}Bits`];
  return { ...attribute, array: roundedTo(attribute.array, Math.min(step, 2 * settings.maxError * yardstick)) };
}

function isNarrowEnough({ array }: Attribute, bits: number, { storage }: Settings): boolean {
  if (bits === 0) return true;
  if (storage !== "integer") return array.BYTES_PER_ELEMENT <= (storage === "float16" ? 2 : 4);
  return fullScale(array) !== undefined && array.BYTES_PER_ELEMENT <= Math.ceil(bits / 8);
}

function encode(attribute: Attribute, role: Role, bits: number, settings: Settings): Encoded | undefined {
  const { kind, isDelta, isMorphed, range } = role;
  if (settings.storage !== "integer") return asFloats(attribute, settings.storage);
  if (range) return acrossRange(attribute, range, bits);
  // A delta of a UV or colour spans -1..1, twice its base's range.
  if (isDelta) return asNormalized(attribute, kind === "normal" ? bits : Math.min(MOST_BITS, bits + 1), true);
  return asNormalized(kind === "normal" && !isMorphed ? asUnitVectors(attribute) : attribute, bits, kind === "normal");
}
