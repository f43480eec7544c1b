import { release } from "../../../../../core/io/bytes.ts";
import { allocateToDeflate, deflateParts } from "../../../../../core/io/deflate.ts";
import {
  type Action,
  type FaceGroup,
  type Floats,
  type M3dDocument,
  type MaterialRecord,
  type Shape,
  SKIN_SLOTS,
  type Vertices,
  type VoxelBlock,
  type VoxelType,
} from "../document.ts";
import {
  COMMANDS,
  cornerWidths,
  fullCoordinate,
  fullUv,
  letterOf,
  packWidths,
  propertyKind,
  vertexBytes,
  type Widths,
} from "../tables.ts";
import { ChunkWriter } from "./chunk_writer.ts";
import { setIndex, writeCoordinates } from "./columns.ts";
import { layoutOf } from "./layout.ts";

/** Uses up the document's tables of vertices and UVs, whose memory then serves for the faces. */
export async function writeBinary(document: M3dDocument, compress: boolean): Promise<Uint8Array[]> {
  const layout = layoutOf(document);
  const writer = (): ChunkWriter => new ChunkWriter(layout, compress ? allocateToDeflate : undefined);
  const tables = writeTables(writer(), document), rest = (): Uint8Array[] => writeRest(writer(), document);
  release(document.uvs, ...Object.values(document.vertices));
  const payload = compress ? await deflateParts(tables, rest) : [...tables, ...rest()];
  const start = new ChunkWriter(layout).magic("3DMO").u32(0);
  const { preview } = document;
  if (preview instanceof Uint8Array) start.chunk("PRVW", () => start.bytes(preview));
  start.patchU32(4, payload.reduce((sum, { length }) => sum + length, start.length));
  return [start.finish(), ...payload];
}

function writeTables(out: ChunkWriter, document: M3dDocument): Uint8Array[] {
  const { layout } = out, { widths, palette } = layout;
  out.chunk("HEAD", () => out.f32(document.scale).u32(packWidths(widths)).bytes(layout.stringTable));
  if (palette.size) out.chunk("CMAP", () => out.bytes(Uint32Array.from(palette.keys())));
  if (document.uvs.length) writeUvs(out, document.uvs);
  if (document.vertices.colors.length) writeVertices(out, document.vertices);
  return out.parts();
}

function writeRest(out: ChunkWriter, document: M3dDocument): Uint8Array[] {
  const each = <Item>(magic: string, items: Item[], write: (out: ChunkWriter, item: Item) => unknown): void =>
    items.forEach((item) => out.chunk(magic, () => write(out, item)));

  if (document.bones.length) each("BONE", [document], writeSkeleton);
  each("MTRL", document.materials, writeMaterial);
  each("PROC", document.scripts, (_, name) => out.string(name));
  if (document.faces.length) writeFaces(out, document.faces);
  if (document.voxelTypes.length) each("VOXT", [document.voxelTypes], writeVoxelTypes);
  each("VOXD", document.voxelBlocks, writeVoxelBlock);
  each("SHPE", document.shapes, writeShape);
  each("LBLS", document.labels, (_, { name, language, color, labels }) => {
    out.string(name).string(language).color(color);
    for (const { vertex, text } of labels) out.vertex(vertex).string(text);
  });
  each("ACTN", document.actions, writeAction);
  each("ASET", document.assets, (_, { name, bytes }) => out.string(name).bytes(bytes));
  for (const { name, bytes } of document.privateChunks) out.chunk(name, () => out.bytes(bytes));
  return out.magic("OMD3").parts();
}

function writeUvs(out: ChunkWriter, uvs: Floats): void {
  const width = out.widths.coordinate, count = uvs.length;
  writeCoordinates(
    { view: out.table("TMAP", count * width), start: 0, stride: width, width, count },
    uvs,
    fullUv(width),
  );
}

function writeVertices(out: ChunkWriter, { coordinates, colors, skins }: Vertices): void {
  const { coordinate: width, color, skin } = out.widths;
  const stride = vertexBytes(out.widths), count = colors.length;
  const table = { view: out.table("VRTS", count * stride), stride, count };
  for (let first = 0; first < 4; first++) {
    writeCoordinates({ ...table, start: first * width, width }, coordinates, fullCoordinate(width), { first, step: 4 });
  }
  for (let entry = 0, at = 4 * width, index = 0; entry < count; entry++, at += stride) {
    if (entry === 0 || colors[entry] !== colors[entry - 1]) {
      index = out.layout.palette.get(colors[entry]) ?? colors[entry];
    }
    setIndex(table.view, at, color, index);
    if (skin) setIndex(table.view, at + color, skin, skins[entry]);
  }
}

function writeSkeleton(out: ChunkWriter, { bones, skins }: M3dDocument): void {
  const slots = out.widths.weights;
  out.bone(bones.length).integer(out.widths.skin, skins.weights.length / SKIN_SLOTS);
  for (const bone of bones) out.bone(bone.parent).string(bone.name).vertex(bone.position).vertex(bone.orientation);
  for (let start = 0; start < skins.weights.length; start += SKIN_SLOTS) {
    if (slots > 1) { for (let at = start; at < start + slots; at++) out.u8(Math.round(skins.weights[at] * 255)); }
    for (let at = start; at < start + slots; at++) if (skins.weights[at] > 0) out.bone(skins.bones[at]);
  }
}

function writeMaterial(out: ChunkWriter, { name, properties }: MaterialRecord): void {
  out.string(name);
  for (const [id, value] of properties) {
    const kind = propertyKind(id);
    out.u8(id);
    if (typeof value === "string") out.string(value);
    else if (kind === "color") out.color(value);
    else if (kind === "byte") out.u8(value);
    else out.f32(value);
  }
}

function writeFaces(out: ChunkWriter, groups: FaceGroup[]): void {
  const { widths } = out;
  const flagsOf = ({ uvs, normals, maxima }: FaceGroup): number => (uvs ? 1 : 0) | (normals ? 2 : 0) | (maxima ? 4 : 0);
  // The magic of a record that changes a name is that name's place here.
  const changes = groups.map((group, at) =>
    (["material", "parameter"] as const).flatMap((kind, magic) =>
      group[kind] === (groups[at - 1]?.[kind] ?? "") ? [] : { magic, offset: out.layout.offsets.get(group[kind])! }
    )
  );
  let size = changes.flat().length * (1 + widths.string);
  for (const group of groups) {
    size += group.sizes.length + group.corners.length * cornerWidths(flagsOf(group), widths).reduce((a, b) => a + b);
  }
  const view = out.table("MESH", size);
  let at = 0;
  groups.forEach((group, number) => {
    for (const { magic, offset } of changes[number]) {
      view.setUint8(at, magic);
      setIndex(view, at + 1, widths.string, offset);
      at += 1 + widths.string;
    }
    at = writeRecords(view, at, group, flagsOf(group), widths);
  });
}

/** Returns where they end. */
function writeRecords(view: DataView, at: number, group: FaceGroup, flags: number, { vertex, uv }: Widths): number {
  const { sizes, corners, positions, uvs, normals, maxima } = group;
  for (let face = 0, corner = 0; face < sizes.length; face++) {
    view.setUint8(at++, sizes[face] << 4 | flags);
    for (const end = corner + sizes[face]; corner < end; corner++) {
      const row = corners[corner];
      setIndex(view, at, vertex, positions[row]), at += vertex;
      if (uvs) setIndex(view, at, uv, uvs[row]), at += uv;
      if (normals) setIndex(view, at, vertex, normals[row]), at += vertex;
      if (maxima) setIndex(view, at, vertex, maxima[row]), at += vertex;
    }
  }
  return at;
}

function writeVoxelTypes(out: ChunkWriter, types: VoxelType[]): void {
  for (const { color, name, rotation, shape, skin, items } of types) {
    out.color(color).string(name).u8(rotation | shape >> 2 & 0x40).u8(shape).u8(items.length);
    out.integer(out.widths.skin, skin);
    for (const item of items) out.u16(item.count).string(item.name);
  }
}

function writeVoxelBlock(out: ChunkWriter, { name, position, size, uncertainty, group, cells }: VoxelBlock): void {
  out.string(name);
  for (const value of [...position, ...size]) out.integer(out.widths.voxelSize, value);
  out.u8(uncertainty).u8(group);
  for (let start = 0, end; start < cells.length; start = end) {
    const last = Math.min(cells.length, start + 128);
    const repeats = cells[start] === cells[start + 1];
    for (end = start + 1; end < last && (repeats ? cells[end] === cells[start] : cells[end] !== cells[end + 1]);) end++;
    out.u8((repeats ? 0x80 : 0) | end - start - 1);
    for (let at = start; at < (repeats ? start + 1 : end); at++) out.integer(out.widths.cell, cells[at]);
  }
}

function writeShape(out: ChunkWriter, { name, bone, commands }: Shape): void {
  const { vertex, uv, shape, face } = out.widths;
  const widths: Record<string, number> = { V: vertex, Q: vertex, T: uv, H: shape, F: face, B: 1, S: 2 };
  out.string(name).bone(bone);
  for (const { id, values, material } of commands) {
    const { keyword, repeats, letters } = COMMANDS[id];
    out.u8(id);
    if (keyword === "use") out.string(material);
    if (repeats) out.u32(values.length / letters.length);
    values.forEach((value, at) =>
      letterOf(id, at) === "C" ? out.coordinate(value) : out.integer(widths[letterOf(id, at)], value)
    );
  }
}

function writeAction(out: ChunkWriter, { name, duration, times, counts, transforms }: Action): void {
  out.string(name).u16(times.length).u32(duration);
  for (let frame = 0, at = 0; frame < times.length; frame++) {
    out.u32(times[frame]).integer(out.widths.transformCount, counts[frame]);
    for (const end = at + counts[frame] * 3; at < end; at += 3) {
      out.bone(transforms[at]).vertex(transforms[at + 1]).vertex(transforms[at + 2]);
    }
  }
}
