// The chunks that hold bulk data.
import { spend } from "../../../../../core/internal.ts";
import { spendBytes } from "../../../_shared/costs.ts";
import {
  allocateVertices,
  CORNER_COLUMNS,
  type Floats,
  type M3dDocument,
  MAX_SIDES,
  NONE,
  type Vertices,
  type VoxelBlock,
  type VoxelType,
} from "../document.ts";
import type { FaceCollector, FaceList } from "../face_collector.ts";
import { cornerWidths, fullCoordinate, fullUv, vertexBytes } from "../tables.ts";
import type { ChunkReader } from "./chunk_reader.ts";
import { getIndex, readCoordinates, viewOf } from "./columns.ts";

const LONGEST_RECORD = 1 + MAX_SIDES * 16;

const floatsFor = (width: number, length: number): Floats => new (width === 8 ? Float64Array : Float32Array)(length);

export function readUvs(chunk: ChunkReader): Floats {
  const width = chunk.widths.coordinate;
  const count = 2 * chunk.recordCount(2 * width);
  spendBytes(chunk.header.context.limits, count * Math.max(0, 4 - width), { offset: chunk.offset });
  const uvs = floatsFor(width, count);
  let first = 0;
  for (const { window } of chunk.windows()) {
    const column = {
      view: viewOf(window.bytes(window.remaining)),
      start: 0,
      stride: width,
      width,
      count: window.position / width,
    };
    readCoordinates(column, uvs, fullUv(width), { first, step: 1 });
    first += column.count;
  }
  return uvs;
}

export function readVertices(chunk: ChunkReader): Vertices {
  const { coordinate: width, color, skin } = chunk.widths;
  const { palette, context: { limits } } = chunk.header;
  const stride = vertexBytes(chunk.widths);
  const total = chunk.recordCount(stride);
  spendBytes(limits, total * Math.max(0, 24 - stride), { offset: chunk.offset });
  const vertices = allocateVertices(floatsFor(width, total * 4));
  const { coordinates, colors, skins } = vertices;
  let entry = 0;
  for (const { window, bytes } of chunk.windows()) {
    const view = viewOf(bytes), count = Math.floor(bytes.length / stride), end = count * stride;
    for (let k = 0; k < 4; k++) {
      const column = { view, start: k * width, stride, width, count };
      readCoordinates(column, coordinates, fullCoordinate(width), { first: 4 * entry + k, step: 4 });
    }
    for (let at = 4 * width; at < end; at += stride, entry++) {
      if (skin) skins[entry] = getIndex(view, at + color, skin);
      const value = color === 4 ? view.getUint32(at, true) : color === 2 ? view.getUint16(at, true) : bytes[at];
      if (color === 4) colors[entry] = value;
      else if (color && value < palette.length) colors[entry] = palette[value];
      else if (color && palette.length) window.position = at, window.color();
    }
    window.position = end;
  }
  return vertices;
}

export function readFaces(chunk: ChunkReader, document: M3dDocument, faces: FaceCollector): void {
  const vertices = document.vertices.colors.length;
  const counts = [vertices, document.uvs.length / 2, vertices, vertices];
  faces.startMesh("", { offset: chunk.offset });
  for (const { window, bytes, isLast } of chunk.windows()) {
    const view = viewOf(bytes), limit = isLast ? bytes.length : bytes.length - LONGEST_RECORD;
    while (window.position < limit) {
      const start = window.position, magic = bytes[start], sides = magic >> 4;
      if (sides === 0) {
        faces.use(window.u8() === 0 ? "material" : "parameter", window.string());
        continue;
      }
      const widths = cornerWidths(magic, chunk.widths);
      const cornerBytes = widths.reduce((sum, width) => sum + width);
      const stride = 1 + sides * cornerBytes;
      const count = runLength(bytes, start, stride, limit);
      window.skip(count * stride, "a run of faces");
      spendBytes(chunk.header.context.limits, count * sides * Math.max(0, 12 - cornerBytes), { offset: window.offset });
      // A run that nearly fills a window is likely to fill the chunk.
      const list = faces.add(
        count,
        sides,
        count * stride > 0.9 * bytes.length ? (chunk.remaining + LONGEST_RECORD) / stride : 0,
      );
      // Some writers set the UV bit in a file with no texture map.
      const isRead = widths.map((width, field) => width > 0 && (field !== 1 || counts[field] > 0));
      CORNER_COLUMNS.forEach((name, field) => isRead[field] && list.addColumn(name));
      const fault = addCorners({ view, start, end: window.position, sides, widths, isRead, counts }, list);
      if (fault === undefined) continue;
      window.position = fault;
      widths.forEach((width, field) => {
        if (isRead[field]) window.reference(width, counts[field], field === 1 ? "UV" : "vertex", field > 0);
        else window.skip(width);
      });
    }
  }
}

/** How many records with one magic begin before `limit`. */
function runLength(bytes: Uint8Array, start: number, stride: number, limit: number): number {
  let count = 1;
  for (let at = start + stride; at < limit && bytes[at] === bytes[start]; at += stride) count++;
  return count;
}

/** Face records with one magic. The lists have an entry for each of `CORNER_COLUMNS`. */
interface Run {
  view: DataView;
  start: number;
  end: number;
  sides: number;
  widths: number[];
  isRead: boolean[];
  counts: number[];
}

/** Stops at a corner that refers to what the file lacks, and returns its place. */
function addCorners({ view, start, end, sides, widths, isRead, counts }: Run, list: FaceList): number | undefined {
  const [width, uvWidth, normalWidth, maximumWidth] = widths, [vertices, uvs] = counts, hasUv = isRead[1];
  const normalStart = width + uvWidth,
    maximumStart = normalStart + normalWidth,
    cornerBytes = maximumStart + maximumWidth;
  for (let at = start; at++ < end;) {
    for (const stop = at + sides * cornerBytes; at < stop; at += cornerBytes) {
      const position = getIndex(view, at, width), uv = hasUv ? getIndex(view, at + width, uvWidth) : NONE;
      const normal = normalWidth ? getIndex(view, at + normalStart, width) : NONE;
      const maximum = maximumWidth ? getIndex(view, at + maximumStart, width) : NONE;
      if (position < 0 || position >= vertices || uv >= uvs || normal >= vertices || maximum >= vertices) return at;
      list.addCorner(position, uv, normal, maximum);
    }
  }
}

export function readVoxelTypes(chunk: ChunkReader): VoxelType[] {
  const types: VoxelType[] = [];
  while (chunk.remaining) {
    if (types.length === 0xfffe) throw chunk.error("malformed", "more voxel types than a cell can tell apart");
    const color = chunk.color(), name = chunk.string(), info = chunk.u8();
    const shape = (info & 0x40) << 2 | chunk.u8();
    const length = chunk.u8(), skin = chunk.index(chunk.widths.skin);
    chunk.countRecords(1 + length);
    const items = Array.from({ length }, () => ({ count: chunk.u16(), name: chunk.string() }));
    types.push({ color, name, rotation: info & 0xbf, shape, skin, items });
  }
  return types;
}

export function readVoxelBlock(chunk: ChunkReader): VoxelBlock {
  const { voxelSize, cell } = chunk.widths;
  if (!voxelSize || !cell) throw chunk.error("malformed", "the header defines no type for voxel sizes or cells");
  const name = chunk.string();
  const position = [0, 1, 2].map(() => chunk.signed(voxelSize));
  const size = [0, 1, 2].map(() => chunk.unsigned(voxelSize));
  const uncertainty = chunk.u8(), group = chunk.u8();
  const volume = size[0] * size[1] * size[2];
  spend(chunk.header.context.limits, "voxels", volume, "voxel cells", { offset: chunk.offset });
  // The data may stop early, and the longest run takes a count and one cell.
  const cells = new Uint16Array(Math.min(volume, Math.ceil(chunk.remaining / (1 + cell)) * 128));
  const nextCell = (): number => Math.min(chunk.index(cell), 0xffff);
  let filled = 0;
  while (chunk.remaining && filled < cells.length) {
    const run = chunk.u8();
    const end = Math.min(cells.length, filled + (run & 0x7f) + 1);
    if (run & 0x80) cells.fill(nextCell(), filled, end);
    else for (let at = filled; at < end; at++) cells[at] = nextCell();
    filled = end;
  }
  return { name, position, size, uncertainty, group, cells: cells.subarray(0, filled) };
}
