// POD and OpenGEX bind each mesh where it stands, so a joint has another bind matrix in every skin. A bone in Blender
// or raylib has only one. Readers therefore merge the skins of a skeleton, and writers take them apart again.
import { transformPrimitive } from "../../../core/geometry/transform.ts";
import { spend } from "../../../core/internal.ts";
import {
  allocateIndices,
  type Attribute,
  fullScale,
  invert,
  type Limits,
  type Mat4,
  matricesMatch,
  type MorphTarget,
  multiply,
  type NativeKey,
  type Node,
  nodesOf,
  type NumberArray,
  type Primitive,
  primitivesOf,
  remembered,
  type Scene,
  type Skin,
  streamsOf,
  vertexCount,
} from "../../../core/mod.ts";

type Vertices = Pick<Primitive, "attributes" | "targets">;

/** What a primitive had before its skin was merged with others. */
export interface OwnSkin {
  skin: Skin;
  /** Its joints' bind matrices in the merged skin. */
  sharedBinds: Mat4[];
  /** The matrix that takes moved vertices back, if they were moved. */
  back?: Mat4;
  before: Vertices;
  after: Vertices;
}

/** Bind matrices that were worked out apart differ by rounding, up to this share of their size. */
const ROUNDING = 1e-6;

/**
 * Gives the meshes on one skeleton one skin. `placements` has the matrix that each skin's bind matrices end in. Where
 * those differ, they move into the vertices. A skin that wants a joint in another pose stays apart.
 */
export function shareSkins(
  scene: Scene,
  placements: ReadonlyMap<Skin, Mat4>,
  record: NativeKey<OwnSkin>,
  { limits }: { limits: Limits },
): void {
  if (placements.size < 2) return;
  const wearers = Map.groupBy(primitivesOf(scene), ({ skin }) => skin);
  const skins = [...placements].filter(([skin, placement]) => wearers.has(skin) && invert(placement)).map(([skin]) =>
    skin
  );
  const palettes = [...bySkeleton(skins, scene)].flatMap((group) => {
    const moves = group.some((skin) => !matricesMatch(placements.get(skin)!, placements.get(group[0])!));
    const members = group.map((skin): Member => {
      const back = moves ? invert(placements.get(skin)!) : undefined;
      return { skin, back, binds: skin.inverseBinds.map((bind) => back ? multiply(bind, back) : bind) };
    });
    return mergedPalettes(members).filter(({ users }) => users.length > 1);
  });
  for (const { skin } of palettes.flatMap(({ users }) => users)) {
    wearers.get(skin)!.forEach(
      oncePerVertexSet((primitive) =>
        spend(limits, "vertices", vertexCount(primitive) * (1 + primitive.targets.length), "vertices on shared skins")
      ),
    );
  }
  for (const { shared, slots, users } of palettes) {
    for (const { skin, back } of users) {
      const places = skin.joints.map((joint) => slots.get(joint)!);
      const sharedBinds = places.map((place) => shared.inverseBinds[place]);
      const convert = oncePerVertexSet((primitive): OwnSkin => {
        const after = back ? moved(primitive, placements.get(skin)!) : copyOf(primitive);
        after.attributes.joints = renumbered(primitive.attributes.joints!, places);
        return { skin, sharedBinds, back, before: copyOf(primitive), after };
      });
      for (const primitive of wearers.get(skin)!) {
        const own = convert(primitive);
        record.set(Object.assign(primitive, copyOf(own.after), { skin: shared }), own);
      }
    }
  }
}

/** Undoes `shareSkins` for each primitive that passes have left on its own joints and bind pose. */
export function restoreOwnSkins(scene: Scene, record: NativeKey<OwnSkin>): void {
  const slotsBySkin = new Map<Skin, Map<Node, number>>();
  for (const [own, primitives] of Map.groupBy(primitivesOf(scene), (primitive) => record.get(primitive))) {
    if (!own) continue;
    for (const [skin, wearers] of Map.groupBy(primitives, ({ skin }) => skin)) {
      if (!skin) continue;
      const slots = remembered(slotsBySkin, skin, () => new Map(skin.joints.map((joint, slot) => [joint, slot])));
      if (!own.skin.joints.every((joint, at) => skin.inverseBinds[slots.get(joint)!] === own.sharedBinds[at])) continue;
      const places = new Array<number>(skin.joints.length).fill(-1);
      own.skin.joints.forEach((joint, at) => places[slots.get(joint)!] = at);
      const convert = oncePerVertexSet((primitive) => restored(primitive, own, places));
      for (const primitive of wearers) {
        const vertices = convert(primitive);
        if (vertices) Object.assign(primitive, copyOf(vertices), { skin: own.skin });
      }
    }
  }
}

function restored(primitive: Primitive, { back, before, after }: OwnSkin, places: number[]): Vertices | undefined {
  const { position, joints, weights } = primitive.attributes;
  if (joints!.array.some((joint, at) => places[joint] < 0 && weights!.array[at] > 0)) return undefined;
  // Integers were chosen for the place where the vertices are now.
  if (back && fullScale(position.array)) return undefined;
  const vertices = back ? moved(primitive, back) : copyOf(primitive);
  vertices.attributes.joints = renumbered(joints!, places);
  const [now, given, original] = [primitive, after, before].map(setsOf);
  setsOf(vertices).forEach((set, at) => {
    for (const [name, attribute] of streamsOf(now[at])) {
      if (name !== "joints" && attribute.array === given[at]?.[name]?.array) set[name] = original[at][name];
    }
  });
  return vertices;
}

interface Member {
  skin: Skin;
  back?: Mat4;
  binds: Mat4[];
}

interface Palette {
  shared: Skin;
  slots: Map<Node, number>;
  users: Member[];
}

/** Only the latest palettes are tried, so that a file of many clashing skins takes no longer than its size. */
function mergedPalettes(members: Member[]): Palette[] {
  const palettes: Palette[] = [];
  for (const member of members) {
    const { skin: { name, joints }, binds } = member;
    const agrees = ({ shared, slots }: Palette): boolean =>
      joints.every((joint, at) => {
        const known = shared.inverseBinds[slots.get(joint)!];
        return !known || matricesMatch(known, binds[at], ROUNDING * Math.max(...known.map(Math.abs)));
      });
    let palette = palettes.slice(-8).find(agrees);
    if (!palette) {
      palettes.push(palette = { shared: { name, joints: [], inverseBinds: [] }, slots: new Map(), users: [] });
    }
    for (const [at, joint] of joints.entries()) {
      if (palette.slots.has(joint)) continue;
      palette.slots.set(joint, palette.shared.joints.push(joint) - 1);
      palette.shared.inverseBinds.push(binds[at]);
    }
    palette.users.push(member);
  }
  return palettes;
}

/** Skins are on one skeleton when their joints hang below the same topmost joint, or a third skin links them. */
function bySkeleton(skins: Skin[], scene: Scene): Iterable<Skin[]> {
  const joints = new Set(skins.flatMap((skin) => skin.joints));
  const tops = new Map<Node, Node>();
  for (const node of nodesOf(scene)) {
    if (!tops.has(node) && joints.has(node)) tops.set(node, node);
    if (tops.has(node)) { for (const child of node.children) tops.set(child, tops.get(node)!); }
  }
  const leaderOf = (joint: Node): Node => {
    let leader = joint;
    while ((tops.get(leader) ?? leader) !== leader) leader = tops.get(leader)!;
    tops.set(joint, leader);
    return leader;
  };
  for (const { joints } of skins) for (const joint of joints) tops.set(leaderOf(joint), leaderOf(joints[0]));
  return Map.groupBy(skins, ({ joints }) => leaderOf(joints[0])).values();
}

const setsOf = ({ attributes, targets }: Vertices): MorphTarget[] => [attributes, ...targets];

function copyOf({ attributes, targets }: Vertices): Vertices {
  return { attributes: { ...attributes }, targets: targets.map((target) => ({ ...target })) };
}

/** The winding stays, because the bind matrices take up any mirror. */
const moved = (primitive: Primitive, matrix: Mat4): Vertices => copyOf(transformPrimitive(primitive, matrix));

function renumbered(joints: Attribute, places: readonly number[]): Attribute {
  if (places.every((place, at) => place === at)) return joints;
  const count = places.reduce((most, place) => Math.max(most, place), 0) + 1;
  const array = count <= 0x100 ? new Uint8Array(joints.array.length) : allocateIndices(joints.array.length, count);
  for (let at = 0; at < array.length; at++) array[at] = Math.max(0, places[joints.array[at]]);
  return { array, size: joints.size };
}

/** Keeps primitives that share all their streams sharing them. */
function oncePerVertexSet<Result>(make: (primitive: Primitive) => Result): (primitive: Primitive) => Result {
  const ids = new Map<NumberArray, number>();
  const results = new Map<string, Result>();
  return (primitive) => {
    const streams = setsOf(primitive).map((set) =>
      streamsOf(set).map(([name, { array }]) => `${name} ${remembered(ids, array, () => ids.size)}`)
    );
    return remembered(results, streams.join(";"), () => make(primitive));
  };
}
