// Small files in which many objects are connected to one. Each asks for about N x N of what its limit counts.
import assert from "node:assert/strict";
import { nodesOf } from "../../../../mod.ts";
import { assertFails } from "../../../support/assert.ts";
import { readBytes } from "../../../support/jobs.ts";
import { doubles, FbxFile, HELD, ints, type Key, layer, USER } from "./build.ts";
import { cluster, lifting } from "./samples.ts";

const N = 60;
const LIMITS = { keys: 20_000, vertices: 20_000, decompressedBytes: 500_000 };

const times = <Item>(length: number, make: (at: number) => Item) => Array.from({ length }, (_, at) => make(at));
const zeros = (length: number) => times(length, () => 0);
const flicker = (flags?: number) => times(10 * N, (at): Key => [at, at % 2, flags]);
const layerOf = (file: FbxFile) => file.take("take", 0, 10 * N).base;
const mesh = (file: FbxFile, points = 3) => file.geometry(file.model("a"), [], zeros(3 * points));
/** It fails as malformed once it is read, so a refusal by a limit came before any geometry was. */
const broken = (file: FbxFile) => file.geometry(file.model("broken"), [], zeros(1));

const BOMBS: Record<string, [RegExp, (file: FbxFile) => unknown]> = {
  "points": [/bytes to read Geometry/, (file) => [broken(file), mesh(file, 15_000)]],
  "geometries in many placements": [/vertices of/, (file) => {
    broken(file);
    for (const geometry of times(4, () => mesh(file, 10 * N))) {
      times(10, (x) => file.connect(geometry, file.model("b", { GeometricTranslation: [x, 0, 0] })));
    }
  }],
  "many parts in many sets of materials": [/parts of/, (file) => {
    const model = file.model("a"), slots = layer("Material", "ByPolygon", ints("Materials", times(20, (at) => at)));
    const geometry = file.geometry(model, [slots], zeros(9), times(20, () => [0, 1, 2]));
    for (const other of times(20, () => file.model("b"))) {
      file.connect(geometry, other);
      file.connect(file.add("Material", "", "", {}, [], model), other);
    }
  }],
  "one shape in many channels": [/bytes to read Geometry/, (file) => {
    const deformer = file.add("Deformer", "", "BlendShape", {}, [], mesh(file));
    const shape = file.add("Geometry", "", "Shape", {}, [
      ints("Indexes", zeros(500)),
      doubles("Vertices", zeros(1500)),
    ]);
    times(N, () => file.connect(shape, file.add("Deformer", "", "BlendShapeChannel", {}, [], deformer)));
  }],
  "one skin on many meshes": [/vertices of/, (file) => {
    const skin = file.add("Deformer", "", "Skin");
    broken(file);
    times(N, () => [file.connect(skin, mesh(file)), cluster(file, skin, file.model("joint"), [0], [0, 0, 0])]);
  }],
  "one layer in many takes": [/properties of takes/, (file) => {
    const base = layerOf(file);
    times(N, () => file.animate(base, file.model("a"), "Lcl Translation", "X", [[0, 1]]));
    times(N, () => file.connect(base, file.add("AnimationStack", "again", "")));
  }],
  "channels with keys at their own times": [/merged curves/, (file) => {
    const [geometry, base] = [mesh(file), layerOf(file)];
    const keys = (start: number) => times(8, (at): Key => [start + at / 8, at]);
    times(N, (at) => file.animate(base, lifting(file, geometry, 0, [100], [1]), "DeformPercent", "X", keys(at)));
  }],
  "a channel that sweeps over many in-between shapes": [/merged curves/, (file) => {
    const channel = lifting(file, mesh(file), 0, times(20, (at) => 5 * at + 5), times(20, (at) => at));
    file.animate(layerOf(file), channel, "DeformPercent", "X", times(N, (at): Key => [at, at % 2 * 100]));
  }],
  "layers with keys at their own times": [/merged curves/, (file) => {
    const [{ stack }, model] = [file.take("take", 0, N), file.model("a")];
    times(N, (start) => {
      const base = file.add("AnimationLayer", "", "", {}, [], stack);
      file.animate(base, model, "Lcl Translation", "X", times(8, (at): Key => [start + at / 8, at]));
    });
  }],
  "one switch above many meshes": [/merged curves/, (file) => {
    const [parent, geometry] = [file.model("parent"), mesh(file)];
    file.animate(layerOf(file), parent, "Visibility", "X", flicker(HELD));
    times(N, () => file.connect(geometry, file.model("b", {}, parent)));
  }],
  "one scale that many children undo": [/merged curves/, (file) => {
    const parent = file.model("parent");
    file.animate(layerOf(file), parent, "Lcl Scaling", "X", flicker());
    times(N, () => file.model("b", { InheritType: 2 }, parent));
  }],
  "steep tangents": [/merged curves/, (file) => {
    const keys = times(10 * N, (at): Key => [at, 0, USER, 900, 900]);
    file.animate(layerOf(file), file.model("a"), "Lcl Rotation", "X", keys);
  }],
  "a material of many maps on many meshes": [/maps of Material/, (file) => {
    const material = file.add("Material", "", "");
    times(N, (at) => file.add("Texture", "", "", {}, [], material, `map${at}`));
    for (const model of times(N, () => file.model("a"))) [file.geometry(model), file.connect(material, model)];
  }],
};

for (const [name, [message, make]] of Object.entries(BOMBS)) {
  Deno.test(`fbx: the limits refuse ${name}`, async () => {
    const file = new FbxFile();
    make(file);
    await assertFails(() => readBytes(file.bytes(), undefined, { limits: LIMITS }), "limit-exceeded", message);
  });
}

Deno.test("fbx: models that share a camera have one", async () => {
  const file = new FbxFile();
  file.connect(file.add("NodeAttribute", "lens", "Camera", {}, [], file.model("left")), file.model("right"));
  const [left, right] = nodesOf((await file.read()).scene);
  assert.ok(left.camera.name === "lens" && left.camera === right.camera);
});
