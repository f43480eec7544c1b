import assert from "node:assert/strict";
import { illuminanceAt } from "../../../core/internal.ts";
import {
  createLight,
  createMaterial,
  createNode,
  defineNative,
  type Holds,
  type Light,
  type Node,
  primitivesOf,
  quatFromAxisAngle,
  sampleTrack,
  valuesOf,
} from "../../../core/mod.ts";
import { assertClose } from "../../support/assert.ts";
import { floats, grid, meshNode, sceneOf, track } from "../../support/scenes.ts";
import { EVERYTHING, fitted } from "./fitted.ts";

const bare = () => sceneOf(meshNode("wall", [grid()]));
const METAL = { metallic: 1, roughness: 1 };

Deno.test("a primitive without a material gets one only where the target would draw it differently", async () => {
  const paintOf = async (metal: boolean, materials: object | undefined) => {
    const source = { ...bare(), ...metal && { defaultMaterial: createMaterial({ metalRough: METAL }) } };
    const { scene, warnings } = await fitted(source, {
      materials: materials && { ...EVERYTHING.materials, ...materials },
    });
    assert.deepEqual(warnings, []);
    const { material } = primitivesOf(scene)[0];
    return material && (material.metalRough?.metallic ?? material.phong!.specular[0]);
  };
  assert.deepEqual([await paintOf(false, { fallback: "metal" }), await paintOf(true, { fallback: "metal" })], [
    0,
    undefined,
  ]);
  assert.deepEqual([await paintOf(false, {}), await paintOf(true, {})], [undefined, 1]);
  assert.deepEqual([await paintOf(true, { terms: ["phong"] }), await paintOf(true, undefined)], [0.2, undefined]);
});

/** Two triangles that meet at a right angle along the X axis, facing +Z and +Y. */
function fold(shading?: "smooth") {
  const position = floats(3, [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1]);
  return { ...grid(), attributes: { position }, indices: Uint8Array.of(0, 1, 2, 1, 0, 3), shading };
}

Deno.test("a mesh that draws little of a pool gets normals for that alone", async () => {
  const { attributes: { position }, indices, ...rest } = grid(20);
  const corner = { ...rest, attributes: { position }, indices: indices.slice(0, 6), shading: "smooth" as const };
  const [{ attributes }] = primitivesOf(
    (await fitted(sceneOf(meshNode("m", [corner])), { impliedShading: "none" })).scene,
  );
  assert.deepEqual([attributes.position.array.length, [...attributes.normal!.array]], [12, [
    0,
    0,
    1,
    0,
    0,
    1,
    0,
    0,
    1,
    0,
    0,
    1,
  ]]);
});

Deno.test("a mesh without normals keeps its flat or smooth shading", async () => {
  const normalsAfter = async (primitive: object, holds: Holds) => {
    const [{ attributes: { normal }, indices }] = primitivesOf(
      (await fitted(sceneOf(meshNode("m", [primitive])), holds)).scene,
    );
    return normal && [...indices].flatMap((vertex) => [...valuesOf(normal).subarray(3 * vertex, 3 * vertex + 3)]);
  };
  const half = Math.SQRT1_2;
  assertClose(await normalsAfter(fold(), { impliedShading: "smooth" }), [
    0,
    0,
    1,
    0,
    0,
    1,
    0,
    0,
    1,
    0,
    1,
    0,
    0,
    1,
    0,
    0,
    1,
    0,
  ]);
  assertClose((await normalsAfter(fold("smooth"), { impliedShading: "flat" })).slice(3, 9), [0, half, half, 0, 0, 1]);
  assert.equal(await normalsAfter(fold(), { impliedShading: "flat" }), undefined);
  assert.equal(await normalsAfter(fold("smooth"), {}), undefined);
  const plane = { ...grid(), attributes: { position: grid().attributes.position } };
  assert.equal(await normalsAfter(plane, { impliedShading: "smooth" }), undefined);
  assert.equal((await normalsAfter(plane, { impliedShading: "none" })).length, 18);
  const { said } = await fitted(sceneOf(meshNode("m", [fold("smooth")])), { impliedShading: "flat", normals: false });
  assert.equal(said["lost-attribute"], 'toy has only flat shading; 1 mesh ("m") will look faceted');
});

Deno.test("normals that fit makes turn with the morph targets", async () => {
  const node = meshNode("m", [{
    ...fold(),
    targets: [{ position: floats(3, [0, 0, 0, 0, 0, 0, 0, 0, -1, 0, 0, 0]) }],
  }]);
  node.mesh!.morphNames = ["lean"];
  const [{ targets, indices }] = primitivesOf((await fitted(sceneOf(node), { impliedShading: "none" })).scene);
  assertClose(valuesOf(targets[0].normal!).subarray(3 * indices[0], 3 * indices[0] + 3), [
    0,
    Math.SQRT1_2,
    Math.SQRT1_2 - 1,
  ]);
});

const STEADY = { constant: 1, linear: 0, quadratic: 0 };
const lamp = (distance: number, light: Light, fields: Partial<Node> = {}) =>
  createNode({ name: `lamp${distance}`, translation: [0.5, 0.5, distance], light, ...fields });
const lit = (falloffs: Holds["falloffs"], ...nodes: Node[]) => fitted(sceneOf(...bare().roots, ...nodes), { falloffs });

Deno.test("a light that the target fades in another way is as bright on what it lights, both ways", async () => {
  const steady = await lit(["inverseSquare"], lamp(200, createLight({ intensity: Math.PI, falloff: STEADY })));
  assert.equal(steady.node("lamp200").light!.falloff, undefined);
  assertClose([steady.node("lamp200").light!.intensity / 40000], [Math.PI], 1e-3);
  assert.match(steady.said["lost-light"], /1 light \("lamp200"\); kept the brightness at 200 m/);
  const { light } = (await lit(["ramp"], lamp(100, createLight({ intensity: 54351 })))).node("lamp100");
  assertClose(
    [light!.intensity, illuminanceAt(light!, 100), light!.falloff!.fadeStart! / 100],
    [5.4351, 5.4351, 1],
    1e-3,
  );
  assert.ok(illuminanceAt(light!, 200) > 0 && illuminanceAt(light!, 1000) === 0);
  const ranged = createLight({ intensity: 2, range: 20, falloff: { ...STEADY, fadeStart: 0 } });
  assertClose([illuminanceAt((await lit(["inverseSquare"], lamp(15, ranged))).node("lamp15").light!, 15)], [0.5], 2e-3);
});

Deno.test("a falloff that the target can state is restated without a warning, and old writers get it as it is", async () => {
  const quadratic = createLight({ falloff: { constant: 0, linear: 0, quadratic: 0.01 } });
  for (
    const [kinds, source, expected] of [
      [["inverseSquare"], quadratic, createLight({ intensity: 100 })],
      [["polynomial"], createLight(), createLight({ falloff: { constant: 0, linear: 0, quadratic: 1 } })],
      [
        ["ramp"],
        createLight({ falloff: { ...STEADY, constant: 4 } }),
        createLight({ intensity: 0.25, falloff: STEADY }),
      ],
      [undefined, quadratic, quadratic],
    ]
  ) {
    const { node, warnings } = await lit(kinds, lamp(5, source));
    assert.deepEqual([node("lamp5").light, warnings], [expected, []]);
  }
});

Deno.test("only what a light reaches counts for its distance", async () => {
  const strengthWith = async (fields: Partial<Light>, ...others: Node[]) => {
    const { node } = await lit(["inverseSquare"], lamp(10, createLight({ falloff: STEADY, ...fields })), ...others);
    return Math.round(Math.sqrt(node("lamp10").light!.intensity));
  };
  const far = (fields: Partial<Node> = {}, primitive = grid()) =>
    meshNode("far", [primitive], { translation: [50, 0, -110], scale: [5, 5, 5], ...fields });
  assert.equal(await strengthWith({}, far()), 130);
  assert.equal(await strengthWith({ range: 100 }, far()), 10);
  assert.equal(await strengthWith({ type: "spot", outerCone: 0.1 }, far()), 10);
  assert.equal(await strengthWith({}, far({ visible: false })), 10);
  assert.equal(await strengthWith({}, far({ rotation: quatFromAxisAngle([0, 1, 0], Math.PI) })), 10);
  assert.equal(await strengthWith({}, far({}, { ...grid(), material: createMaterial({ unlit: true }) })), 10);
  assert.equal(await strengthWith({ range: 4 }), 2);
  const alone = await fitted(sceneOf(lamp(3, createLight({ falloff: STEADY }))), { falloffs: ["inverseSquare"] });
  assert.equal(alone.node("lamp3").light!.intensity, 1);
});

const moving = (otherProperties: string[], interpolations = ["step", "linear", "cubic"]) =>
  ({ animation: { ...EVERYTHING.animation, otherProperties, interpolations } }) as Holds;

Deno.test("instances of a light get the strength that each needs, in its tracks too", async () => {
  const light = createLight({ falloff: STEADY });
  const source = sceneOf(...bare().roots, lamp(100, light), lamp(101, light), lamp(300, light));
  source.clips = [{
    name: "dim",
    duration: 1,
    tracks: [],
    propertyTracks: [track(light, "intensity", [0, 1], [1, 0.5])],
  }];
  const { node, scene } = await fitted(source, { falloffs: ["inverseSquare"], ...moving(["intensity"]) });
  assert.equal(node("lamp100").light, node("lamp101").light);
  const endOf = (name: string) =>
    scene.clips[0].propertyTracks!.find(({ target }) => target === node(name).light)!.values[1];
  assertClose([endOf("lamp100"), endOf("lamp300"), node("lamp300").light!.intensity], [5000, 45000, 90000], 1);
});

Deno.test("property tracks are kept, cut and made linear, or dropped by name; idle and orphaned ones silently", async () => {
  const light = createLight();
  const source = sceneOf(...bare().roots, lamp(1, light));
  const propertyTracks = [
    track(light, "intensity", [0, 4], [0, 0, 0, 0, 8, 0], "cubic"),
    track(light, "color", [0, 1], [1, 1, 1, 1, 0, 0]),
    track(light, "innerCone", [0, 1], [0, 0]),
    track(createLight(), "range", [0, 1], [1, 2]),
  ];
  source.clips = [{ name: "glow", duration: 2, tracks: [], propertyTracks }];
  const { scene, said } = await fitted(source, moving(["intensity"], ["linear"]));
  assert.equal(said["lost-animation"], 'toy cannot animate color; that stays at rest in 1 object ("lamp1")');
  const [kept, ...others] = scene.clips[0].propertyTracks!;
  assert.deepEqual([kept.interpolation, kept.times.at(-1), others], ["linear", 2, []]);
  assertClose([...sampleTrack(kept, 1), ...sampleTrack(kept, 2)], [1.25, 4], 2e-3);
  const old = await fitted(source);
  assert.deepEqual([old.scene.clips, old.warnings], [[], ["lost-animation"]]);
});

Deno.test("a scene whose every mesh is hidden is reported, whatever the writer", async () => {
  const source = sceneOf(meshNode("ghost", [grid()], { visible: false }));
  assert.match((await fitted(source)).said["all-hidden"], /"ghost".*shows nothing; the pass nodes:show/);
  assert.deepEqual((await fitted(source, { nodes: {} })).warnings, ["all-hidden", "lost-visibility"]);
  const propertyTracks = [track(source.roots[0], "visible", [0, 1], [0, 1], "step")];
  source.clips = [{ name: "appear", duration: 1, tracks: [], propertyTracks }];
  assert.deepEqual((await fitted(source, moving(["visible"]))).warnings, []);
});

Deno.test("lost native data is reported with its owner and its effect", async () => {
  const source = bare();
  defineNative("awd", "methods", { effect: "outlines vanish" }).set(primitivesOf(source)[0], 1);
  const { said } = await fitted(source);
  assert.equal(said["lost-native"], 'toy has no place for the awd methods of 1 primitive ("wall"), so outlines vanish');
});
