import assert from "node:assert/strict";
import { poseOf, transformPoint } from "../../../../core/mod.ts";
import { assertClose, assertSameTriangles, drawnTriangles } from "../../../support/assert.ts";
import { codesOf } from "../../../support/jobs.ts";
import { FbxFile, named, type Properties } from "./build.ts";

const Z_UP = { UpAxis: 2, FrontAxis: 1, FrontAxisSign: -1 };

async function triangleUnder(properties: Properties, parent: Properties = {}, settings: Properties = {}) {
  const file = new FbxFile(settings);
  file.geometry(file.model("child", properties, file.model("parent", parent)));
  const { scene } = await file.read();
  return { scene, corners: drawnTriangles(scene)[0] };
}

Deno.test("fbx: units and axes leave no correction on any node", async () => {
  const { scene, corners } = await triangleUnder({ "Lcl Translation": [0, 0, 200] }, {}, {
    ...Z_UP,
    UnitScaleFactor: 1,
  });
  assertClose(corners, [0, 2, 0, 0.01, 2, 0, 0, 2, -0.01]);
  for (const name of ["parent", "child"]) {
    assertClose([...named(scene, name).rotation, ...named(scene, name).scale], [0, 0, 0, 1, 1, 1, 1]);
  }
  const leftHanded = await triangleUnder({ "Lcl Translation": [0, 0, 1] }, {}, { FrontAxisSign: -1 });
  assertSameTriangles([leftHanded.corners], [[0, 0, -1, 0, 1, -1, 1, 0, -1]]);
  assertClose(named(leftHanded.scene, "parent").scale, [1, 1, 1]);
});

Deno.test("fbx: Blender's turn and scale of 100 go into the vertices", async () => {
  const file = new FbxFile({ UnitScaleFactor: 1 }, "Blender (stable FBX IO) - 3.4.1 - 4.37.1");
  file.geometry(file.model("top", { "Lcl Rotation": [-90, 0, 0], "Lcl Scaling": [100, 100, 100] }));
  const { scene } = await file.read();
  assertClose([...scene.roots[0].rotation, ...scene.roots[0].scale], [0, 0, 0, 1, 1, 1, 1]);
  assertClose(drawnTriangles(scene)[0], [0, 0, 0, 1, 0, 0, 0, 0, -1]);
});

Deno.test("fbx: the whole transform chain", async () => {
  const turn = { "Lcl Rotation": [90, 0, 90] };
  const cases: [Properties, number[]][] = [
    [turn, [0, 0, 0, 0, 1, 0, 0, 0, 1]],
    [{ ...turn, RotationOrder: 5 }, [0, 0, 0, 0, 0, 1, -1, 0, 0]],
    [{ ...turn, RotationOrder: 5, PreRotation: [9, 9, 9], RotationActive: 0 }, [0, 0, 0, 0, 1, 0, 0, 0, 1]],
    [{ PreRotation: [90, 0, 0], PostRotation: [0, 0, 90] }, [0, 0, 0, 0, 0, -1, 1, 0, 0]],
    [{ "Lcl Rotation": [0, 0, 90], RotationPivot: [1, 0, 0], RotationOffset: [0, 0, 5] }, [
      1,
      -1,
      5,
      1,
      0,
      5,
      0,
      -1,
      5,
    ]],
    [{ "Lcl Scaling": [3, 3, 3], ScalingPivot: [1, 0, 0], ScalingOffset: [0, 1, 0] }, [-2, 1, 0, 1, 1, 0, -2, 4, 0]],
    [{ GeometricTranslation: [0, 0, 1], GeometricScaling: [2, 1, 1] }, [0, 0, 1, 2, 0, 1, 0, 1, 1]],
  ];
  for (const [properties, expected] of cases) {
    assertClose((await triangleUnder(properties, { GeometricTranslation: [7, 7, 7] })).corners, expected);
  }
});

Deno.test("fbx: the three kinds of scale inheritance", async () => {
  const child = { "Lcl Translation": [1, 0, 0], "Lcl Rotation": [0, 0, 90] };
  const expected = [[2, 0, 0, 2, 2, 0, 1, 0, 0], [2, 0, 0, 2, 1, 0, 0, 0, 0], [2, 0, 0, 2, 1, 0, 1, 0, 0]];
  for (const [InheritType, corners] of expected.entries()) {
    assertClose((await triangleUnder({ ...child, InheritType }, { "Lcl Scaling": [2, 1, 1] })).corners, corners);
  }
  const even = await triangleUnder({ ...child, InheritType: 2 }, { "Lcl Scaling": [2, 2, 2] });
  assertClose(even.corners, expected[2]);
  assert.deepEqual(even.scene.roots[0].children.map(({ name }) => name), ["child"]);
});

Deno.test("fbx: a hidden parent or display layer hides a mesh", async () => {
  const shows = async (own: Properties) => named((await triangleUnder(own, { Visibility: 0 })).scene, "child").visible;
  assert.deepEqual([await shows({}), await shows({ "Visibility Inheritance": 0 })], [false, true]);
  const file = new FbxFile(), model = file.model("a");
  file.geometry(model);
  file.connect(model, file.add("CollectionExclusive", "", "DisplayLayer", { Show: 0 }));
  assert.equal((await file.read()).scene.roots[0].visible, false);
});

Deno.test("fbx: cameras and lights keep their aim, and their children's place", async () => {
  const file = new FbxFile({ UnitScaleFactor: 1 });
  const eye = file.model("eye");
  const lens = { ApertureMode: 3, FocalLength: 25.4, FilmWidth: 4, FilmHeight: 1, GateFit: 2, NearPlane: 5 };
  file.add("NodeAttribute", "", "Camera", { ...lens, AspectWidth: 200, AspectHeight: 100 }, [], eye);
  file.geometry(file.model("badge", {}, eye));
  const lamp = (name: string, properties: Properties) =>
    file.add("NodeAttribute", "", "Light", properties, [], file.model(name));
  lamp("spot", { LightType: 2, Intensity: 200, InnerAngle: 30, OuterAngle: 90 });
  lamp("panel", { LightType: 3, DecayType: 2, DecayStart: 200 });
  const { scene, diagnostics } = await file.read();
  const aimOf = (name: string) => transformPoint(poseOf(scene).world.get(named(scene, name))!, [0, 0, -1]);
  assertClose([...aimOf("eye"), ...aimOf("spot")], [1, 0, 0, 0, -1, 0]);
  assertClose(drawnTriangles(scene)[0], [0, 0, 0, 0.01, 0, 0, 0, 0.01, 0]);
  const { yfov, aspect, near } = named(scene, "eye").camera!;
  assertClose([yfov, aspect!, near], [Math.PI / 2, 2, 0.05]);
  const { intensity, innerCone, outerCone, falloff } = named(scene, "spot").light!;
  assertClose([intensity, innerCone, outerCone], [2 * Math.PI, Math.PI / 12, Math.PI / 4]);
  assert.deepEqual(falloff, { constant: 1, linear: 0, quadratic: 0 });
  assertClose(named(scene, "panel").light!.intensity, 4 * Math.PI);
  assert.deepEqual(codesOf({ diagnostics }), ["lost-light"]);
});
