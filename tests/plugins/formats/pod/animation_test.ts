import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  compose,
  createCamera,
  createNode,
  createScene,
  IDENTITY,
  type Mat4,
  multiply,
  type Node,
  nodesOf,
  primitivesOf,
  quatFromAxisAngle,
  sampleTrack,
  type Scene,
} from "../../../../core/mod.ts";
import {
  assertClose,
  assertDrawsSame,
  assertFails,
  assertSameTriangles,
  drawnTriangles,
} from "../../../support/assert.ts";
import { codesOf, readBytes, roundTrip, writeBytes } from "../../../support/jobs.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, track } from "../../../support/scenes.ts";
import { intsIn, realsIn, textsIn, withoutUserData } from "./blocks.ts";

function sliding(times: number[], xs: number[], interpolation = "linear") {
  const box = meshNode("box", [grid()]);
  const slide = track(box, "translation", times, xs.flatMap((x) => [x, 0, 0]), interpolation);
  return createScene({ roots: [box], clips: [clipOf("", [slide])] });
}

/** Demands the source's poses both from our reader and from one that knows only what POD itself says. */
async function assertExact(source: Scene, to = "pod") {
  const written = await roundTrip(source, to);
  assertDrawsSame(written.scene, source, 2e-3);
  assert.equal(nodesOf(written.scene).length, nodesOf(source).length);
  const plain = (await readBytes(withoutUserData(written.bytes))).scene;
  const [[fps], [frames]] = [intsIn(written.bytes, 2017), intsIn(written.bytes, 2009)];
  const ending = drawnTriangles(source, source.clips.length ? source.clips.length - 1 : undefined, Infinity);
  assertSameTriangles(drawnTriangles(plain, 0, (frames - 1) / fps), ending, 2e-3, "the last frame");
  return written;
}

Deno.test("one unnamed clip is written at its own rate, with no notes", async () => {
  const { bytes } = await writeBytes(sliding([0, 0.04, 0.08], [0, 1, 3]), "pod");
  assert.deepEqual([2017, 2009, 5012, 2018].map((id) => intsIn(bytes, id)), [[25], [3], [1], []]);
  assert.deepEqual(realsIn(bytes, 5007), [0, 0, 0, 1, 0, 0, 3, 0, 0]);
});

Deno.test("clips share the timeline, and come back with their names, lengths and the rest pose", async () => {
  const source = sliding([0, 0.1], [1, 2]);
  const [box] = source.roots;
  source.clips[0].name = "slide";
  source.clips.push({
    ...clipOf("grow", [track(box, "scale", [0, 0.1], [1, 1, 1, 2, 2, 2])]),
    duration: 0.25,
    extras: { loop: true },
  });
  source.extras = { userData: "mine" };
  const { bytes, scene } = await assertExact(source, "pod:frameRate=10");
  assert.deepEqual(realsIn(bytes, 5007).filter((_, at) => at % 3 === 0), [1, 2, 0, 0, 0, 0]);
  const [mine, , notes] = textsIn(bytes, 2018)[0].split("\0");
  assert.equal(mine, "mine");
  assert.ok(notes.startsWith('{"meshkiln":{"version":1,"nodeCount":1,"frameCount":6,"clips":['), notes);
  assert.deepEqual(JSON.parse(notes).meshkiln.clips[1], {
    name: "grow",
    first: 2,
    last: 5,
    duration: 0.25,
    extras: { loop: true },
  });
  assert.deepEqual(scene.clips.map(({ name, tracks }) => [name, tracks.map(({ property }) => property)]), [["slide", [
    "translation",
  ]], ["grow", ["scale"]]]);
  assert.deepEqual([scene.clips[1].duration, scene.extras], [0.25, { userData: "mine" }]);
});

Deno.test("A3: a node that only jumps is held exactly, as matrices", async () => {
  const { bytes, diagnostics } = await assertExact(sliding([0, 0.5, 1], [0, 10, 3], "step"));
  assert.deepEqual([intsIn(bytes, 5012), diagnostics], [[8], []]);
});

Deno.test("a jump beside smooth motion raises the rate and is reported", async () => {
  const source = sliding([0, 1], [0, 1]);
  source.clips[0].tracks.push(track(source.roots[0], "scale", [0, 0.5], [1, 1, 1, 2, 2, 2], "step"));
  const written = await assertExact(source);
  assert.deepEqual(intsIn(written.bytes, 2017), [120]);
  assert.match(written.diagnostics.find(({ code }) => code === "lost-precision")!.message, /1 step track/);
});

Deno.test("curves and keys between frames raise the rate, unless it is fixed, and the error is told", async () => {
  for (const source of [sliding([0, 0.1], [0, 0, 0, 0, 0.3, 0], "cubic"), sliding([0, 0.11137, 0.3], [0, 0.2, 0])]) {
    const raised = await roundTrip(source, "pod");
    assert.ok(intsIn(raised.bytes, 2017)[0] > 30);
    assert.deepEqual(codesOf(raised), ["resampled"]);
    const told = Number(/up to ([\d.]+)%/.exec(raised.diagnostics[0].message)![1]) / 100;
    assert.ok(told < 0.002);
    // The figure has two digits, and the model's size is the square's diagonal.
    const allowed = 1.05 * told * Math.SQRT2;
    for (let time = 0; time < 0.3; time += 0.003) {
      assertClose(
        sampleTrack(raised.scene.clips[0].tracks[0], time),
        sampleTrack(source.clips[0].tracks[0], time),
        allowed,
      );
    }
    assert.deepEqual(codesOf(await writeBytes(source, "pod:frameRate=10")), ["lost-precision"]);
  }
});

Deno.test("A4: a clip that ends between frames keeps its end, and its frames on a further trip", async () => {
  const first = await roundTrip(sliding([0, 1.23], [0, 0.01]), "pod:frameRate=10");
  assertClose([first.scene.clips[0].duration, first.scene.clips[0].tracks[0].values.at(-3)!], [1.23, 0.01]);
  const { bytes } = await writeBytes(first.scene, "pod");
  assert.deepEqual(intsIn(bytes, 2017), [10]);
  assertClose(realsIn(bytes, 5007), realsIn(first.bytes, 5007), 1e-8);
});

Deno.test("a clip too long to sample is refused", async () => {
  await assertFails(() => writeBytes(sliding([0, 1e9], [0, 1]), "pod"), "limit-exceeded", /frames/);
});

Deno.test("indexed animation stores a repeated key once", async () => {
  const { bytes } = await assertExact(sliding([0, 0.1, 0.4], [1, 0, 0]), "pod:frameRate=10,indexAnimation=true");
  assert.deepEqual([intsIn(bytes, 5013), realsIn(bytes, 5007)], [[0, 3, 3, 3, 3], [1, 0, 0, 0, 0, 0]]);
});

Deno.test("a zoom is stored for every frame, and the camera keeps its rest", async () => {
  const camera = createCamera({ yfov: 0.25 });
  const source = createScene({
    roots: [createNode({ camera })],
    clips: [clipOf("", [track(camera, "yfov", [0, 1], [0.5, 1])])],
  });
  const { bytes, scene } = await roundTrip(source, "pod:frameRate=2");
  assert.deepEqual([realsIn(bytes, 8004), scene.roots[0].camera!.yfov], [[0.5, 0.75, 1], 0.25]);
});

Deno.test("a skin that starts in its bind pose needs no further frame or node", async () => {
  const { bytes, diagnostics } = await assertExact(bendingFlag());
  assert.deepEqual([intsIn(bytes, 2009), textsIn(bytes, 5001), intsIn(bytes, 6015)], [[31], ["flag", "root", "tip"], [
    1,
    2,
  ]]);
  assert.ok(!codesOf({ diagnostics }).includes("added-bind-frame"));
});

Deno.test("a pose other than the bind pose gets a bind frame, with or without clips", async () => {
  const source = bendingFlag();
  source.roots[0].children[0].translation = [0, 0.75, 0];
  const { bytes } = await assertExact(source);
  assert.deepEqual(realsIn(bytes, 5007).slice(6, 12), [0, 0.5, 0, 0, 0.75, 0]);
  assert.deepEqual(intsIn((await assertExact({ ...source, clips: [] })).bytes, 2009), [2]);
});

Deno.test("a joint with two bind matrices gets a stand-in, and a shifted skin does not", async () => {
  const withSecondSkin = (change: (matrix: Mat4, at: number) => Mat4) => {
    const scene = bendingFlag(2);
    const [flag] = primitivesOf(scene);
    scene.roots.push(
      meshNode("cape", [{ ...flag, skin: { ...flag.skin!, inverseBinds: flag.skin!.inverseBinds.map(change) } }]),
    );
    return scene;
  };
  const shift = compose({ translation: [0, 0, 1] });
  const conflicting = await assertExact(withSecondSkin((matrix, at) => at ? multiply(matrix, shift) : matrix));
  assert.deepEqual(textsIn(conflicting.bytes, 5001), ["flag", "cape", "root", "tip", "tip-bind"]);
  const shifted = await assertExact(withSecondSkin((matrix) => multiply(matrix, shift)));
  assert.deepEqual(textsIn(shifted.bytes, 5001), ["flag", "cape-submesh0", "root", "tip", "cape"]);
});

Deno.test("a joint of no size at rest is still bound", async () => {
  const source = bendingFlag(2);
  source.roots[0].scale = [0, 0, 0];
  source.clips[0].tracks.push(track(source.roots[0], "scale", [0, 1], [0, 0, 0, 1, 1, 1]));
  await assertExact(source);
});

Deno.test("any rig keeps its poses, under mirrors, shear and conflicting skins", async () => {
  const [number, factor] = [fc.constantFrom(-1, -0.25, 0, 0.5, 1), fc.constantFrom(1, 1, 0.5, 1.5, -1)];
  const vector = fc.tuple(number, number, number);
  const trs = fc.record({
    translation: vector,
    rotation: fc.tuple(vector, number).map(([axis, angle]) => quatFromAxisAngle(axis, angle)),
    scale: fc.tuple(factor, factor, factor),
  });
  const rig = fc.array(trs, { minLength: 8, maxLength: 8 });
  await fc.assert(
    fc.asyncProperty(rig, fc.boolean(), async (parts, sheared) => {
      const scene = bendingFlag(2);
      const [root, drawer] = scene.roots;
      const [flag] = primitivesOf(scene);
      [root, root.children[0], drawer].forEach((node, at) => Object.assign(node, parts[at]));
      if (sheared) root.matrix = multiply(compose(parts[0]), compose(parts[7]));
      flag.skin!.inverseBinds = [compose(parts[3]), compose(parts[4])];
      drawer.mesh!.primitives.push({
        ...flag,
        skin: { ...flag.skin!, inverseBinds: [compose(parts[5]), compose(parts[6])] },
      });
      await assertExact(scene);
    }),
    { seed: 5, numRuns: 25 },
  );
});

/** Separate triangles whose corners each follow `influences` joints of their own. */
function crowd(triangles: number, influences: number) {
  const count = triangles * 3 * influences;
  const joints: Node[] = Array.from({ length: count }, (_, at) => createNode({ name: `joint${at}` }));
  const primitive = grid();
  primitive.indices = new Uint16Array(triangles * 3).map((_, at) => at);
  primitive.attributes = {
    position: floats(3, Array.from(primitive.indices).flatMap((at) => [at, at % 3 % 2, 0])),
    joints: { array: new Uint16Array(count).map((_, at) => at), size: influences },
    weights: floats(influences, Array(count).fill(1 / influences)),
  };
  primitive.skin = { name: "", joints, inverseBinds: joints.map(() => IDENTITY) };
  const tracks = joints.map((joint, at) => track(joint, "translation", [0, 0.1], [0, 0, 0, 0, 0, at]));
  return createScene({ roots: [meshNode("crowd", [primitive]), ...joints], clips: [clipOf("scatter", tracks)] });
}

Deno.test("batches keep their limit, count triangles, and fill at most 256 slots of a mesh", async () => {
  const { bytes, scene } = await assertExact(crowd(5, 1), "pod:bonesPerBatch=6,strips=true");
  assert.deepEqual([6018, 6016, 6017].map((id) => intsIn(bytes, id)), [[6], [6, 6, 3], [0, 2, 4]]);
  assert.equal(primitivesOf(scene).length, 1);
  const many = await assertExact(crowd(90, 1));
  assert.deepEqual(intsIn(many.bytes, 6019), [42, 3]);
  assert.equal(new Set(primitivesOf(many.scene).map(({ skin }) => skin)).size, 1);
});

Deno.test("S3: the default batch grows to fit a triangle, and a chosen size that cannot is an error", async () => {
  const written = await assertExact(crowd(2, 4));
  assert.deepEqual([intsIn(written.bytes, 6018), codesOf(written)], [[12], ["computed-normals", "raised-batch-size"]]);
  await assertFails(() => writeBytes(crowd(2, 3), "pod:bonesPerBatch=8"), "impossible-limit", /9 joints.* 8/);
});
