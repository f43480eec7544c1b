// The blocks that hold bulk data.
import { spend } from "../../../../../core/internal.ts";
import { spendBytes } from "../../../_shared/costs.ts";
import {
  allocateVertices,
  CLEAR_CELL,
  CORNER_COLUMNS,
  type Floats,
  MAX_SIDES,
  NONE,
  SKIN_SLOTS,
  UNSET_CELL,
  type Vertices,
  type VoxelBlock,
  type VoxelType,
} from "../document.ts";
import type { FaceCollector } from "../face_collector.ts";
import type { SkinTable } from "../skin_table.ts";
import { type Block, forRows, mapRows, type Reading, readVertexIndex } from "./blocks.ts";

const FLOAT_DIGITS = 9;
const INT32_MAX = 2 ** 31 - 1;

export function readUvs(reading: Reading, block: Block): Floats {
  const { scanner } = reading;
  spendBytes(reading.limits, block.rows * 16, block.start);
  const uvs = new Float32Array(block.rows * 2);
  forRows(reading, block, (row) => {
    uvs[row * 2] = scanner.number();
    uvs[row * 2 + 1] = scanner.number();
  });
  return uvs;
}

/** The coordinates are doubles only when one has more digits than a float can use. */
export function readVertices(reading: Reading, block: Block, skinTable: SkinTable): Vertices {
  const { scanner } = reading;
  spendBytes(reading.limits, block.rows * 40, block.start);
  const vertices = allocateVertices(new Float64Array(block.rows * 4));
  const { coordinates, colors, skins } = vertices;
  let needsDoubles = false;
  forRows(reading, block, (row) => {
    scanner.mostDigits = 0;
    for (let k = 0; k < 3; k++) coordinates[row * 4 + k] = scanner.number();
    coordinates[row * 4 + 3] = scanner.more() && scanner.peek() !== "#" ? scanner.number() : 1;
    needsDoubles ||= scanner.mostDigits > FLOAT_DIGITS;
    if (scanner.more() && scanner.peek() === "#") colors[row] = scanner.color();
    skins[row] = scanner.more() ? readSkin(reading, skinTable) : NONE;
  });
  return needsDoubles ? vertices : { ...vertices, coordinates: new Float32Array(coordinates) };
}

function readSkin({ scanner, counts }: Reading, skins: SkinTable): number {
  for (let slot = 0; scanner.more() && scanner.peek() !== "{";) {
    if (slot === SKIN_SLOTS) throw scanner.expected(`at most ${SKIN_SLOTS} bones`);
    // Without bones, skins are ignored.
    const bone = scanner.integer("a bone", counts.bones ? counts.bones - 1 : INT32_MAX, NONE);
    const weight = Math.fround(scanner.take(":") ? scanner.number() : 1);
    if (!(weight > 0 && weight < Infinity) || bone === NONE || counts.bones === 0) continue;
    skins.bones[slot] = bone;
    skins.weights[slot++] = weight;
  }
  return skins.add();
}

export function readFaces(reading: Reading, block: Block, faces: FaceCollector): void {
  const { scanner, counts } = reading;
  const corners = new Int32Array(MAX_SIDES * 4);
  const lastUv = counts.uvs ? counts.uvs - 1 : INT32_MAX;
  faces.startMesh(scanner.rest(), { line: block.start.line });
  forRows(reading, block, () => {
    if (scanner.peek() > "9") {
      const start = scanner.mark(), keyword = scanner.word();
      if (keyword === "use" || keyword === "par") {
        return faces.use(keyword === "use" ? "material" : "parameter", scanner.rest());
      }
      scanner.seek(start);
    }
    let sides = 0, present = 0;
    for (; scanner.more(); sides++) {
      if (sides === MAX_SIDES) throw scanner.expected(`at most ${MAX_SIDES} corners`);
      corners[sides * 4] = readVertexIndex(reading);
      for (let field = 1; field < 4; field++) {
        const given = scanner.take("/") && !scanner.atFieldEnd() && scanner.peek() !== "/";
        const index = corners[sides * 4 + field] = !given
          ? NONE
          : field === 1
          ? scanner.integer("a UV", lastUv, NONE)
          : scanner.integer("a vertex", counts.vertices - 1, NONE);
        if (index !== NONE && (field > 1 || counts.uvs > 0)) present |= 1 << field;
      }
    }
    const list = faces.add(1, sides);
    for (let field = 1; field < 4; field++) if (present >> field & 1) list.addColumn(CORNER_COLUMNS[field]);
    for (let at = 0; at < sides * 4; at += 4) {
      list.addCorner(corners[at], counts.uvs ? corners[at + 1] : NONE, corners[at + 2], corners[at + 3]);
    }
  });
}

export function readVoxelTypes(reading: Reading, block: Block, skins: SkinTable): VoxelType[] {
  const { scanner } = reading;
  if (block.rows > CLEAR_CELL) throw scanner.error("more voxel types than a cell can tell apart");
  const optionalHex = (what: string, most: number): number =>
    scanner.take("/") && !scanner.atFieldEnd() && scanner.peek() !== "/" ? scanner.hex(what, most) : 0;
  return mapRows(reading, block, () => {
    const color = scanner.color();
    const rotation = optionalHex("a rotation", 0xff) & 0xbf, shape = optionalHex("a voxel shape", 0x1ff);
    const name = scanner.more() && scanner.peek() !== "{" ? scanner.word() : "";
    const type: VoxelType = { color, rotation, shape, name: name === "-" ? "" : name, skin: NONE, items: [] };
    type.skin = readSkin(reading, skins);
    if (!scanner.take("{")) return type;
    for (scanner.more(); !scanner.take("}"); scanner.more()) {
      if (type.items.length === 255) throw scanner.expected("at most 255 items");
      const count = scanner.integer("a count of items", 0xffff), item = scanner.word();
      type.items.push({ count, name: item === "-" ? "" : item });
    }
    return type;
  });
}

export function readVoxelBlock(reading: Reading, block: Block): VoxelBlock {
  const { scanner } = reading;
  const name = scanner.rest();
  let position = [0, 0, 0], size = [0, 0, 0], uncertainty = 0, group = 0;
  let cells = new Uint16Array(), layer = -1, row = 0;
  forRows(reading, block, () => {
    if (scanner.peek() <= "9") {
      if (layer < 0 || layer >= size[1] || row >= size[2]) throw scanner.error("a row of cells lies outside the block");
      const start = (layer * size[2] + row++) * size[0];
      for (let x = 0; x < size[0] && scanner.more(); x++) {
        const empty = scanner.take(".") ? UNSET_CELL : scanner.take("-") ? CLEAR_CELL : undefined;
        cells[start + x] = empty ?? scanner.integer("a voxel type", CLEAR_CELL - 1);
      }
      return;
    }
    const start = scanner.mark(), keyword = scanner.word();
    if (keyword === "layer") [layer, row] = [layer + 1, 0];
    else if (keyword === "pos") position = size.map(() => scanner.integer("a position", INT32_MAX, -INT32_MAX));
    else if (keyword === "dim") {
      size = size.map(() => scanner.integer("a size", INT32_MAX));
      spend(reading.limits, "voxels", size[0] * size[1] * size[2], "voxel cells", start);
      cells = new Uint16Array(size[0] * size[1] * size[2]).fill(UNSET_CELL);
    } else if (keyword === "uncertain") {
      uncertainty = Math.floor(scanner.integer("a percentage", 100) * 255 / 100);
      if (scanner.more()) group = scanner.integer("a group", 255);
    } else {
      scanner.seek(start);
      throw scanner.expected("uncertain, pos, dim, layer or a row of cells");
    }
  });
  return { name, position, size, uncertainty, group, cells };
}
