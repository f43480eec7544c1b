import assert from "node:assert/strict";
import { assertClose } from "../../../support/assert.ts";
import { codesOf } from "../../../support/jobs.ts";
import { doubles, FbxFile, layer, type Properties } from "./build.ts";
import { PIXEL, puppet } from "./samples.ts";

const FILES = new Map([["a.png", PIXEL], ["b.png", PIXEL]]);

async function materialOf(properties: Properties, maps: Record<string, Properties> = {}, creator?: string) {
  const file = new FbxFile({}, creator), model = file.model("a");
  file.geometry(
    model,
    ["first", "second"].map((name) => layer("UV", "AllSame", doubles("UV", [0, 0]), undefined, name)),
  );
  const material = file.add("Material", "paint", "", properties, [], model);
  for (const [property, { file: name = "a.png", ...own }] of Object.entries(maps)) {
    file.add("Texture", "", "", own, [["RelativeFilename", [name as string]]], material, property);
  }
  const { scene, diagnostics } = await file.read({}, FILES);
  return { ...scene.materials[0], diagnostics };
}

const grouped = (group: string, properties: Properties): Properties =>
  Object.fromEntries(Object.entries(properties).map(([name, value]) => [`${group}|${name}`, value]));

Deno.test("fbx: Phong terms", async () => {
  const { baseColor, phong, alphaMode } = await materialOf({
    DiffuseColor: [1, 0.5, 0],
    DiffuseFactor: 0.5,
    SpecularColor: [1, 1, 0],
    SpecularFactor: 0.25,
    ShininessExponent: 40,
    TransparentColor: [0.5, 0.5, 0.5],
    TransparencyFactor: 0.5,
  });
  assert.deepEqual([baseColor, alphaMode], [[0.5, 0.25, 0, 0.75], "blend"]);
  assert.deepEqual(phong, { ambient: [0, 0, 0], specular: [0.25, 0.25, 0], shininess: 40 });
  assert.equal((await materialOf({ TransparencyFactor: 1 })).alphaMode, "opaque");
});

Deno.test("fbx: physical materials", async () => {
  const color = [0.5, 0.25, 0];
  const kinds: [Properties, string?][] = [
    [
      { DiffuseColor: color, Shininess: 56.25, ShininessExponent: 56.25, ReflectionFactor: 0.5 },
      "Blender (stable FBX IO) - 4.0.2",
    ],
    [grouped("Maya", { baseColor: [1, 0.5, 0], base: 0.5, metalness: 0.5, specularRoughness: 0.25, specularIOR: 1.5 })],
    [grouped("Maya", { base_color: color, metallic: 0.5, roughness: 0.25, emissive_intensity: 0 })],
    [grouped("3dsMax|Parameters", {
      base_color: color,
      metalness: 0.5,
      roughness: 0.75,
      roughness_inv: 1,
      trans_ior: 1.5,
    })],
    [grouped("3dsMax|Parameters", { base_color: color, base_metalness: 0.5, specular_roughness: 0.25 })],
    [grouped("3dsMax|main", { baseColor: color, metalness: 0.5, roughness: 0.25, useGlossiness: 2 })],
  ];
  for (const [properties, creator] of kinds) {
    const { baseColor, metalRough } = await materialOf({ DiffuseColor: [1, 1, 1], ...properties }, {}, creator);
    assert.deepEqual([baseColor, metalRough], [[...color, 1], { metallic: 0.5, roughness: 0.25 }]);
  }
});

Deno.test("fbx: a map takes its colour's place, with its UV set, wrapping and transform", async () => {
  const { baseColor, textures, alphaMode, diagnostics } = await materialOf({ DiffuseColor: [0, 0, 0] }, {
    DiffuseColor: { UVSet: "second", WrapModeV: 1, Scaling: [2, 3, 1], Rotation: [0, 0, 90], Translation: [0.5, 0, 0] },
    TransparentColor: {},
    NormalMap: { file: "b.png", UVSwap: 1 },
    VectorDisplacementColor: {},
  });
  assert.deepEqual([baseColor, alphaMode, Object.keys(textures)], [[1, 1, 1, 1], "blend", ["baseColor", "normal"]]);
  assert.deepEqual([textures.baseColor!.uvSet, textures.baseColor!.sampler], [1, { wrapU: "repeat", wrapV: "clamp" }]);
  const mapped = (slot: "baseColor" | "normal", fileU: number, fileV: number) => {
    const { offset, rotation, scale } = textures[slot]!.transform!;
    const [u, v, cos, sin] = [fileU * scale[0], (1 - fileV) * scale[1], Math.cos(rotation), Math.sin(rotation)];
    return [u * cos + v * sin + offset[0], 1 - (v * cos - u * sin + offset[1])];
  };
  assertClose([...mapped("baseColor", 1, 2), ...mapped("normal", 1, 2)], [-5.5, 2, 2, 1]);
  assert.deepEqual(codesOf({ diagnostics }), ["lost-texture"]);
});

Deno.test("fbx: embedded pictures", async () => {
  for (const spelling of ["ascii", {}] as const) {
    const { image } = (await puppet().read(spelling)).scene.materials[0].textures.baseColor!;
    assert.deepEqual(image, { name: "red", bytes: PIXEL });
  }
});

Deno.test("fbx: a scrolling picture may give both colour and opacity", async () => {
  const file = new FbxFile(), material = file.add("Material", "water", "");
  const texture = file.add("Texture", "", "", {}, [["RelativeFilename", ["a.png"]]], material, "DiffuseColor");
  file.connect(texture, material, "TransparentColor");
  file.animate(file.take("flow", 0, 1).base, texture, "Translation", "X", [[0, 0], [1, 2]]);
  const { clips: [{ tracks }], materials: [{ textures, alphaMode }] } = (await file.read({}, FILES)).scene;
  assert.equal(alphaMode, "blend");
  assert.ok(tracks.every(({ target }) => target === textures.baseColor));
  assertClose(tracks.find(({ property }) => property === "uvOffset")!.values, [0, 0, 2, 0]);
});
