import { countedNames, OBJECT_BYTES, spend } from "../../../core/internal.ts";
import {
  type Clip,
  decompose,
  IDENTITY,
  invert,
  type Limits,
  localMatrix,
  type Mat4,
  MeshkilnError,
  multiply,
  multiplyQuats,
  type Node,
  nodesOf,
  parentsOf,
  type PropertyTrack,
  type Quat,
  quote,
  type Reporter,
  type Scene,
  skinsOf,
  type Track,
  transformPoint,
  type Vec3,
} from "../../../core/mod.ts";
import { withAncestors } from "../../edits/hierarchy.ts";
import { isTransformTrack, leavesRest, mapKeys, staysAt, tracksOf, type TransformTrack } from "../../edits/tracks.ts";
import { Counterparts } from "./counterparts.ts";
import { type Bone, reportRestPoses } from "./rest_poses.ts";
import { axisSources, boneSpaceOf, sizeOf, type Twins, worldSpaceOf } from "./spaces.ts";

/** A node that carries motion across. The nodes between it and the next one up only lend their transforms at rest. */
interface Link extends Bone {
  /** Whether its transforms count from the world, there being no link above it in both files. */
  isTop: boolean;
  /** The transforms between it and what it counts from. */
  above: Twins;
}

/** The clips of `source`, moving the paired nodes of `target`. */
export function transferClips(
  source: Scene,
  target: Scene,
  pairs: Map<Node, Node>,
  file: string,
  context: Reporter & { limits: Limits },
): Clip[] {
  const links = linksOf(source, target, pairs);
  // Each clip may get a track for every link, and tracks that shared their keys get their own.
  const keys = tracksOf(source).reduce((sum, { times }) => sum + times.length, 0);
  spend(context.limits, "keys", keys, "keys of the added clips");
  spend(
    context.limits,
    "decompressedBytes",
    source.clips.length * links.length * 2 * OBJECT_BYTES,
    "bytes of the added clips",
  );
  const bones = links.filter(({ isTop }) => !isTop);
  const boneSpace = boneSpaceOf(bones);
  const worldSpace = worldSpaceOf(links.filter(({ isTop }) => isTop), boneSpace);
  const restaters = new Map(
    links.map((link) => [link, restaterOf(link, link.isTop ? worldSpace : boneSpace, boneSpace)]),
  );
  const counterparts = new Counterparts(source, target, pairs, context.limits);
  const unmatched = counterparts.missing;

  const clips = source.clips.map(({ name, duration, frameRate, extras, tracks, propertyTracks = [] }): Clip => {
    const moves = Map.groupBy(tracks.filter(isTransformTrack), ({ target }) => target);
    const others = <Kind extends Track | PropertyTrack>(list: Kind[]): Kind[] =>
      list.flatMap((track) => counterparts.carry(track) ?? []);
    for (const track of [...tracks.filter(leavesRest), ...propertyTracks]) {
      if (!counterparts.has(track.target)) unmatched.add((track.target as Node).name ?? "a texture");
    }
    const carried = others(propertyTracks);
    return {
      name,
      duration,
      ...frameRate && { frameRate },
      ...extras !== undefined && { extras },
      tracks: [
        ...[...restaters].flatMap(([link, restate]) => tracksFor(link, moves.get(link.from) ?? [], restate)),
        ...others(tracks.filter((track) => !isTransformTrack(track))),
      ],
      ...carried.length && { propertyTracks: carried },
    };
  });

  const moved = [...tracksOf(source), ...source.clips.flatMap(({ propertyTracks = [] }) => propertyTracks)];
  if (moved.length && !moved.some((track) => counterparts.has(track.target))) {
    const [theirs, ours] = [nodesOf(source), nodesOf(target)].map((nodes) => countedNames(nodes, "node"));
    throw new MeshkilnError(
      "no-match",
      `nothing that ${quote(file)} moves is in the model: it has ${theirs}, and the model ${ours}`,
    );
  }
  if (unmatched.size) {
    const names = [...unmatched].slice(0, 50).map(quote).join(", ") + (unmatched.size > 50 ? " and others" : "");
    context.warn(
      "lost-animation",
      `the model lacks what ${quote(file)} calls ${names}, so that motion is missing; the nodes pass can rename`,
    );
  }
  reportRestPoses(bones, boneSpace, [source, target], file, context);
  const tracked = new Set<unknown>(
    clips.flatMap(({ tracks }) => tracks.filter(isTransformTrack).map(({ target }) => target)),
  );
  for (const { to } of links) {
    // A track cannot move a node that has a matrix.
    if (to.matrix && tracked.has(to)) Object.assign(to, decompose(to.matrix), { matrix: undefined });
  }
  return clips;
}

/** The paired nodes that clips move, and those between two of them. Roots that only correct units and axes are left out. */
function linksOf(source: Scene, target: Scene, pairs: Map<Node, Node>): Link[] {
  const [sourceParents, targetParents] = [parentsOf(source), parentsOf(target)];
  const joints = new Set(skinsOf(target).flatMap(({ joints }) => joints));
  const driven = new Set(
    tracksOf(source).filter(isTransformTrack)
      .filter((track) => pairs.has(track.target) && (joints.has(pairs.get(track.target)!) || leavesRest(track)))
      .map(({ target }) => target),
  );
  const leading = withAncestors(driven, sourceParents);
  const [froms, tos] = [new Set<Node>(), new Set<Node>()];
  const climb = (node: Node, parents: Map<Node, Node>, stops: Set<Node>): { stop?: Node; between: Mat4 } => {
    let between = IDENTITY, stop = parents.get(node);
    for (; stop && !stops.has(stop); stop = parents.get(stop)) between = multiply(localMatrix(stop), between);
    return { stop, between };
  };
  const members = nodesOf(source).filter((node) => {
    const isMember = pairs.has(node) &&
      (driven.has(node) || joints.has(pairs.get(node)!) ||
        (leading.has(node) && climb(node, sourceParents, froms).stop));
    if (!isMember) return false;
    froms.add(node);
    tos.add(pairs.get(node)!);
    return true;
  });
  // Poses without a skeleton have no hierarchy, and are already in the spaces of the model's own joints.
  const isBare = members.every((node) => !node.name);
  return members.map((from): Link => {
    const to = pairs.get(from)!;
    if (isBare) {
      return {
        from,
        to,
        isTop: false,
        source: localMatrix(to),
        target: localMatrix(to),
        above: { source: IDENTITY, target: IDENTITY },
      };
    }
    let [ours, theirs] = [climb(from, sourceParents, froms), climb(to, targetParents, tos)];
    const isTop = !ours.stop || pairs.get(ours.stop) !== theirs.stop;
    if (isTop) [ours, theirs] = [climb(from, sourceParents, new Set()), climb(to, targetParents, new Set())];
    return {
      from,
      to,
      isTop,
      parent: ours.stop && { from: ours.stop, to: theirs.stop! },
      source: multiply(ours.between, localMatrix(from)),
      target: multiply(theirs.between, localMatrix(to)),
      above: { source: ours.between, target: theirs.between },
    };
  });
}

type Restate = (track: TransformTrack) => TransformTrack;

/** Turns a local transform `M` of the source into `outer x M x inverse(boneSpace)`, one property at a time. */
function restaterOf({ to, above }: Link, space: Mat4, boneSpace: Mat4): Restate {
  const outer = multiply(invert(above.target) ?? IDENTITY, multiply(space, above.source));
  const [turn, [x, y, z, w]] = [outer, boneSpace].map((matrix) => decompose(matrix).rotation);
  const [growth, axes] = [sizeOf(outer) / sizeOf(boneSpace), axisSources(boneSpace)];
  const change = (
    property: TransformTrack["property"],
    value: readonly number[],
    isTangent: boolean,
  ): readonly number[] => {
    if (property === "rotation") return multiplyQuats(multiplyQuats(turn, value as Quat), [-x, -y, -z, w]);
    if (property === "scale") return axes.map((axis) => value[axis] * growth);
    return transformPoint(outer, value as Vec3).map((moved, k) => isTangent ? moved - outer[12 + k] : moved);
  };
  return (track) => ({ ...mapKeys(track, (value, isTangent) => change(track.property, value, isTangent)), target: to });
}

/** A link's tracks. What has none rests as the source does, but a bone keeps its own length. */
function tracksFor({ from, to, isTop }: Link, own: TransformTrack[], restate: Restate): Track[] {
  const [theirRest, ourRest] = [from, to].map((node) => node.matrix ? decompose(node.matrix) : node);
  const held = (isTop ? ["translation", "rotation", "scale"] as const : ["rotation"] as const)
    .filter((property) => !own.some((track) => track.property === property))
    .map((property) =>
      restate({
        target: from,
        property,
        interpolation: "step",
        times: Float32Array.of(0),
        values: Float32Array.from(theirRest[property]),
      })
    );
  return [
    ...own.map(restate),
    ...held.filter((track) =>
      !staysAt(track, ourRest[track.property], 1e-4 * Math.hypot(...ourRest[track.property]) + 1e-9)
    ),
  ];
}
