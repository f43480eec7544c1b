import assert from "node:assert/strict";
import { deform, descendantsOf, MeshkilnError, poseOf, type Scene } from "../../core/mod.ts";

export function assertClose(
  actual: ArrayLike<number> | number,
  expected: ArrayLike<number> | number,
  tolerance = 1e-5,
) {
  const [got, want] = [actual, expected].map((value) => typeof value === "number" ? [value] : Array.from(value));
  const close = got.length === want.length && got.every((value, at) => Math.abs(value - want[at]) <= tolerance);
  assert.ok(close, `expected [${want}] within ${tolerance}, got [${got}]`);
}

/** Demands a MeshkilnError with this code, and returns it. */
export async function assertFails(action: () => unknown, code: string, message = /./): Promise<MeshkilnError> {
  try {
    await action();
  } catch (error) {
    if (!(error instanceof MeshkilnError)) throw error;
    assert.equal(error.code, code, error.message);
    assert.match(error.message, message);
    return error;
  }
  assert.fail(`expected the error ${code}`);
}

/** World-space triangles, nine numbers each and counter-clockwise, at rest or `time` seconds into clip number `clip`. */
export function drawnTriangles(scene: Scene, clip?: number, time = 0): number[][] {
  const pose = poseOf(scene, clip === undefined ? undefined : scene.clips[clip], time);
  return descendantsOf(scene.roots).flatMap((node) =>
    (node.mesh?.primitives ?? []).filter(({ mode }) => mode === "triangles").flatMap((primitive) => {
      const { positions, mirrored } = deform(primitive, node, pose);
      const corner = (at: number) => [...positions.subarray(primitive.indices[at] * 3, primitive.indices[at] * 3 + 3)];
      return Array.from(
        { length: primitive.indices.length / 3 },
        (_, triangle) => (mirrored ? [0, 2, 1] : [0, 1, 2]).flatMap((k) => corner(triangle * 3 + k)),
      );
    })
  );
}

/** Demands the same triangles, facing the same way, in any order. */
export function assertSameTriangles(actual: number[][], expected: number[][], tolerance = 1e-4, label = "") {
  assert.equal(actual.length, expected.length, `${label} triangle count`);
  const unmatched = new Set(actual);
  for (const want of expected) {
    const match = unmatched.values().find((got) =>
      [0, 3, 6].some((shift) => want.every((value, k) => Math.abs(value - got[(k + shift) % 9]) <= tolerance))
    );
    assert.ok(match, `${label} has no triangle [${want}]`);
    unmatched.delete(match);
  }
}

/** Demands the same triangles at rest and at several times of each clip. */
export function assertDrawsSame(actual: Scene, expected: Scene, tolerance = 1e-4) {
  assertSameTriangles(drawnTriangles(actual), drawnTriangles(expected), tolerance, "at rest");
  assert.equal(actual.clips.length, expected.clips.length, "clip count");
  expected.clips.forEach(({ name, duration }, clip) => {
    for (const time of [0, 0.37 * duration, 0.81 * duration, duration]) {
      assertSameTriangles(
        drawnTriangles(actual, clip, time),
        drawnTriangles(expected, clip, time),
        tolerance,
        `${name} at ${time} s`,
      );
    }
  });
}
