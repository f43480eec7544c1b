import { countedNames } from "../../../core/internal.ts";
import {
  type Clip,
  decompose,
  IDENTITY,
  invert,
  localMatrix,
  type Mat4,
  materialsOf,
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
  texturesOf,
  type Track,
  transformPoint,
  type Vec3,
  widthOf,
} from "../../../core/mod.ts";
import { withAncestors } from "../../edits/hierarchy.ts";
import { isTransformTrack, leavesRest, mapKeys, staysAt, tracksOf, type TransformTrack } from "../../edits/tracks.ts";
import { axisSources, boneSpaceOf, gapOf, sizeOf, type Twins, worldSpaceOf } from "./spaces.ts";

/** A node that carries motion across. The nodes between it and the next one up only lend their transforms at rest. */
interface Link extends Twins {
  from: Node;
  to: Node;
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
  report: Reporter,
): Clip[] {
  const links = linksOf(source, target, pairs);
  const bones = links.filter(({ isTop }) => !isTop);
  const boneSpace = boneSpaceOf(bones);
  const worldSpace = worldSpaceOf(links.filter(({ isTop }) => isTop), boneSpace);
  const restaters = new Map(
    links.map((link) => [link, restaterOf(link, link.isTop ? worldSpace : boneSpace, boneSpace)]),
  );
  const twins = twinsOf(source, target, pairs);
  const unmatched = new Set<string>();

  const clips = source.clips.map(({ name, duration, frameRate, extras, tracks, propertyTracks = [] }): Clip => {
    const moves = Map.groupBy(tracks.filter(isTransformTrack), ({ target }) => target);
    const others = <Kind extends Track | PropertyTrack>(list: Kind[]): Kind[] =>
      list.flatMap((track) => retargeted(track, twins) ?? []);
    for (const track of [...tracks.filter(leavesRest), ...propertyTracks]) {
      if (!twins.has(track.target)) unmatched.add((track.target as Node).name ?? "a texture");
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
  if (moved.length && !moved.some((track) => twins.has(track.target))) {
    const [theirs, ours] = [nodesOf(source), nodesOf(target)].map((nodes) => countedNames(nodes, "node"));
    throw new MeshkilnError(
      "no-match",
      `nothing that ${quote(file)} moves is in the model: it has ${theirs}, and the model ${ours}`,
    );
  }
  if (unmatched.size) {
    const names = [...unmatched].slice(0, 50).map(quote).join(", ") + (unmatched.size > 50 ? " and others" : "");
    report.warn(
      "lost-animation",
      `the model lacks what ${quote(file)} calls ${names}, so that motion is missing; the nodes pass can rename`,
    );
  }
  reportRestPoses(bones, boneSpace, file, report);
  for (const { to } of links) {
    // A track cannot move a node that has a matrix.
    if (to.matrix) Object.assign(to, decompose(to.matrix), { matrix: undefined });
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

/** The target's object for each of the source's that a track can move. Materials go by name, and textures by slot. */
function twinsOf(source: Scene, target: Scene, pairs: Map<Node, Node>): Map<object, object> {
  const twins = new Map<object, object>(pairs);
  for (const [from, to] of pairs) {
    if (from.camera && to.camera) twins.set(from.camera, to.camera);
    if (from.light && to.light) twins.set(from.light, to.light);
  }
  const materials = new Map(materialsOf(target).map((material) => [material.name, material]));
  for (const material of materialsOf(source)) {
    const twin = material.name ? materials.get(material.name) : undefined;
    if (!twin) continue;
    twins.set(material, twin);
    for (const [slot, texture] of texturesOf(material)) {
      if (twin.textures[slot]) twins.set(texture, twin.textures[slot]);
    }
  }
  return twins;
}

function retargeted<Kind extends Track | PropertyTrack>(track: Kind, twins: Map<object, object>): Kind | undefined {
  const target = twins.get(track.target);
  if (!target || track.property !== "weights") return target && { ...track, target };
  const theirs = track.target.mesh!.morphNames, { mesh, weights = [] } = target as Node;
  if (!mesh?.morphNames.length) return undefined;
  // Morph targets go by name, or by number where they have none. One that the source lacks stays at rest.
  const places = mesh.morphNames.map((name, at) => name ? theirs.indexOf(name) : at < theirs.length ? at : -1);
  const [width, isCubic] = [widthOf(track), track.interpolation === "cubic"];
  const values = new Float32Array(track.values.length / width * places.length).map((_, at) => {
    const [slot, k] = [Math.floor(at / places.length), at % places.length];
    return places[k] >= 0 ? track.values[slot * width + places[k]] : isCubic && slot % 3 !== 1 ? 0 : weights[k] ?? 0;
  });
  return { ...track, target, values };
}

function reportRestPoses(bones: Link[], boneSpace: Mat4, file: string, report: Reporter): void {
  const reach = Math.max(0, ...bones.map(({ target }) => Math.hypot(target[12], target[13], target[14])));
  const differing = bones.filter((bone) => {
    const { offset, angle } = gapOf(bone, boneSpace, boneSpace);
    return angle > 0.05 || offset * Math.hypot(bone.target[12], bone.target[13], bone.target[14]) > 0.02 * reach;
  });
  if (differing.length === 0) return;
  const names = countedNames(differing.map(({ to }) => to), "joint");
  report.warn(
    "different-rest-pose",
    `${names} rest otherwise in ${
      quote(file)
    }; that is harmless if it only rests in a frame of its clip, but with another skeleton limbs will stretch or twist, so export the clip from this model's rig`,
  );
}
