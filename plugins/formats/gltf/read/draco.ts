import { type Attribute, checkLimit, MeshkilnError } from "../../../../core/mod.ts";
import { loadDraco } from "../file/draco_module.ts";
import { COMPONENT_TYPES, type ComponentArray, type ComponentType, ELEMENT_SIZES } from "../file/tables.ts";
import { dracoCounts } from "./draco_header.ts";
import type { Fields } from "../file/fields.ts";
import type { Source } from "./source.ts";

/** The part of the decoder's untyped interface that is used here. */
interface DracoModule extends Record<`DT_${string}`, number> {
  HEAPU8: Uint8Array;
  Mesh: new () => { num_points(): number; num_faces(): number };
  Decoder: new () => {
    DecodeArrayToMesh(bytes: Uint8Array, length: number, mesh: object): { ok(): boolean; error_msg(): string };
    GetAttributeByUniqueId(mesh: object, id: number): { ptr: number; num_components(): number };
    GetAttributeDataArrayForAllPoints(mesh: object, of: object, type: number, bytes: number, to: number): boolean;
    GetTrianglesUInt32Array(mesh: object, bytes: number, to: number): boolean;
  };
  destroy(object: object): void;
  _malloc(bytes: number): number;
  _free(address: number): void;
}

export interface DracoMesh {
  indices: Uint32Array;
  /** By glTF semantic. */
  attributes: Map<string, Attribute>;
}

/** Roughly: its corners, their neighbours and the output. */
const BYTES_TO_DECODE_A_TRIANGLE = 36;

let loading: Promise<DracoModule> | undefined;

/** Decodes one KHR_draco_mesh_compression object. `accessorOf` gives the accessor that describes a semantic. */
export async function decodeDraco(
  source: Source,
  extension: Fields,
  bytes: Uint8Array,
  accessorOf: (semantic: string) => Fields | undefined,
): Promise<DracoMesh> {
  const silent = { print: (): void => {}, printErr: (): void => {} };
  const draco: DracoModule = await (loading ??= loadDraco().then((draco3d) => draco3d.createDecoderModule(silent)));
  const damaged = (why: string, cause?: unknown): MeshkilnError =>
    new MeshkilnError("malformed", `the Draco data of ${extension.pointer} is damaged: ${why}`, { cause });
  const fetchArray = (
    type: ComponentType,
    length: number,
    fill: (size: number, to: number) => boolean,
  ): ComponentArray => {
    const size = length * type.BYTES_PER_ELEMENT;
    source.spend("decompressedBytes", size, extension);
    const address = draco._malloc(size);
    const copy = address && fill(size, address) ? draco.HEAPU8.slice(address, address + size) : undefined;
    draco._free(address);
    if (!copy) throw damaged("a stream does not fit its accessor's type");
    return new type(copy.buffer, 0, length);
  };

  const counts = dracoCounts(bytes);
  if (!counts) throw damaged("it is not of bitstream version 2");
  const { limits } = source.context;
  checkLimit(limits, "vertices", counts.vertices, `vertices in ${extension.pointer}`);
  checkLimit(
    limits,
    "decompressedBytes",
    counts.triangles * BYTES_TO_DECODE_A_TRIANGLE,
    `bytes to decode ${extension.pointer}`,
  );

  const [decoder, mesh] = [new draco.Decoder(), new draco.Mesh()];
  let crashed = false;
  try {
    const status = decoder.DecodeArrayToMesh(bytes, bytes.length, mesh);
    if (!status.ok()) throw damaged(status.error_msg().toLowerCase().replace(/\.$/, ""));
    const ids = extension.requiredObject("attributes");
    const attributes = new Map<string, Attribute>();
    for (const semantic of Object.keys(ids.json)) {
      const accessor = accessorOf(semantic);
      if (!accessor) continue;
      const stream = decoder.GetAttributeByUniqueId(mesh, ids.count(semantic));
      const [type, size] = [accessor.choice("componentType", COMPONENT_TYPES), accessor.choice("type", ELEMENT_SIZES)];
      if (!stream.ptr || stream.num_components() !== size) ids.fail(semantic, `a Draco stream of ${size} components`);
      const dataType = draco[`DT_${type.name.replace("Array", "").toUpperCase()}`];
      const array = fetchArray(
        type,
        mesh.num_points() * size,
        (length, to) => decoder.GetAttributeDataArrayForAllPoints(mesh, stream, dataType, length, to),
      );
      attributes.set(semantic, { array, size, normalized: accessor.boolean("normalized") && type !== Float32Array });
    }
    const fill = (length: number, to: number): boolean => decoder.GetTrianglesUInt32Array(mesh, length, to);
    return { indices: fetchArray(Uint32Array, mesh.num_faces() * 3, fill) as Uint32Array, attributes };
  } catch (error) {
    if (error instanceof MeshkilnError) throw error;
    // An instance that has aborted cannot be used again.
    crashed = true;
    loading = undefined;
    throw damaged("the decoder gave up", error);
  } finally {
    if (!crashed) { for (const object of [mesh, decoder]) draco.destroy(object); }
  }
}
