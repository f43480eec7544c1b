// Builds glTF files by hand and takes written ones apart, with no code from the plugin.
// deno-lint-ignore-file no-explicit-any
import { Buffer } from "node:buffer";
import draco3d from "draco3dgltf";
import type { Scene } from "../../../../core/mod.ts";
import { assertValidGltf, readBytes, writeBytes } from "../../../support/jobs.ts";
import { quadrantsPng } from "../../../support/scenes.ts";

const ARRAYS: Record<number, any> = {
  5120: Int8Array,
  5121: Uint8Array,
  5122: Int16Array,
  5123: Uint16Array,
  5125: Uint32Array,
  5126: Float32Array,
};
const SIZES: Record<string, number> = { SCALAR: 1, VEC2: 2, VEC3: 3, VEC4: 4, MAT2: 4, MAT4: 16 };

export const dataUri = (bytes: Uint8Array, type = "application/octet-stream") =>
  `data:${type};base64,${Buffer.from(bytes).toString("base64")}`;

export const TRIANGLE = [0, 0, 0, 1, 0, 0, 0, 1, 0];

/** A file under construction. */
export class File {
  json: any = { asset: { version: "2.0" }, accessors: [], bufferViews: [] };
  binary = Buffer.alloc(0);

  view(data: ArrayBufferView, fields = {}): number {
    const byteOffset = this.binary.length;
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    this.binary = Buffer.concat([this.binary, bytes, Buffer.alloc(-bytes.length & 3)]);
    return this.json.bufferViews.push({ buffer: 0, byteOffset, byteLength: bytes.length, ...fields }) - 1;
  }

  accessor(type: string, values: any, fields = {}): number {
    const array = Array.isArray(values) ? Float32Array.from(values) : values;
    const componentType = Number(Object.keys(ARRAYS).find((id) => array instanceof ARRAYS[Number(id)]));
    const count = array.length / SIZES[type];
    return this.json.accessors.push({ bufferView: this.view(array), componentType, count, type, ...fields }) - 1;
  }

  triangle(attributes = {}, fields = {}) {
    return { attributes: { POSITION: this.accessor("VEC3", TRIANGLE), ...attributes }, ...fields };
  }

  /** Makes one node draw these primitives. */
  draw(...primitives: object[]): this {
    return this.with({ meshes: [{ primitives }], nodes: [{ mesh: 0 }], scenes: [{ nodes: [0] }] });
  }

  with(fields: object): this {
    Object.assign(this.json, fields);
    return this;
  }

  /** Adds texture 0, and returns a triangle with UVs and material 0. */
  textured(material: object) {
    const images = [{ uri: dataUri(quadrantsPng(), "image/png") }];
    this.with({ images, textures: [{ source: 0 }], materials: [material] });
    return this.triangle({ TEXCOORD_0: this.accessor("VEC2", [0, 0, 1, 0, 0, 1]) }, { material: 0 });
  }

  /** Adds an animation of one channel. */
  animate(target: object, times: number[], output: number, interpolation = "LINEAR"): this {
    const sampler = { input: this.accessor("SCALAR", times), output, interpolation };
    (this.json.animations ??= []).push({ channels: [{ sampler: 0, target }], samplers: [sampler] });
    return this;
  }

  text(indent?: number): string {
    const buffers = [{ byteLength: this.binary.length, uri: dataUri(this.binary) }];
    return JSON.stringify({ buffers, ...this.json }, null, indent);
  }

  glbJson(): Uint8Array {
    return new TextEncoder().encode(
      JSON.stringify({ buffers: [{ byteLength: this.binary.length }], ...this.json }, null, 1),
    );
  }

  glb(json = this.glbJson(), binary: Uint8Array = this.binary): Uint8Array {
    const text = Buffer.concat([json, Buffer.alloc(-json.length & 3, " ")]);
    const words = (...values: number[]) => new Uint8Array(Uint32Array.from(values).buffer);
    const head = words(0x46546c67, 2, 28 + text.length + binary.length, text.length, 0x4e4f534a);
    return new Uint8Array(Buffer.concat([head, text, words(binary.length, 0x004e4942), binary]));
  }

  read() {
    return readBytes(this.glb());
  }
}

export const pointerTo = (pointer: string) => ({ path: "pointer", extensions: { KHR_animation_pointer: { pointer } } });

const jsonEndOf = (glb: Uint8Array) => 20 + Buffer.from(glb).readUInt32LE(12);

export const jsonOf = (glb: Uint8Array) => JSON.parse(new TextDecoder().decode(glb.subarray(20, jsonEndOf(glb))));

/** Writes a GLB, demands that it validates, and opens it. `stored` gives an accessor's numbers as they lie. */
export async function writeGlb(scene: Scene, options = "") {
  const written = await writeBytes(scene, options ? `glb:${options}` : "glb");
  await assertValidGltf(written.bytes);
  const [jsonEnd, json] = [jsonEndOf(written.bytes), jsonOf(written.bytes)];
  const stored = (index: number): number[] => {
    const { bufferView, byteOffset = 0, componentType, count, type } = json.accessors[index];
    const [Type, size, view] = [ARRAYS[componentType], SIZES[type], json.bufferViews[bufferView]];
    const width = size * Type.BYTES_PER_ELEMENT;
    return Array.from({ length: count }, (_, at) => {
      const start = jsonEnd + 8 + (view.byteOffset ?? 0) + byteOffset + at * (view.byteStride ?? width);
      return [...new Type(written.bytes.slice(start, start + width).buffer)];
    }).flat();
  };
  const back = async () => (await readBytes(written.bytes)).scene;
  return { ...written, json, stored, back };
}

/** glTF to glTF, with the diagnostics of both steps. */
export async function copy(file: File) {
  const { scene, diagnostics } = await file.read();
  const written = await writeGlb(scene);
  return { ...written, scene, diagnostics: [...diagnostics, ...written.diagnostics] };
}

/** A square of two triangles with UVs, made by Draco's own encoder. */
export async function dracoSquare(): Promise<File> {
  const draco = await draco3d.createEncoderModule();
  const [builder, mesh, encoder, out] = ["MeshBuilder", "Mesh", "Encoder", "DracoInt8Array"].map((name) =>
    new draco[name]()
  );
  builder.AddFacesToMesh(mesh, 2, Uint32Array.of(0, 1, 2, 2, 1, 3));
  const POSITION = builder.AddFloatAttribute(mesh, draco.POSITION, 4, 3, Float32Array.of(...TRIANGLE, 1, 1, 0));
  const TEXCOORD_0 = builder.AddUInt8Attribute(
    mesh,
    draco.TEX_COORD,
    4,
    2,
    Uint8Array.of(0, 0, 255, 0, 0, 255, 255, 255),
  );
  const bytes = Int8Array.from({ length: encoder.EncodeMeshToDracoBuffer(mesh, out) }, (_, at) => out.GetValue(at));
  const file = new File().with({
    extensionsRequired: ["KHR_draco_mesh_compression"],
    accessors: [
      { componentType: 5126, count: 4, type: "VEC3" },
      { componentType: 5121, normalized: true, count: 4, type: "VEC2" },
      { componentType: 5123, count: 6, type: "SCALAR" },
    ],
  });
  const extensions = {
    KHR_draco_mesh_compression: { bufferView: file.view(bytes), attributes: { POSITION, TEXCOORD_0 } },
  };
  return file.draw({ attributes: { POSITION: 0, TEXCOORD_0: 1 }, indices: 2, extensions });
}

/** A small file that uses nearly all that the reader knows. */
export function everything(): File {
  const file = new File();
  const transform = { KHR_texture_transform: { offset: [0.5, 0], rotation: 0.25, scale: [2, 2] } };
  const plain = file.textured({
    name: "paint",
    pbrMetallicRoughness: {
      baseColorFactor: [1, 0.5, 0.25, 1],
      baseColorTexture: { index: 0, texCoord: 0, extensions: transform },
      metallicRoughnessTexture: { index: 0 },
      metallicFactor: 0.5,
    },
    normalTexture: { index: 0, scale: 2 },
    occlusionTexture: { index: 0, strength: 0.5 },
    emissiveFactor: [1, 0.5, 0],
    alphaMode: "MASK",
    alphaCutoff: 0.25,
    extensions: {
      KHR_materials_emissive_strength: { emissiveStrength: 4 },
      KHR_materials_clearcoat: { clearcoatFactor: 0.5, clearcoatNormalTexture: { index: 0, scale: 0.5 } },
      KHR_materials_ior: { ior: 1.25 },
    },
  });
  file.json.materials.push({
    extensions: { KHR_materials_pbrSpecularGlossiness: { diffuseTexture: { index: 0 }, glossinessFactor: 0.5 } },
  });
  const sparse = {
    count: 1,
    indices: { bufferView: file.view(Uint8Array.of(2)), componentType: 5121 },
    values: { bufferView: file.view(Float32Array.of(0, 0, 1)) },
  };
  const skinned = file.triangle({
    NORMAL: file.accessor("VEC3", [0, 0, 1, 0, 0, 1, 0, 0, 1]),
    TANGENT: file.accessor("VEC4", [1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, -1]),
    COLOR_0: file.accessor("VEC4", new Uint8Array(12).fill(200), { normalized: true }),
    JOINTS_0: file.accessor("VEC4", Uint8Array.of(0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0)),
    WEIGHTS_0: file.accessor("VEC4", [1, 0, 0, 0, 0.5, 0.5, 0, 0, 1, 0, 0, 0]),
    _HEAT: file.accessor("SCALAR", [1, 2, 3]),
  }, {
    indices: file.accessor("SCALAR", Uint16Array.of(1, 2, 0)),
    mode: 5,
    targets: [{ POSITION: file.json.accessors.push({ componentType: 5126, count: 3, type: "VEC3", sparse }) - 1 }],
  });
  const variants = { KHR_materials_variants: { mappings: [{ material: 1, variants: [0] }] } };
  const instancing = {
    EXT_mesh_gpu_instancing: { attributes: { TRANSLATION: file.accessor("VEC3", [0, 0, 1, 0, 0, 2]) } },
  };
  const binds = [0, -1].flatMap((y) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, y, 0, 1]);
  const uvOffset = "/materials/0/pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform/offset";
  return file.with({
    asset: { version: "2.0", copyright: "me", extras: { license: "CC0" } },
    samplers: [{ magFilter: 9728, minFilter: 9987, wrapS: 33071, wrapT: 33648 }],
    textures: [{ source: 0, sampler: 0 }],
    meshes: [
      { name: "body", primitives: [skinned], weights: [0.5], extras: { targetNames: ["smile"] } },
      { primitives: [{ ...plain, extensions: variants }, file.triangle({}, { mode: 2 })] },
    ],
    skins: [{ joints: [1, 2], inverseBindMatrices: file.accessor("MAT4", binds) }],
    cameras: [
      { type: "perspective", perspective: { yfov: 1, znear: 0.5, zfar: 9, aspectRatio: 2 } },
      { type: "orthographic", orthographic: { xmag: 2, ymag: 1, znear: 0, zfar: 9 } },
    ],
    nodes: [
      { mesh: 0, skin: 0, extras: { hp: 3 }, extensions: { ACME_glow: { level: 2 } } },
      { name: "hip", children: [2], rotation: [0, 0, 0, 1], camera: 1 },
      { translation: [0, 1, 0], scale: [1, 1, 1], camera: 0, extensions: { KHR_lights_punctual: { light: 0 } } },
      { mesh: 1, matrix: [2, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 3, 0, 0, 1], extensions: instancing },
      { mesh: 1, extensions: { KHR_node_visibility: { visible: false } } },
    ],
    scene: 0,
    scenes: [{ nodes: [0, 1, 3] }, { nodes: [4] }],
    extensions: {
      KHR_lights_punctual: { lights: [{ type: "spot", color: [1, 0.5, 1], range: 5, spot: { outerConeAngle: 0.5 } }] },
      KHR_materials_variants: { variants: [{ name: "worn" }] },
    },
  })
    .animate({ node: 2, path: "rotation" }, [0, 1], file.accessor("VEC4", [0, 0, 0, 1, 0.6, 0, 0, 0.8]))
    .animate({ node: 0, path: "weights" }, [0, 2], file.accessor("SCALAR", [0, 0, 1, 0, 1, 0]), "CUBICSPLINE")
    .animate(pointerTo(uvOffset), [0, 1], file.accessor("VEC2", [0, 0, 1, 0]), "STEP")
    .animate(pointerTo("/cameras/0/perspective/yfov"), [0, 1], file.accessor("SCALAR", [1, 0.5]));
}
