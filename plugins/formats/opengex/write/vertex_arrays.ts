import { flipV } from "../../../../core/internal.ts";
import {
  type Attribute,
  type AttributeName,
  type Mesh,
  type Primitive,
  quote,
  streamsOf,
  valuesOf,
  vertexCount,
} from "../../../../core/mod.ts";
import { turnVectors } from "../shared/axes.ts";
import { type OriginalStream, STREAMS } from "../native.ts";
import type { CustomStructure, DataStructure } from "../file/mod.ts";
import { shortestForHalf } from "../file/rounding.ts";
import { LATER_VECTORS } from "../shared/vocabulary.ts";
import { custom, demandFinite, type Properties } from "./build.ts";
import { decimalsOf, roundTo } from "./shorten.ts";
import type { Writing } from "./writing.ts";

type Values = Float32Array | Float64Array;

const DIRECTED: readonly string[] = ["position", "normal", "tangent"];
const STANDARD = /^(position|normal|tangent|bitangent|texcoord|color)$/;
/** Enough for a half of any size that UVs have, and few enough to drop the noise of moving their origin. */
const HALF_UV_DECIMALS = 6;

/** The arrays of a `Mesh` whose vertices are those of `sets`, one after another. All have the same attributes. */
export function vertexArrays(sets: readonly Primitive[], mesh: Mesh, writing: Writing): CustomStructure[] {
  const names: AttributeName[] = streamsOf(sets[0].attributes).map(([name]) => name).filter((name) =>
    name !== "joints" && name !== "weights"
  );
  const used = new Set<string>();
  const attribs = new Map(names.map((name) => [name, attribOf(name, used, writing)]));
  const originals = STREAMS.get(mesh);
  const original = ({ array, normalized, scale, offset }: Attribute): OriginalStream | undefined =>
    normalized || scale || offset ? undefined : originals?.get(array);
  const bases = new Map(
    names.map((name) => [name, sets.map(({ attributes }) => baseValues(name, attributes[name]!, original, writing))]),
  );
  const array = (name: AttributeName, pieces: Values[], morph?: number): CustomStructure =>
    custom("VertexArray", { ...attribs.get(name), morph }, [joined(name, pieces, sets, morph === undefined, writing)]);

  const morphed = mesh.morphNames.flatMap((_, target) => {
    const moved = names.filter((name) => sets.some(({ targets }) => targets[target][name]));
    // A target exists only through its arrays, so one that moves nothing repeats the positions.
    return (moved.length ? moved : ["position" as const]).map((name) => {
      const pieces = sets.map(({ attributes, targets }, set) => {
        const [base, delta, values] = [attributes[name]!, targets[target][name], bases.get(name)![set]];
        const kept = delta && original(delta);
        if (kept?.base === base.array) {
          return inFileAxes(name, base.size, valuesOf({ array: kept.values, size: base.size }).slice(), writing);
        }
        return delta ? morphedValues(name, base, values, delta, writing) : values;
      });
      return array(name, pieces, target + 1);
    });
  });
  return names.map((name) => array(name, bases.get(name)!)).concat(morphed);
}

function attribOf(name: AttributeName, used: Set<string>, { context }: Writing): Properties {
  const [, kind, set] = /^(uv|color)(\d+)$/.exec(name) ?? /^custom:(.*?)(?:\[([1-9]\d{0,8})\])?$/s.exec(name) ??
    [name, name];
  const index = Number(set ?? 0);
  let attrib = name.startsWith("uv") ? "texcoord" : kind;
  if (name.startsWith("custom:")) {
    attrib = kind.replace(/\W/g, "_").replace(/^(?=\d|$)/, "_");
    const mayBeStandard = index > 0 && DIRECTED.concat("bitangent").includes(attrib);
    while (used.has(`${attrib} ${index}`) || (STANDARD.test(attrib) && !mayBeStandard)) attrib = `_${attrib}`;
    used.add(`${attrib} ${index}`);
    if (attrib !== kind) context.note("renamed", `wrote the attribute ${quote(kind)} as ${quote(attrib)}`);
  }
  if (index === 0) return { attrib };
  return context.options.version === 3 ? { attrib, index } : { attrib: `${attrib}[${index}]` };
}

function inFileAxes(name: AttributeName, size: number, values: Values, { turn }: Writing): Values {
  if (DIRECTED.includes(name) || (LATER_VECTORS.test(name) && size >= 3)) turnVectors(values, size, turn);
  return values;
}

function baseValues(
  name: AttributeName,
  attribute: Attribute,
  original: (attribute: Attribute) => OriginalStream | undefined,
  writing: Writing,
): Values {
  const isUv = name.startsWith("uv");
  const kept = isUv ? original(attribute) : undefined;
  if (kept && !kept.base) return valuesOf({ array: kept.values, size: 2 });
  const values = valuesOf(attribute).slice();
  const isHalf = isPlainHalf(attribute);
  if (isHalf) values.forEach((half, at) => values[at] = shortestForHalf(half));
  if (isUv) flipV(values);
  roundTo(isHalf && isUv ? HALF_UV_DECIMALS : decimalsOf(attribute), values);
  return inFileAxes(name, attribute.size, values, writing);
}

const isPlainHalf = ({ array, scale, offset }: Attribute): boolean =>
  array instanceof Float16Array && !scale && !offset;

/** OpenGEX stores a target's full values. Adding to the base as written keeps vertices with no delta exactly still. */
function morphedValues(
  name: AttributeName,
  base: Attribute,
  baseValues: Values,
  delta: Attribute,
  writing: Writing,
): Values {
  const deltas = inFileAxes(name, delta.size, valuesOf(delta).slice(), writing);
  const values = baseValues.slice();
  for (let k = 0; k < delta.size; k++) {
    const sign = k === 1 && name.startsWith("uv") ? -1 : 1;
    for (let from = k, to = k; to < values.length; from += delta.size, to += base.size) {
      values[to] += sign * deltas[from];
    }
  }
  demandFinite(values);
  const [coarse, fine] = [decimalsOf(base), decimalsOf(delta)];
  if (coarse !== undefined && fine !== undefined) roundTo(Math.max(coarse, fine), values);
  return values;
}

function joined(
  name: AttributeName,
  pieces: Values[],
  sets: readonly Primitive[],
  isBase: boolean,
  { context }: Writing,
): DataStructure {
  const sizes = sets.map(({ attributes }) => attributes[name]!.size);
  // Some importers refuse colours without alpha.
  const size = name.startsWith("color") ? 4 : sizes[0];
  const isDouble = pieces.some((piece) =>
    piece instanceof Float64Array && piece.some((value) => Math.fround(value) !== value)
  );
  const isVersion3 = context.options.version === 3;
  if (isDouble && !isVersion3) {
    context.warn("lost-precision", "rounded 64-bit vertex data to 32 bits; version=3 keeps it");
  }
  const isHalf = isVersion3 && isBase && !name.startsWith("uv") &&
    sets.every(({ attributes }) => isPlainHalf(attributes[name]!));
  const [type, Storage] = isDouble && isVersion3
    ? ["double", Float64Array]
    : isHalf
    ? ["half", Float16Array]
    : ["float", Float32Array];
  if (pieces.length === 1 && sizes[0] === size && pieces[0] instanceof Storage) {
    return { type, size, values: pieces[0] } as DataStructure;
  }

  const values = new Storage(sets.reduce((sum, set) => sum + vertexCount(set), 0) * size);
  let to = 0;
  pieces.forEach((piece, set) => {
    for (let from = 0; from < piece.length;) {
      for (let k = 0; k < size; k++) values[to++] = k < sizes[set] ? piece[from++] : 1;
    }
  });
  return { type, size, values } as DataStructure;
}
