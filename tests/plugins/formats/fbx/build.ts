// Builds FBX files, in either spelling, from one description.
import { zlibSync } from "fflate/browser";
import { bytesOf, concatBytes } from "../../../../core/io/mod.ts";
import { nodesOf, type Scene } from "../../../../mod.ts";
import { readBytes } from "../../../support/jobs.ts";

type Numbers = Float64Array | Float32Array | Int32Array | BigInt64Array;
type Value = number | { int: number } | bigint | string | Uint8Array | Numbers;
export type Entry = [name: string, values: Value[], children?: Entry[]];
export type Properties = Record<string, number | number[] | string>;
export type Spelling = "ascii" | { version?: number; bigEndian?: boolean; compressed?: boolean };

export const SECOND = 46_186_158_000;
export const [HELD, HOLDS_NEXT, LINEAR, AUTO, TCB, USER, WEIGHTED] = [2, 0x102, 4, 0x108, 0x208, 0x408, 0x3000408];
export const TRIANGLE = [0, 0, 0, 1, 0, 0, 0, 1, 0];

export const doubles = (name: string, values: ArrayLike<number>): Entry => [name, [Float64Array.from(values)]];
export const ints = (name: string, values: ArrayLike<number>): Entry => [name, [Int32Array.from(values)]];

/** A name that starts with "@" is a user's property. */
function propertiesOf(properties: Properties): Entry {
  const entryOf = (
    [name, value]: [string, Properties[string]],
  ): Entry => ["P", [name.replace(/^@/, ""), "", "", name[0] === "@" ? "AU" : "A", ...[value].flat()]];
  return ["Properties70", [], Object.entries(properties).map(entryOf)];
}

export function layer(kind: string, mapping: string, values: Entry, indices?: number[], name = ""): Entry {
  const reference: Entry = ["ReferenceInformationType", [indices ? "IndexToDirect" : "Direct"]];
  const indexed = indices ? [ints(kind === "Color" ? "ColorIndex" : `${values[0]}Index`, indices)] : [];
  return [`LayerElement${kind}`, [{ int: 0 }], [
    ["Name", [name]],
    ["MappingInformationType", [mapping]],
    reference,
    values,
    ...indexed,
  ]];
}

/** A key's time in seconds, value, flags, and slopes and weights of the span after it. */
export type Key = [time: number, value: number, flags?: number, out?: number, into?: number, weights?: number[]];

export class FbxFile {
  objects: Entry[] = [];
  connections: Entry[] = [];

  /** Its unit is the metre unless `settings` says otherwise. */
  constructor(readonly settings: Properties = {}, readonly creator = "tests") {}

  /** Ids lie too close together for doubles to tell them apart. */
  add(
    type: string,
    name: string,
    subtype: string,
    properties: Properties = {},
    children: Entry[] = [],
    owner?: bigint,
    property?: string,
  ) {
    const id = 2n ** 60n + BigInt(this.objects.length);
    this.objects.push([type, [id, `${type}::${name}`, subtype], [propertiesOf(properties), ...children]]);
    if (owner !== undefined) this.connect(id, owner, property);
    return id;
  }

  connect(from: bigint, to: bigint, property?: string) {
    this.connections.push(["C", property ? ["OP", from, to, property] : ["OO", from, to]]);
  }

  model(name: string, properties: Properties = {}, parent = 0n, subtype = "Null") {
    return this.add("Model", name, subtype, properties, [], parent);
  }

  geometry(model: bigint, children: Entry[] = [], points = TRIANGLE, polygons = [[0, 1, 2]]) {
    const list = polygons.flatMap((corners) => [...corners.slice(0, -1), ~corners.at(-1)!]);
    return this.add("Geometry", "", "Mesh", {}, [
      doubles("Vertices", points),
      ints("PolygonVertexIndex", list),
      ...children,
    ], model);
  }

  /** Returns the take and its base layer. */
  take(name: string, start: number, stop: number) {
    const stack = this.add("AnimationStack", name, "", { LocalStart: start * SECOND, LocalStop: stop * SECOND });
    return { stack, base: this.add("AnimationLayer", "", "", {}, [], stack) };
  }

  animate(layer: bigint, object: bigint, property: string, component: string, keys: Key[], more: Entry[] = []) {
    const group = this.add("AnimationCurveNode", "", "", {}, [], layer);
    this.connect(group, object, property);
    const data = Float32Array.from(keys.flatMap(([, , , out = 0, into = 0]) => [out, into, 0, 0]));
    keys.forEach(([, , , , , [out, into] = [0, 0]], at) =>
      new Uint32Array(data.buffer)[at * 4 + 2] = out * 1e4 | into * 1e4 << 16
    );
    this.add(
      "AnimationCurve",
      "",
      "",
      {},
      [
        ["KeyTime", [BigInt64Array.from(keys, ([time]) => BigInt(Math.round(time * SECOND)))]],
        ["KeyValueFloat", [Float32Array.from(keys, ([, value]) => value)]],
        ints("KeyAttrFlags", keys.map(([, , flags = LINEAR]) => flags)),
        ["KeyAttrDataFloat", [data]],
        ints("KeyAttrRefCount", keys.map(() => 1)),
        ...more,
      ],
      group,
      `d|${component}`,
    );
  }

  bytes(spelling: Spelling = {}): Uint8Array {
    const entries: Entry[] = [
      ["FBXHeaderExtension", [], [["FBXVersion", [{ int: 7400 }]], ["Creator", [this.creator]]]],
      ["GlobalSettings", [], [propertiesOf({ UnitScaleFactor: 100, ...this.settings })]],
      ["Objects", [], this.objects],
      ["Connections", [], this.connections],
    ];
    if (spelling !== "ascii") return binaryOf(entries, spelling);
    return new TextEncoder().encode(`; FBX 7.4.0 project file\n${entries.map(textOf).join("")}`);
  }

  read(spelling?: Spelling, files?: Map<string, Uint8Array>) {
    return readBytes(this.bytes(spelling), files);
  }
}

export const named = (scene: Scene, name: string) => nodesOf(scene).find((node) => node.name === name)!;

function textOf([name, values, children]: Entry): string {
  const spell = (value: Value): string => {
    if (typeof value === "string") return `"${value.replaceAll('"', "&quot;")}"`;
    if (value instanceof Uint8Array) return `,\n"${value.toBase64()}"`;
    if (typeof value !== "object") return String(value);
    if ("int" in value) return String(value.int);
    return `*${value.length} {\na: ${(name === "KeyAttrDataFloat" ? new Int32Array(value.buffer) : value).join()}\n}`;
  };
  return `${name}: ${values.map(spell).join(", ")}${children ? ` {\n${children.map(textOf).join("")}}` : ""}\n`;
}

function binaryOf(entries: Entry[], { version = 7400, bigEndian = false, compressed = false }): Uint8Array {
  const text = (value: string) => new TextEncoder().encode(value);
  const raw = (array: Numbers) =>
    bigEndian ? bytesOf(array).map((_, at, all) => all[at ^ (array.BYTES_PER_ELEMENT - 1)]) : bytesOf(array);
  const words = (...values: number[]) => raw(Int32Array.from(values));
  const sizes = (...values: number[]) => version < 7500 ? words(...values) : raw(BigInt64Array.from(values, BigInt));
  const end = concatBytes([sizes(0, 0, 0), Uint8Array.of(0)]);
  const valueOf = (value: Value): Uint8Array[] => {
    if (typeof value === "number") return [text("D"), raw(Float64Array.of(value))];
    if (typeof value === "bigint") return [text("L"), raw(BigInt64Array.of(value))];
    if (value instanceof Uint8Array) return [text("R"), words(value.length), value];
    if (typeof value === "string") {
      const bytes = text(value.replace(/^(\w+)::(.*)/, "$2\0\x01$1"));
      return [text("S"), words(bytes.length), bytes];
    }
    if ("int" in value) return [text("I"), words(value.int)];
    const code =
      { Float64Array: "d", Float32Array: "f", Int32Array: "i", BigInt64Array: "l" }[value[Symbol.toStringTag]];
    const bytes = compressed ? zlibSync(raw(value)) : raw(value);
    return [text(code), words(value.length, Number(compressed), bytes.length), bytes];
  };
  const listOf = (list: Entry[], offset: number): Uint8Array =>
    concatBytes([
      ...list.flatMap(([name, values, children]) => {
        const stored = concatBytes(values.flatMap(valueOf));
        offset += end.length + name.length + stored.length;
        const inner = children ? listOf(children, offset) : new Uint8Array();
        offset += inner.length;
        return [sizes(offset, values.length, stored.length), Uint8Array.of(name.length), text(name), stored, inner];
      }),
      end,
    ]);
  return concatBytes([
    text("Kaydara FBX Binary  \0\x1a"),
    Uint8Array.of(Number(bigEndian)),
    words(version),
    listOf(entries, 27),
  ]);
}
