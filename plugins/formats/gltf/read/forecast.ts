// The reader counts each thing just before it makes it, so it could fill most of a limit before it finds a file too
// large. This sums what the JSON announces first. Damaged fields count as nothing, and are reported where they are read.
import { NODE_BYTES, OBJECT_BYTES } from "../../../../core/internal.ts";
import { checkLimit, type Json } from "../../../../core/mod.ts";
import type { Fields } from "../file/fields.ts";
import { COMPONENT_TYPES, DRACO, ELEMENT_SIZES, INSTANCING, MODES } from "../file/tables.ts";
import { isObject } from "../native.ts";
import { LOD } from "../shared/extension_table.ts";
import { type Buffers, meshoptOf } from "./buffers.ts";
import { dracoCounts, dracoKeyOf } from "./draco_header.ts";
import type { Source } from "./source.ts";

/** An accessor, unless it is missing or damaged. */
type Described = Fields | undefined;

const amount = (value: Json | undefined): number => typeof value === "number" && value > 0 ? value : 0;
const lengthOf = (value: Json | undefined): number => Array.isArray(value) ? value.length : 0;
const sum = <Entry>(entries: Iterable<Entry>, of: (entry: Entry) => number): number =>
  [...entries].reduce((total, entry) => total + of(entry), 0);

const countOf = (accessor?: Fields): number => amount(accessor?.json.count);
const sizeOf = (accessor?: Fields): number => ELEMENT_SIZES.get(accessor?.json.type as string) ?? 0;
const widthOf = (accessor?: Fields): number =>
  COMPONENT_TYPES.get(accessor?.json.componentType as number)?.BYTES_PER_ELEMENT ?? 0;
const bytesOf = (accessor?: Fields): number => countOf(accessor) * sizeOf(accessor) * widthOf(accessor);

/** The lists whose entries become objects of the scene. */
const SCENE_LISTS = /^(nodes|scenes|meshes|skins|materials|images|cameras|animations)$/;

/** What the entries of the file's lists take, however little each says. */
export function bytesOfEntries({ json }: Fields): number {
  return sum(Object.entries(json), ([name, list]) => {
    if (!SCENE_LISTS.test(name)) return lengthOf(list) * OBJECT_BYTES;
    const partsOf = (entry: Json): number =>
      isObject(entry) ? lengthOf(entry.primitives) + lengthOf(entry.channels) + lengthOf(entry.samplers) : 0;
    return lengthOf(list) * NODE_BYTES + sum(Array.isArray(list) ? list : [], partsOf) * 2 * OBJECT_BYTES;
  });
}

/** Throws `limit-exceeded` for a file that announces more than the limits allow. It spends nothing. */
export function checkForecast({ root, context: { limits } }: Source, buffers: Buffers): void {
  const fitsView = (accessor: Fields): boolean =>
    !accessor.has("bufferView") ||
    bytesOf(accessor) <= amount(buffers.views[accessor.json.bufferView as number]?.json.byteLength);
  const accessors = root.objects("accessors").map((accessor) => fitsView(accessor) ? accessor : undefined);
  const meshes = root.objects("meshes").map((mesh) => mesh.objects("primitives"));
  const nodes = root.objects("nodes");
  const weightCounts = root.objects("meshes").map(({ json }) => lengthOf(json.weights));
  const geometry = geometryOf(meshes.flat(), accessors, buffers);
  const samplers = root.objects("animations").flatMap((animation) => animation.objects("samplers"));
  const keyed = new Set(samplers.map(({ json }) => accessors[json.output as number]));
  const bytes = geometry.bytes + sum(accessors, bytesOf) +
    sum(buffers.views.map(meshoptOf), (view) => countOf(view) * amount(view?.json.byteStride)) +
    sum(keyed, (accessor) => widthOf(accessor) < 4 ? countOf(accessor) * sizeOf(accessor) * 4 : 0) +
    sum(nodes, (node) => instancesOf(node, accessors)) * NODE_BYTES + copiedParts(nodes, meshes) * OBJECT_BYTES +
    sum(nodes, ({ json }) => weightCounts[json.mesh as number] ?? 0) * 8;
  checkLimit(limits, "vertices", geometry.vertices, "vertices in /meshes");
  checkLimit(limits, "decompressedBytes", bytes, "bytes of data that the file unfolds to");
}

/** The vertices, and the bytes that primitives take beyond those of their accessors. */
function geometryOf(
  primitives: Fields[],
  accessors: Described[],
  buffers: Buffers,
): { vertices: number; bytes: number } {
  const [pools, lists] = [new Map<unknown, number>(), new Map<string, number>()];
  for (const primitive of primitives) {
    const streams = primitive.objectOrEmpty("attributes");
    const [position, indices] = [streams.json.POSITION, primitive.json.indices].map((at) => accessors[at as number]);
    const draco = primitive.extension(DRACO);
    if (draco && position) {
      const key = dracoKeyOf(draco, streams);
      if (pools.has(key)) continue;
      const { vertices = 0, triangles = 0 } = dracoCounts(buffers.bytesFor(draco)) ?? {};
      const described = Object.values(streams.json).map((at) => accessors[at as number]);
      const decoded = triangles * 12 + vertices * sum(described, (accessor) => sizeOf(accessor) * widthOf(accessor));
      pools.set(key, vertices);
      lists.set(key, decoded);
      // Accessors only describe what Draco decodes.
      for (const accessor of [...described, indices]) lists.set(`${accessor?.pointer}`, -bytesOf(accessor));
      continue;
    }
    pools.set(position, countOf(position));
    // Several sets of influences are merged into a copy, of four joints and four weights for each.
    const sets = Object.entries(streams.json).filter(([semantic]) => semantic.startsWith("JOINTS_"));
    if (sets.length > 1) lists.set(`${sets}`, (sets.length - 1) * countOf(position) * 32);
    const mode = amount(primitive.json.mode ?? MODES.triangles);
    const isList = [MODES.points, MODES.lines, MODES.triangles].includes(mode);
    const implied = indices ? 0 : countOf(position) * 4;
    const spelledOut = isList ? 0 : 3 * (bytesOf(indices) + implied / 2);
    lists.set(`${mode} ${indices?.pointer ?? countOf(position)}`, implied + spelledOut);
  }
  return { vertices: sum(pools.values(), Number), bytes: sum(lists.values(), Number) };
}

function instancesOf(node: Fields, accessors: Described[]): number {
  const streams = node.has("mesh") && node.extension(INSTANCING)?.json.attributes;
  return isObject(streams) ? countOf(accessors[Object.values(streams)[0] as number]) : 0;
}

/** The primitives and morph targets that are copied because a mesh is drawn with several skins or sets of levels. */
function copiedParts(nodes: Fields[], meshes: Fields[][]): number {
  const parts = meshes.map((primitives) => sum(primitives, ({ json }) => 1 + lengthOf(json.targets)));
  const isSkinned = meshes.map((list) =>
    list.some((primitive) => primitive.objectOrEmpty("attributes").has("JOINTS_0"))
  );
  const uses = new Map<string, number[]>();
  for (const node of nodes) {
    const [mesh, ids] = [node.json.mesh as number, node.extension(LOD)?.json.ids];
    if (!ids && !isSkinned[mesh]) continue;
    const all = [mesh, ...Array.isArray(ids) ? ids.map((id) => nodes[id as number]?.json.mesh as number) : []];
    uses.set(`${isSkinned[mesh] && node.json.skin} ${all}`, all);
  }
  const drawn = [...uses.values()].flat();
  return sum(drawn, (mesh) => parts[mesh] ?? 0) - sum(new Set(drawn), (mesh) => parts[mesh] ?? 0);
}
