// Seeded rigs that differ from each other in known ways, and the comparison that probes every triangle of every pose.
import { Screen } from "../../../core/diff/screen.ts";
import { smoothNormals } from "../../../core/geometry/mod.ts";
import { compose, createMaterial, createNode, createScene, createTexture, valuesOf } from "../../../core/mod.ts";
import { quatFromAxisAngle } from "../../../core/mod.ts";
import { diff, primitivesOf, type Scene, transform } from "../../../mod.ts";
import { seededRandom } from "../../fuzz/mutate.ts";
import { clipOf, floats, grid, meshNode, quadrantsPng, track } from "../../support/scenes.ts";

function dice(seed: number) {
  const below = seededRandom(seed);
  const spread = (size = 1) => (below(2001) / 1000 - 1) * size;
  return { below, spread, list: (length: number, size = 1) => Array.from({ length }, () => spread(size)) };
}

/** A rippled sheet on a chain of joints, with a rigid plate on the last, a still floor, and two clips. */
export function rig(seed: number): Scene {
  const { below, spread, list } = dice(seed);
  const joints = [0, 1, 2, 3].map((at) => createNode({ name: `joint${at}`, translation: [0, at && 0.25, 0] }));
  joints.slice(1).forEach((joint, at) => joints[at].children.push(joint));
  const sheet = grid(3 + below(4)), [ripple, width] = [spread(0.1), [1, 0.1, 0.01][below(3)]];
  const points = valuesOf(sheet.attributes.position)
    .map((value, at, all) => [value * width, value, ripple * Math.sin(7 * all[at - 1] + 3 * all[at - 2])][at % 3]);
  const count = points.length / 3;
  const pulls = Array.from({ length: count * 4 }, (_, at) => 0.4 - Math.abs(points[(at >> 2) * 3 + 1] - at % 4 / 3));
  Object.assign(sheet.attributes, {
    position: { array: points, size: 3 },
    normal: below(5) ? { array: smoothNormals(points, sheet.indices), size: 3 } : undefined,
    uv1: floats(2, list(count * 2)),
    color0: floats(3, list(count * 3, 0.3).map((value) => below(4) ? 0.5 + value : 0.01)),
    joints: { array: Uint8Array.from(pulls, (_, at) => at % 4), size: 4 },
    weights: floats(4, pulls.map((pull, at) => at < 4 && seed % 4 === 0 ? 0 : Math.max(0, pull))),
  });
  sheet.targets = [{ position: floats(3, list(count * 3, 0.02 * width)) }];
  sheet.skin = { name: "", joints, inverseBinds: joints.map((_, at) => compose({ translation: [0, -at / 4, 0] })) };
  const image = { name: "", bytes: quadrantsPng() };
  const textures = { baseColor: createTexture({ image }), occlusion: createTexture({ image, uvSet: below(2) }) };
  sheet.material = createMaterial({ name: "sheet", textures });
  const body = meshNode("sheet", [sheet]);
  body.mesh!.morphNames = ["swell"];
  joints[3].children.push(meshNode("plate", [grid(2)], { scale: [below(2) ? 0.1 : -0.1, 0.1, 0.1] }));
  const clips = ["walk", "wave"].map((name) => {
    const times = [0, 0.2 + below(20) / 10], turn = () => quatFromAxisAngle([spread(), 0.3, spread()], spread(1.2));
    const tracks = joints.filter((_, at) => at === 2 || below(3))
      .map((joint) => track(joint, "rotation", times, [...turn(), ...turn()]));
    if (!below(3)) tracks.push(track(joints[0], "translation", times, list(6)));
    if (!below(4)) tracks.push(track(joints[1], "scale", times, [1, 1, 1, ...list(3, 2)]));
    if (!below(4)) tracks.push(track(body, "weights", times, [0, 1]));
    if (!below(8)) tracks.push(track(textures.baseColor, "uvOffset", times, list(4)));
    return clipOf(name, tracks);
  });
  return createScene({ roots: [joints[0], body, meshNode("floor", [grid()], { scale: [1, -0.2, 1] })], clips });
}

/** The same rig with one or all numbers of some arrays off by anything from rounding to a tenth, and stored anew. */
export async function alteredRig(seed: number): Promise<Scene> {
  const scene = rig(seed), { below, spread } = dice(~seed);
  const sheet = primitivesOf(scene).find(({ skin }) => skin)!;
  const shaken = <Values extends Float32Array | Float64Array>(values: Values) => {
    const size = 10 ** (-4 + spread(3)), only = below(2) ? below(values.length) : -1;
    return values.map((value, at) => only < 0 || only === at ? value + spread(size) : value) as Values;
  };
  for (let faults = below(3); faults > 0; faults--) {
    const { tracks } = scene.clips[below(2)], keys = tracks[below(tracks.length)];
    const streams = below(6) ? sheet.attributes : sheet.targets[0];
    const name = (["position", "normal", "uv0", "uv1", "color0", "weights", "weights"] as const)[below(7)];
    if (below(2) || !streams[name]) keys.values = shaken(keys.values);
    else {
      const values = shaken(valuesOf(streams[name]));
      streams[name] = { array: name === "weights" ? values.map(Math.abs) : values, size: streams[name].size };
    }
  }
  await transform(scene, ["reorder", "split:maxTriangles=20", "downcast"].filter(() => !below(3)));
  return scene;
}

/** Compares with every shortcut turned off. */
export async function plainDiff(...args: Parameters<typeof diff>) {
  const { agreesIn, hasDoubts } = Screen.prototype;
  Object.assign(Screen.prototype, { agreesIn: () => false, hasDoubts: () => true });
  try {
    return await diff(...args);
  } finally {
    Object.assign(Screen.prototype, { agreesIn, hasDoubts });
  }
}
