import * as v from "valibot";
import { reverseWinding } from "../../core/geometry/transform.ts";
import { countedNames } from "../../core/internal.ts";
import {
  compose,
  definePass,
  IDENTITY,
  type IndexArray,
  invert,
  matricesMatch,
  multiply,
  multiplyQuats,
  type Node,
  nodesOf,
  parentsOf,
  type Pass,
  primitivesOf,
  type Quat,
  quatFromAxisAngle,
  remembered,
  type Scene,
  skinsOf,
  type Vec3,
} from "../../core/mod.ts";
import { demandRoomForSharedKeys } from "../edits/room.ts";
import { type Basis, basisOf, reoriented } from "./_convert_axes/basis.ts";
import { moveLensesToChild } from "../edits/hierarchy.ts";
import { mapStream } from "../edits/streams.ts";
import { isTransformTrack, mapKeys, type TransformTrack } from "../edits/tracks.ts";
import { transformByNewRoots } from "../edits/pins.ts";

/** The options of `convertAxes`. */
export interface ConvertAxesOptions {
  /** The axis that points up now. "z" by default. */
  from?: "x" | "y" | "z" | "-x" | "-y" | "-z";
  /** The axis that is to point up. "y" by default. */
  to?: "x" | "y" | "z" | "-x" | "-y" | "-z";
  /** A further counter-clockwise turn about the new up axis, in degrees: a multiple of 90. */
  turn?: number;
  /** An axis to negate last, which changes handedness. */
  mirror?: "x" | "y" | "z";
}

const AXES = ["x", "y", "z", "-x", "-y", "-z"] as const;

/** For each axis, the quarter turns about another that bring it to +Y. */
const TO_Y: Record<typeof AXES[number], [about: Vec3, quarters: number]> = {
  "x": [[0, 0, 1], 1],
  "y": [[1, 0, 0], 0],
  "z": [[1, 0, 0], -1],
  "-x": [[0, 0, 1], -1],
  "-y": [[1, 0, 0], 2],
  "-z": [[1, 0, 0], 1],
};

/** Restates the whole scene in other axes. No correcting root is added, and quantized streams stay quantized. */
export const convertAxes: Pass<ConvertAxesOptions> = definePass({
  name: "convert-axes",
  description: "Change which axis is up, the way the scene faces, or its handedness.",
  options: v.object({
    from: v.optional(v.pipe(v.picklist(AXES), v.description("The axis that points up now.")), "z"),
    to: v.optional(v.pipe(v.picklist(AXES), v.description("The axis that is to point up.")), "y"),
    turn: v.optional(
      v.pipe(
        v.number(),
        v.multipleOf(90),
        v.description("A further turn about the new up axis: a multiple of 90 degrees."),
      ),
      0,
    ),
    mirror: v.optional(
      v.pipe(v.picklist(["x", "y", "z"]), v.description("An axis to negate last, which changes handedness.")),
    ),
  }),
  run(scene, context): void {
    const { from, to, turn, mirror } = context.options;
    const quarterTurns = (about: Vec3, quarters: number): readonly number[] =>
      compose({ rotation: quatFromAxisAngle(about, quarters * Math.PI / 2) });
    const basis = basisOf([
      compose({ scale: [mirror === "x" ? -1 : 1, mirror === "y" ? -1 : 1, mirror === "z" ? -1 : 1] }),
      invert(quarterTurns(...TO_Y[to]))!,
      quarterTurns([0, 1, 0], turn / 90),
      quarterTurns(...TO_Y[from]),
    ].reduce(multiply));
    if (matricesMatch(basis.matrix, IDENTITY)) return;
    const sign = basis.mirrors ? -1 : 1;
    if (transformByNewRoots(scene, { rotation: basis.turn, scale: [sign, sign, sign] }, context)) return;
    demandRoomForSharedKeys(scene, context.limits);
    const added = nodesOf(scene).filter((node) => node.mesh && (node.camera || node.light)).map(moveLensesToChild);
    if (added.length) {
      context.note(
        "added-node",
        `added ${countedNames(added, "node")} for cameras and lights that shared one with a mesh`,
      );
    }
    convertMeshes(scene, basis);
    convertNodes(scene, basis);
  },
});

function convertMeshes(scene: Scene, basis: Basis): void {
  for (const name of ["position", "normal", "tangent"] as const) {
    mapStream(scene, name, (attribute) => reoriented(attribute, basis));
  }
  const reversed = new Map<IndexArray, IndexArray>();
  for (const primitive of basis.mirrors ? primitivesOf(scene) : []) {
    const { mode, indices } = primitive;
    if (mode === "triangles") primitive.indices = remembered(reversed, indices, () => reverseWinding(indices));
  }
}

/** A local matrix becomes `parent's basis x local x inverse of its own basis`. */
function convertNodes(scene: Scene, basis: Basis): void {
  // Cameras and lights must go on looking down their own -Z, with +Y up.
  const lens = basisOf(compose({ scale: [basis.mirrors ? -1 : 1, 1, 1] }));
  const basisFor = (node?: Node): Basis => node?.camera || node?.light ? lens : basis;
  const parents = parentsOf(scene);
  const converted = (node: Node, property: TransformTrack["property"], value: readonly number[]): readonly number[] => {
    const [outer, inner] = [basisFor(parents.get(node)), basisFor(node)];
    if (property === "translation") return outer.sources.map((old, axis) => outer.signs[axis] * value[old] + 0);
    if (property === "scale") return inner.sources.map((old) => value[old]);
    const [x, y, z, w] = inner.turn;
    if (outer !== inner) return multiplyQuats(multiplyQuats(outer.turn, value as Quat), [-x, -y, -z, w]);
    return [
      ...outer.sources.map((old, axis) => (outer.mirrors ? -1 : 1) * outer.signs[axis] * value[old] + 0),
      value[3],
    ];
  };
  for (const node of nodesOf(scene)) {
    if (node.matrix) {
      node.matrix = [basisFor(parents.get(node)).matrix, node.matrix, basisFor(node).inverse].reduce(multiply);
    }
    for (const property of node.matrix ? [] : ["translation", "rotation", "scale"] as const) {
      Object.assign(node, { [property]: converted(node, property, node[property]) });
    }
  }
  for (const skin of skinsOf(scene)) {
    skin.inverseBinds = skin.inverseBinds.map((bind, at) =>
      [basisFor(skin.joints[at]).matrix, bind, basis.inverse].reduce(multiply)
    );
  }
  for (const clip of scene.clips) {
    clip.tracks = clip.tracks.map((track) =>
      isTransformTrack(track) ? mapKeys(track, (value) => converted(track.target, track.property, value)) : track
    );
  }
}
