import {
  type Attribute,
  fullScale,
  type Mesh,
  meshesOf,
  type MorphTarget,
  type Primitive,
  primitivesOf,
  remembered,
  type Scene,
  streamsOf,
} from "../../../core/mod.ts";
import { kindOf } from "../_shared/kinds.ts";
import { serialOf } from "../../edits/sharing.ts";
import { acrossRange, asFloats, asNormalized, asUnitVectors, type Encoded, type Range } from "./encode.ts";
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
}

const OUT_OF_RANGE = { normal: "morphed normals outside -1..1", uv: "UVs outside 0..1", color: "colours outside 0..1" };

/** Stores normals, tangents, UVs, colours and their deltas anew, each stream on its own. */
export function downcastStreams(scene: Scene, settings: Settings, findings: Findings): void {
  const rangeOf = settings.packUvs && settings.storage === "integer" ? uvRanges(primitivesOf(scene)) : undefined;
  const known = new Map<string, Encoded | undefined>();
  const downcast = (mesh: Mesh, primitive: Primitive, streams: MorphTarget): MorphTarget => {
    const isDelta = streams !== primitive.attributes;
    const result = { ...streams };
    for (const [name, attribute] of streamsOf(streams)) {
      const kind = kindOf(name);
      if (kind !== "normal" && kind !== "uv" && kind !== "color") continue;
      if (isNarrowEnough(attribute, settings[`${kind}Bits`], settings)) continue;
      const isMorphed = primitive.targets.some((target) => target[name]);
      const range = kind === "uv" && !isDelta ? rangeOf?.(primitive, name) : undefined;
      const key = `${serialOf(attribute)} ${kind} ${isDelta} ${isMorphed} ${serialOf(range)}`;
      const encoded = remembered(known, key, () => encode(attribute, { kind, isDelta, isMorphed, range }, settings));
      if (!encoded) findings.outOfRange(isDelta ? "morph deltas that integers cannot hold" : OUT_OF_RANGE[kind], mesh);
      else if (findings.accepts(kind, mesh, encoded.error / (kind === "normal" ? 2 : 1))) {
        result[name] = encoded.attribute;
      }
    }
    return result;
  };
  for (const mesh of meshesOf(scene)) {
    for (const primitive of primitivesOf(mesh)) {
      const targets = primitive.targets.map((target) => downcast(mesh, primitive, target));
      primitive.attributes = { ...primitive.attributes, ...downcast(mesh, primitive, primitive.attributes) };
      primitive.targets = targets;
    }
  }
}

function isNarrowEnough({ array }: Attribute, bits: number, { storage }: Settings): boolean {
  if (bits === 0) return true;
  if (storage !== "integer") return array.BYTES_PER_ELEMENT <= (storage === "float16" ? 2 : 4);
  return fullScale(array) !== undefined && array.BYTES_PER_ELEMENT <= Math.ceil(bits / 8);
}

function encode(attribute: Attribute, role: Role, settings: Settings): Encoded | undefined {
  const { kind, isDelta, isMorphed, range } = role;
  const bits = settings[`${kind}Bits`];
  if (settings.storage !== "integer") return asFloats(attribute, settings.storage);
  if (range) return acrossRange(attribute, range, bits);
  // A delta of a UV or colour spans -1..1, twice its base's range.
  if (isDelta) return asNormalized(attribute, kind === "normal" ? bits : Math.min(16, bits + 1), true);
  return asNormalized(kind === "normal" && !isMorphed ? asUnitVectors(attribute) : attribute, bits, kind === "normal");
}
