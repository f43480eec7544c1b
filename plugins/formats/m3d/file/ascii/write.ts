// Names and texts arrive already fit for their lines, and bones in depth-first order.
import { concatBytes } from "../../../../../core/io/mod.ts";
import { toHex } from "../../../_shared/spelled_bytes.ts";
import {
  type Action,
  type Asset,
  type Bone,
  CLEAR_CELL,
  type FaceGroup,
  type M3dDocument,
  type MaterialRecord,
  NONE,
  type Shape,
  SKIN_SLOTS,
  type Skins,
  UNSET_CELL,
  type VoxelBlock,
  type VoxelType,
} from "../document.ts";
import { ASSET_CHUNK, COMMANDS, EMPTY_HEADER_LINE, letterOf, PROPERTY_KEYWORDS, propertyKind } from "../tables.ts";

type Lines = Generator<string>;
type Spell = (value: number) => string;

export function* writeAscii(document: M3dDocument): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  let text = "";
  for (const line of linesOf(document)) {
    text += `${line}\n`;
    if (text.length < 2 ** 16) continue;
    yield encoder.encode(text);
    text = "";
  }
  yield encoder.encode(text);
}

function* linesOf(document: M3dDocument): Lines {
  const { preview, uvs, skins } = document;
  const spell = document.coordinates === "double" ? String : spellFloat;
  yield `3dmodel ${spellFloat(document.scale)}`;
  yield* [document.name, document.license, document.author].map((line) => line || EMPTY_HEADER_LINE);
  yield* [document.description, ""];
  if (typeof preview === "string") yield* block("Preview", [preview]);
  if (uvs.length) yield* block("Textmap", uvRows(document, spell));
  if (document.vertices.colors.length) yield* block("Vertex", vertexRows(document, spell));
  if (document.bones.length) yield* block("Bones", boneRows(document.bones));
  for (const material of document.materials) yield* block(`Material ${material.name}`, propertyRows(material));
  for (const script of document.scripts) yield* block("Procedural", [script]);
  if (document.faces.length) yield* block("Mesh", faceRows(document.faces));
  if (document.voxelTypes.length) yield* block("VoxTypes", document.voxelTypes.map((type) => typeRow(type, skins)));
  for (const voxels of document.voxelBlocks) yield* block(`Voxel ${voxels.name}`, voxelRows(voxels));
  for (const shape of document.shapes) yield* block(`Shape ${shape.name}`, commandRows(shape, spell));
  for (const { name, color, language, labels } of document.labels) {
    const rows = labels.map(({ vertex, text }) => `${vertex} ${text}`);
    yield* block(`Labels ${name}`, [`color ${spellColor(color)}`, ...language ? [`lang ${language}`] : [], ...rows]);
  }
  for (const action of document.actions) yield* block(`Action ${action.duration} ${action.name}`, frameRows(action));
  if (document.assetFiles.length) yield* block("Assets", document.assetFiles);
  for (const { name, bytes } of [...document.assets.map(asPrivateChunk), ...document.privateChunks]) {
    yield* block(`Extra ${name}`, hexRows(bytes));
  }
  yield "End";
}

function* block(title: string, rows: Iterable<string>): Lines {
  yield title.trimEnd();
  yield* rows;
  yield "";
}

/** The fewest digits that give the same float back. */
function spellFloat(value: number): string {
  const float = Math.fround(value);
  if (Number.isInteger(float) && Math.abs(float) < 1e9) return String(float);
  for (let digits = 6;; digits++) {
    const rounded = Number(float.toPrecision(digits));
    if (digits === 9 || Math.fround(rounded) === float) return String(rounded);
  }
}

const spellColor = (color: number): string => `#${color.toString(16).padStart(8, "0")}`;

/** With a leading space, or empty. */
function spellSkin({ bones, weights }: Skins, skin: number): string {
  if (skin < 0) return "";
  const start = skin * SKIN_SLOTS;
  if (weights[start + 1] === 0) return ` ${bones[start]}`;
  let text = "";
  for (let at = start; at < start + SKIN_SLOTS && weights[at] > 0; at++) {
    text += ` ${bones[at]}:${spellFloat(weights[at])}`;
  }
  return text;
}

function* uvRows({ uvs }: M3dDocument, spell: Spell): Lines {
  for (let at = 0; at < uvs.length; at += 2) yield `${spell(uvs[at])} ${spell(uvs[at + 1])}`;
}

function* vertexRows(
  { vertices: { coordinates: xyzw, colors, skins }, skins: table }: M3dDocument,
  spell: Spell,
): Lines {
  for (let entry = 0, at = 0; entry < colors.length; entry++, at += 4) {
    const point = `${spell(xyzw[at])} ${spell(xyzw[at + 1])} ${spell(xyzw[at + 2])} ${spell(xyzw[at + 3])}`;
    yield `${point} ${spellColor(colors[entry])}${spellSkin(table, skins[entry])}`;
  }
}

function* boneRows(bones: Bone[]): Lines {
  const depths: number[] = [];
  for (const { parent, position, orientation, name } of bones) {
    depths.push(parent === NONE ? 0 : depths[parent] + 1);
    yield `${"/".repeat(depths.at(-1)!)}${position} ${orientation} ${name}`;
  }
}

function* propertyRows({ properties }: MaterialRecord): Lines {
  for (const [id, value] of properties) {
    const text = typeof value === "string" ? value : (propertyKind(id) === "color" ? spellColor : spellFloat)(value);
    yield `${PROPERTY_KEYWORDS.get(id)} ${text}`;
  }
}

function* faceRows(groups: FaceGroup[]): Lines {
  let material = "", parameter = "";
  for (const group of groups) {
    if (group.material !== material) yield `use ${material = group.material}`.trimEnd();
    if (group.parameter !== parameter) yield `par ${parameter = group.parameter}`.trimEnd();
    const { sizes, corners, positions, uvs, normals, maxima } = group;
    for (let face = 0, at = 0; face < sizes.length; face++) {
      let line = "";
      for (const end = at + sizes[face]; at < end; at++) {
        const row = corners[at];
        line += line ? ` ${positions[row]}` : positions[row];
        if (uvs || normals || maxima) line += `/${uvs?.[row] ?? ""}`;
        if (normals || maxima) line += `/${normals?.[row] ?? ""}`;
        if (maxima) line += `/${maxima[row]}`;
      }
      yield line;
    }
  }
}

function typeRow({ color, rotation, shape, name, skin, items }: VoxelType, skins: Skins): string {
  const look = rotation || shape ? `/${rotation.toString(16)}/${shape.toString(16)}` : "";
  const contents = items.length ? ` { ${items.map((item) => `${item.count} ${item.name || "-"}`).join(" ")} }` : "";
  return `${spellColor(color)}${look} ${name || "-"}${spellSkin(skins, skin)}${contents}`.replace(/ -$/, "");
}

function* voxelRows({ uncertainty, group, position, size, cells }: VoxelBlock): Lines {
  if (uncertainty || group) yield `uncertain ${Math.round(uncertainty * 100 / 255)} ${group}`;
  yield `pos ${position.join(" ")}`;
  yield `dim ${size.join(" ")}`;
  const spellCell = (cell: number = UNSET_CELL): string =>
    cell === UNSET_CELL ? "." : cell === CLEAR_CELL ? "-" : String(cell);
  for (let start = 0; start < size[0] * size[1] * size[2]; start += size[0]) {
    if (start % (size[0] * size[2]) === 0) yield "layer";
    yield Array.from({ length: size[0] }, (_, x) => spellCell(cells[start + x])).join(" ");
  }
}

function* commandRows({ bone, commands }: Shape, spell: Spell): Lines {
  if (bone !== NONE) yield `group ${bone}`;
  for (const { id, values, material } of commands) {
    const { keyword, repeats, letters } = COMMANDS[id];
    const fields = values.map((value, at) => letterOf(id, at) === "C" ? spell(value) : value).join(" ") || material;
    yield repeats ? `${keyword} ${values.length / letters.length}[ ${fields} ]` : `${keyword} ${fields}`.trimEnd();
  }
}

function* frameRows({ times, counts, transforms }: Action): Lines {
  for (let frame = 0, at = 0; frame < times.length; frame++) {
    yield `frame ${times[frame]}`;
    for (const end = at + counts[frame] * 3; at < end; at += 3) yield transforms.subarray(at, at + 3).join(" ");
  }
}

function asPrivateChunk({ name, bytes }: Asset): Asset {
  return { name: ASSET_CHUNK, bytes: concatBytes([new TextEncoder().encode(`${name}\0`), bytes]) };
}

function* hexRows(bytes: Uint8Array): Lines {
  for (let at = 0; at < bytes.length; at += 32) yield toHex(bytes.subarray(at, at + 32)).replace(/..(?=.)/g, "$& ");
}
