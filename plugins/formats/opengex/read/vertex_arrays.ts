import { flipV } from "../../../../core/internal.ts";
import { type Attribute, type AttributeName, quote, remembered } from "../../../../core/mod.ts";
import { turnVectors } from "../shared/axes.ts";
import type { CustomStructure } from "../file/mod.ts";
import { childrenOf } from "../shared/tree.ts";
import { LATER_VECTORS } from "../shared/vocabulary.ts";
import { convertColors } from "./metrics.ts";
import type { Reading } from "./reading.ts";
import type { FloatData } from "./source.ts";

export type StreamName = AttributeName | "bitangent";

/** A vertex array in the scene's units and axes. */
export interface Stream extends Attribute {
  array: FloatData["values"];
  /** For UVs, the values before their origin was moved. */
  unflipped?: FloatData["values"];
}

/** Each attribute's arrays, by morph target. */
export type Streams = Map<StreamName, Map<number, Stream>>;

const SINGLE: readonly string[] = ["position", "normal", "tangent", "bitangent"];
const MOST_SETS = 64;

/** A mesh's vertex arrays, all of one length. Undefined if it has no positions, and so nothing to draw. */
export function readStreams(mesh: CustomStructure, meshName: string, reading: Reading): Streams | undefined {
  const { source, context } = reading;
  const arrays = nameArrays(mesh, reading);
  const positions = arrays.find(({ name }) => name === "position")?.data;
  if (!positions?.size) {
    if (arrays.length) {
      context.warn("lost-mesh", `the mesh ${quote(meshName)} has no positions in subarrays, and draws nothing`);
    }
    return undefined;
  }
  const count = positions.values.length / positions.size;
  source.spend("vertices", count, mesh);
  const streams: Streams = new Map();
  for (const { name, morph, data, structure } of arrays) {
    const found = data.values.length / (data.size ?? 1);
    if (found !== count) {
      source.refuseDecimalCommas(data);
      if (data.size) {
        throw source.error(structure, `holds ${found} vertices, but the positions of its mesh are ${count}`);
      }
      context.warn(
        "lost-attribute",
        `skipped the flat array ${quote(name)}, which has ${found} values for ${count} vertices`,
      );
      continue;
    }
    if (
      name.startsWith("uv") && data.size! > 2 && data.values.some((value, at) => at % data.size! > 1 && value !== 0)
    ) {
      context.warn(
        "lost-uv",
        `the mesh ${quote(meshName)} has a third component in its texture coordinates; kept U and V`,
      );
    }
    remembered(streams, name, () => new Map()).set(morph, convert(name, data, reading));
  }
  if (streams.has("bitangent") && !streams.has("tangent")) {
    context.warn(
      "lost-tangent",
      `the mesh ${quote(meshName)} has bitangents but no tangents; viewers will derive both`,
    );
  }
  return streams;
}

interface NamedArray {
  name: StreamName;
  morph: number;
  data: FloatData;
  structure: CustomStructure;
}

function nameArrays(mesh: CustomStructure, { source }: Reading): NamedArray[] {
  /** For an attrib, set and morph target that is taken, the next set to try. A repeat is the next set. */
  const taken = new Map<string, { next: number }>();
  return childrenOf(mesh, "VertexArray").flatMap((structure) => {
    const data = source.floatData(structure);
    if (data.values.length === 0) return [];
    const [, attrib, bracketed] = /^(.*?)(?:\[(\d{1,9})\])?$/s.exec(source.word(structure, "attrib"))!;
    const morph = source.unsigned(structure, "morph") ?? 0;
    let set = Math.min(source.unsigned(structure, "index") ?? Number(bracketed ?? 0), 2 ** 32);
    const keyOf = (): string => `${morph} ${set} ${attrib}`;
    const first = taken.get(keyOf());
    for (let entry = first; entry; entry = taken.get(keyOf())) set = entry.next;
    taken.set(keyOf(), { next: set + 1 });
    if (first) first.next = set + 1;
    return { name: streamName(attrib, set), morph, data, structure };
  });
}

function streamName(attrib: string, set: number): StreamName {
  if (set === 0 && SINGLE.includes(attrib)) return attrib as StreamName;
  if (set < MOST_SETS && attrib === "texcoord") return `uv${set}`;
  if (set < MOST_SETS && attrib === "color") return `color${set}`;
  return `custom:${attrib}${set ? `[${set}]` : ""}`;
}

/** Works in place where it can: the parser's arrays belong to nobody else yet. */
function convert(name: StreamName, { values, size = 1 }: FloatData, { metrics }: Reading): Stream {
  const kind = LATER_VECTORS.exec(name)?.[1] ?? name;
  if (kind.startsWith("custom:")) return { array: values, size };
  const isUv = name.startsWith("uv");
  const isColor = name.startsWith("color");
  const factor = kind === "position" ? metrics.distance : 1;
  const wanted = isUv ? 2 : size >= 4 && (isColor || kind === "tangent") ? 4 : 3;
  const isRounded = isUv || factor !== 1 || (isColor && metrics.colorMatrix);
  const array = resized(values instanceof Float16Array && isRounded ? new Float32Array(values) : values, size, wanted);
  if (isUv) {
    const flipped = array.slice();
    flipV(flipped);
    return { array: flipped, size: 2, unflipped: array };
  }
  if (isColor) convertColors(array, wanted, metrics);
  else turnVectors(array, wanted, metrics.turn);
  for (let at = 0; factor !== 1 && at < array.length; at++) array[at] *= factor;
  return { array, size: wanted };
}

/** Drops components, or adds zeros. */
export function resized<Values extends FloatData["values"]>(values: Values, size: number, wanted: number): Values {
  if (size === wanted) return values;
  const count = values.length / size;
  const result = new (values.constructor as new (length: number) => Values)(count * wanted);
  for (let k = 0; k < Math.min(size, wanted); k++) {
    for (let vertex = 0; vertex < count; vertex++) result[vertex * wanted + k] = values[vertex * size + k];
  }
  return result;
}
