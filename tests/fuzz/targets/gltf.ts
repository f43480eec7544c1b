import { dracoSquare, everything, File, pointerTo } from "../../plugins/formats/gltf/fixtures.ts";
import { writeBytes } from "../../support/jobs.ts";
import { bendingFlag } from "../../support/scenes.ts";
import { convertsFrom, type FuzzTarget, type Seed } from "../harness.ts";

/** A GLB's chunks, each damaged on its own inside a sound container. */
const chunksOf = (json: Uint8Array, binary: Uint8Array): Seed[] => [
  { bytes: json, wrap: (mutated) => new File().glb(mutated, binary) },
  { bytes: binary, wrap: (mutated) => new File().glb(json, mutated) },
];

/** Extensions that hold indices, and channels that point into them. */
function referring(): File {
  const file = new File();
  const extensions = {
    KHR_materials_volume: { thicknessFactor: 1 },
    VRMC_materials_mtoon: { matcapTexture: { index: 0 } },
  };
  const features = {
    EXT_mesh_features: { featureIds: [{ texture: { index: 0 } }] },
    CESIUM_primitive_outline: { indices: 0 },
  };
  const attributes = { TRANSLATION: file.accessor("VEC3", [0, 0, 1]), _ID: file.accessor("SCALAR", [1]) };
  const VRM = {
    humanoid: { humanBones: [{ node: 2 }] },
    firstPerson: { meshAnnotations: [{ mesh: 0 }] },
    materialProperties: [{ textureProperties: { _MainTex: 0 } }],
  };
  return file.draw({ ...file.textured({ extensions }), extensions: features }).with({
    nodes: [
      { mesh: 0, extensions: { MSFT_lod: { ids: [1] } } },
      { mesh: 0 },
      { children: [0, 3], camera: 0, extensions: { KHR_node_visibility: { visible: true } } },
      { mesh: 0, extensions: { EXT_mesh_gpu_instancing: { attributes }, EXT_instance_features: {} } },
    ],
    scenes: [{ nodes: [2] }],
    cameras: [{ type: "orthographic", orthographic: { xmag: 2, ymag: 1, znear: 0, zfar: 9 } }],
    extensions: { VRM, EXT_structural_metadata: { propertyTables: [{ properties: { a: { values: 0 } } }] } },
  })
    .animate(
      pointerTo("/nodes/2/extensions/KHR_node_visibility/visible"),
      [0, 1],
      file.accessor("SCALAR", [1, 0]),
      "STEP",
    )
    .animate(pointerTo("/cameras/0/orthographic/ymag"), [0, 1], file.accessor("SCALAR", [1, 2]))
    .animate(pointerTo("/materials/0/emissiveFactor"), [0, 1], file.accessor("VEC3", [0, 0, 0, 1, 1, 1]));
}

export default {
  async seeds() {
    const [rich, draco, extended] = [everything(), await dracoSquare(), referring()];
    const { bytes } = await writeBytes(bendingFlag(), "glb:meshopt=true,meshoptFilters=true");
    const jsonEnd = 20 + new DataView(bytes.buffer, bytes.byteOffset).getUint32(12, true);
    return [
      { bytes: rich.glb() },
      { bytes: new TextEncoder().encode(rich.text(1)) },
      ...chunksOf(rich.glbJson(), Uint8Array.from(rich.binary)),
      ...chunksOf(extended.glbJson(), Uint8Array.from(extended.binary)),
      ...chunksOf(draco.glbJson(), Uint8Array.from(draco.binary)),
      ...chunksOf(bytes.slice(20, jsonEnd), bytes.slice(jsonEnd + 8)),
    ];
  },
  run: convertsFrom("gltf"),
} satisfies FuzzTarget;
