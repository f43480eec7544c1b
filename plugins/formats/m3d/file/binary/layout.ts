// What a binary file must settle before its first chunk: the strings, the palette and the size of every field.
import { ByteWriter } from "../../../../../core/io/byte_writer.ts";
import { type M3dDocument, SKIN_SLOTS } from "../document.ts";
import { COORDINATE_BYTES, propertyKind, type Widths } from "../tables.ts";

export interface Layout {
  widths: Widths;
  stringTable: Uint8Array;
  offsets: Map<string, number>;
  /** Each colour's index, darkest first. Empty when colours are stored whole. */
  palette: Map<number, number>;
}

/** The top two values of a field are reserved, in counts and offsets as well as in indices. */
const widthFor = (count: number): number => count === 0 ? 0 : count < 0xfe ? 1 : count < 0xfffe ? 2 : 4;

export function layoutOf(document: M3dDocument): Layout {
  const { bones, skins, voxelBlocks } = document;
  const { stringTable, offsets } = stringTableOf(document);
  const palette = paletteOf(document);
  const widths: Widths = {
    coordinate: COORDINATE_BYTES[document.coordinates],
    vertex: widthFor(document.vertices.colors.length) || 1,
    string: widthFor(stringTable.length),
    color: palette ? widthFor(palette.size) : 4,
    uv: widthFor(document.uvs.length / 2),
    bone: widthFor(bones.length),
    weights: 2 ** Math.ceil(Math.log2(mostInfluences(skins.weights))),
    skin: widthFor(skins.weights.length / SKIN_SLOTS),
    transformCount: document.actions.length ? widthFor(bones.length) : 0,
    shape: widthFor(document.shapes.length),
    face: 0,
    voxelSize: voxelBlocks.reduce((width, { position, size }) => {
      const reach = Math.max(...position.map(Math.abs), ...size);
      return Math.max(width, reach < 2 ** 7 ? 1 : reach < 2 ** 15 ? 2 : 4);
    }, 0),
    cell: widthFor(document.voxelTypes.length) || Number(voxelBlocks.length > 0),
  };
  widths.cell = Math.min(widths.cell, 2);
  return { widths, stringTable, offsets, palette: palette ?? new Map() };
}

function mostInfluences(weights: Float32Array): number {
  let most = 1;
  for (let at = 0; at < weights.length; at++) if (weights[at] > 0) most = Math.max(most, at % SKIN_SLOTS + 1);
  return most;
}

function stringTableOf(document: M3dDocument): Pick<Layout, "stringTable" | "offsets"> {
  const table = new ByteWriter();
  const encoder = new TextEncoder();
  const append = (text: string): unknown => table.bytes(encoder.encode(text)).u8(0);
  [document.name, document.license, document.author, document.description].forEach(append);
  const offsets = new Map([["", 0]]);
  for (const text of stringsOf(document)) {
    if (offsets.has(text)) continue;
    offsets.set(text, table.length);
    append(text);
  }
  return { stringTable: table.finish(), offsets };
}

function* stringsOf(document: M3dDocument): Generator<string> {
  const { bones, materials, voxelTypes, voxelBlocks, shapes, labels, actions, assets } = document;
  for (const list of [bones, materials, voxelTypes, voxelBlocks, shapes, labels, actions, assets]) {
    for (const { name } of list) yield name;
  }
  for (const { properties } of materials) for (const value of properties.values()) if (isText(value)) yield value;
  yield* document.scripts;
  for (const { material, parameter } of document.faces) yield* [material, parameter];
  for (const { items } of voxelTypes) for (const { name } of items) yield name;
  for (const { commands } of shapes) for (const { material } of commands) yield material;
  for (const group of labels) yield* [group.language, ...group.labels.map(({ text }) => text)];
}

const isText = (value: number | string): value is string => typeof value === "string";

/** Undefined when there are too many colours for an index. */
function paletteOf({ vertices, materials, voxelTypes, labels }: M3dDocument): Map<number, number> | undefined {
  const used = new Set([...voxelTypes, ...labels].map(({ color }) => color));
  for (const { properties } of materials) {
    for (const [id, value] of properties) if (propertyKind(id) === "color") used.add(value as number);
  }
  const { colors } = vertices;
  for (let at = 0; at < colors.length && used.size < 0xfffe; at++) {
    if (at === 0 || colors[at] !== colors[at - 1]) used.add(colors[at]);
  }
  if (used.size >= 0xfffe) return undefined;
  const brightness = (color: number): number => Math.max(color & 255, color >> 8 & 255, color >> 16 & 255);
  const sorted = [...used].sort((a, b) => brightness(a) - brightness(b) || a - b);
  return new Map(sorted.map((color, index) => [color, index]));
}
