import { bindUnweighted } from "../../../core/geometry/bind_unweighted.ts";
import { countedNames, KEYS_IN_A_TRACK, spend } from "../../../core/internal.ts";
import {
  checkLimit,
  compose,
  counted,
  decompose,
  IDENTITY,
  invert,
  type Limits,
  multiply,
  type Node,
  nodesOf,
  type PassContext,
  primitivesOf,
  type Reporter,
  type Scene,
  type Skin,
} from "../../../core/mod.ts";
import { clearTransform, withSpareMeshesDrawn } from "../hierarchy.ts";
import { demandRoomForCopies, demandRoomForSharedKeys } from "../room.ts";
import { bakeThickness } from "../thickness.ts";
import { leavesRest, movingNodes } from "../tracks.ts";
import { assignRoles, rearrange } from "./arrange.ts";
import { type Binding, bindingOf, settleBinds } from "./bind_pose.ts";
import { holding, planClip, retargetClip } from "./bone_tracks.ts";
import { type Bone, parentsFirst, placeNodes } from "./bones.ts";
import { Rebinder } from "./rebind.ts";
import { settleScales } from "./scales.ts";

type Context = Omit<PassContext, "options">;

/**
 * Turns all joints and animated nodes into one rigid skeleton, as `SkinHolds.rigidSkeleton` describes it. The meshes of
 * `loose` nodes, which must never move, stay unskinned.
 */
export function buildRigidSkeleton(scene: Scene, context: Context, loose: ReadonlySet<Node> = new Set()): void {
  const meshes = new Set([...movingNodes(scene)].flatMap(({ mesh }) => mesh ?? []));
  bindUnweighted(scene, [...meshes].flatMap((mesh) => primitivesOf(mesh)), context.limits);
  withSpareMeshesDrawn(scene, () => build(scene, context, loose));
}

function build(scene: Scene, context: Context, loose: ReadonlySet<Node>): void {
  demandRoomForSharedKeys(scene, context.limits);
  const rescaled = settleScales(scene);
  const roles = assignRoles(scene, loose);
  if (roles.bones.size === 0) return;
  demandRoomForCopies(roles.rebound, context.limits);
  checkLimit(context.limits, "keys", scene.clips.length * roles.bones.size, "joints to pose, counting every clip");
  const moving = movingNodes(scene);
  const placements = placeNodes(nodesOf(scene), roles.bones);
  bakeThickness(
    scene,
    new Map(Array.from(roles.rebound, (node) => [node, placements.get(node)!.offset])),
    context.limits,
  );
  const boneOf = (node: Node): Bone => placements.get(node)!.bone!;
  const bindings = new Map<Skin, Binding>();
  for (const [skin, primitives] of Map.groupBy(primitivesOf(scene), (primitive) => primitive.skin)) {
    if (skin) bindings.set(skin, bindingOf(skin, primitives, boneOf));
  }
  const { proxies, approximated } = settleBinds([...bindings.values()], moving);
  const bones = parentsFirst([...Array.from(roles.bones, boneOf), ...proxies]);

  const drawing = new Set([...bindings.values()].flatMap(({ bones, weighted }) => weighted.map((slot) => bones[slot])));
  for (const node of roles.rebound) {
    if (primitivesOf(node.mesh!).some(({ skin }) => !skin)) drawing.add(boneOf(node));
  }
  const misshapen = new Set<Node>();
  const plans = scene.clips.map((clip) => planClip(clip, bones));
  const leastKeys = plans.reduce((sum, { leastKeys }) => sum + leastKeys, 0);
  checkLimit(context.limits, "keys", leastKeys, "keys of the joints below a changing scale");
  for (const plan of plans) {
    retargetClip(plan, bones, context.limits);
    for (const bone of plan.scaled) misshapen.add(bone.node);
    for (const bone of plan.stretched.keys()) if (drawing.has(bone)) misshapen.add(bone.node);
  }
  const displaced = restInBindPose(scene, bones, context.limits);

  // The first skin lives on, since native data may point at it.
  const skin: Skin = bindings.keys().next().value ?? { name: "skeleton", joints: [], inverseBinds: [] };
  const rebinder = new Rebinder(skin, bones, bindings);
  for (const node of roles.rebound) node.mesh = rebinder.meshFor(node, placements.get(node)!);
  const added = bones.length - new Set([...bindings.keys()].flatMap(({ joints }) => joints)).size;
  skin.joints = bones.map(({ node }) => node);
  skin.inverseBinds = bones.map(({ bind }) => invert(bind!)!);
  const dissolved = rearrange(scene, roles, bones, placements);

  if (added || bindings.size > 1 || dissolved.length) {
    const merged = bindings.size > 1 ? `, merged from ${bindings.size} skins` : "";
    const baked = dissolved.length ? `; baked ${countedNames(dissolved, "group")} into it` : "";
    context.note(
      "baked-animation",
      `made one skeleton of ${counted(bones.length, "joint")} (${added} new)${merged}${baked}`,
    );
  }
  reportLosses(context, {
    misshapen: [...misshapen],
    stranded: [...moving].filter(({ camera, light }) => camera || light),
    approximated: Array.from(approximated, ({ node }) => node),
    changedAtRest: [...new Set([...rescaled, ...displaced])],
  });
}

/** Puts each node at its bone's bind, and has every clip hold it where it used to idle. Returns the nodes so moved. */
function restInBindPose(scene: Scene, bones: readonly Bone[], limits: Limits): Node[] {
  const displaced: Bone[] = [];
  for (const bone of bones) {
    const { node, parent, idle, idleWorld } = bone;
    const parentIdles = !parent || parent.bind === parent.idleWorld;
    const follows = !bone.bind || (parentIdles && bone.bind === idleWorld);
    const above = parent?.bind ?? IDENTITY;
    bone.bind ??= parentIdles ? idleWorld : multiply(above, compose(idle));
    const { translation, rotation } = follows ? idle : decompose(multiply(invert(above)!, bone.bind));
    clearTransform(node);
    Object.assign(node, { translation, rotation });
    if (!follows) displaced.push(bone);
  }
  spend(limits, "keys", scene.clips.length * displaced.length * KEYS_IN_A_TRACK, "keys that hold joints at rest");
  for (const clip of displaced.length ? scene.clips : []) {
    for (const property of ["translation", "rotation"] as const) {
      const keyed = new Set<unknown>(
        clip.tracks.filter((track) => track.property === property).map(({ target }) => target),
      );
      const holds = displaced.filter(({ node }) => !keyed.has(node)).map((bone) => holding(bone, property, clip));
      clip.tracks = clip.tracks.concat(holds.filter(leavesRest));
    }
  }
  return displaced.map(({ node }) => node);
}

/** The nodes for which something could not be kept. */
interface Losses {
  /** They change scale in a clip. */
  misshapen: Node[];
  /** They move a camera or a light. */
  stranded: Node[];
  /** They were scaled after binding, and blend with others. */
  approximated: Node[];
  /** They rest elsewhere than before. */
  changedAtRest: Node[];
}

function reportLosses(report: Reporter, { misshapen, stranded, approximated, changedAtRest }: Losses): void {
  const motions = [
    misshapen.length && `rigid bones cannot change scale; dropped that from ${countedNames(misshapen, "node")}`,
    stranded.length &&
    `bones carry only meshes; left ${countedNames(stranded, "camera or light", "cameras or lights")} at rest`,
  ].filter(Boolean);
  if (motions.length) report.warn("lost-animation", motions.join("; "));
  if (approximated.length) {
    const joints = countedNames(approximated, "joint");
    report.warn("lost-skin", `rigid bones have no scale; blends are approximate around ${joints} scaled after binding`);
  }
  if (changedAtRest.length) {
    const joints = countedNames(changedAtRest, "joint");
    report.warn("lost-rest-pose", `a rigid skeleton rests in its bind pose; moved ${joints} at rest, but in no clip`);
  }
}
