// Many engines take only a model's first skin, and pose joints in the order in which it lists them.
import { spend } from "../../../../core/internal.ts";
import {
  counted,
  type Limits,
  type Mat4,
  type Node,
  nodesOf,
  parentsOf,
  type Primitive,
  primitivesOf,
  remembered,
  type Scene,
  type Skin,
  skinsOf,
  type WriteContext,
} from "../../../../core/mod.ts";
import { isAnnotated } from "../../../edits/native_pointers.ts";
import { DisjointSets, serialOf } from "../../../edits/sharing.ts";

/** Up to here a joint's number takes one byte, and the matrices fit most shaders. */
const USUAL_LIMIT = 256;

/** Trying every palette would take quadratic time for a file of skins that all disagree. */
const PALETTES_TRIED = 64;

/** The bind matrices that several skins agree on. */
interface Palette {
  skins: Skin[];
  binds: Map<Node, Mat4>;
}

/** The skin that takes another's place, and the new number of each joint if any differs. */
interface Replacement {
  skin: Skin;
  numbers?: number[];
}

/** Gives the primitives on one skeleton one skin where their bind matrices agree, and lists joints parents first. */
export function shareSkins(scene: Scene, pinned: ReadonlySet<object>, context: WriteContext<unknown>): void {
  const skins = skinsOf(scene).filter((skin) => !pinned.has(skin));
  if (skins.length === 0) return;
  const parents = parentsOf(scene);
  const ranks = new Map(nodesOf(scene).map((node, rank) => [node, rank]));
  const replacements = new Map<Skin | undefined, Replacement>();
  let merged = 0;
  for (const { skins: members, binds } of [...skeletonsOf(skins, parents)].flatMap(palettesOf)) {
    const joints = [...binds.keys()];
    if (!hasParentsFirst(joints, parents)) joints.sort((a, b) => ranks.get(a)! - ranks.get(b)!);
    else if (members.length === 1) continue;
    const skin = { ...members[0], joints, inverseBinds: joints.map((joint) => binds.get(joint)!) };
    const places = new Map(joints.map((joint, at) => [joint, at]));
    for (const old of members) {
      const numbers = old.joints.map((joint) => places.get(joint)!);
      replacements.set(old, numbers.every((number, at) => number === at) ? { skin } : { skin, numbers });
    }
    merged += members.filter(({ name }) => name && name !== skin.name).length;
  }
  replaceSkins(scene, replacements, context.limits);
  if (merged) {
    context.note("merged-duplicates", `merged ${counted(merged, "named skin")} into another on its skeleton`);
  }
}

function replaceSkins(scene: Scene, replacements: ReadonlyMap<Skin | undefined, Replacement>, limits: Limits): void {
  const texts = new Map([...replacements.values()].map(({ numbers }) => [numbers, numbers?.join()]));
  const copies = new Map<string, { numbers: number[]; users: Primitive[] }>();
  for (const primitive of primitivesOf(scene)) {
    const { skin, numbers } = replacements.get(primitive.skin) ?? {};
    if (skin) primitive.skin = skin;
    if (!numbers) continue;
    const { array } = primitive.attributes.joints!;
    remembered(copies, `${serialOf(array)} ${texts.get(numbers)}`, () => {
      spend(limits, "decompressedBytes", array.length * 2, "bytes of renumbered joints");
      return { numbers, users: [] };
    }).users.push(primitive);
  }
  for (const { numbers, users } of copies.values()) {
    const { array, size } = users[0].attributes.joints!;
    const joints = { array: new Uint16Array(array.length), size };
    for (let at = 0; at < array.length; at++) joints.array[at] = numbers[array[at]];
    for (const primitive of users) primitive.attributes = { ...primitive.attributes, joints };
  }
}

/** Groups skins that share a joint, or one of whose joints hangs below one of another's. */
function skeletonsOf(skins: Skin[], parents: Map<Node, Node>): Iterable<Skin[]> {
  const joints = new Set(skins.flatMap((skin) => skin.joints));
  const skeletons = new DisjointSets<Node>();
  for (const skin of skins) for (const joint of skin.joints) skeletons.merge(joint, skin.joints[0]);
  for (const joint of joints) {
    let above = parents.get(joint);
    while (above && !joints.has(above)) above = parents.get(above);
    if (above) skeletons.merge(joint, above);
  }
  return Map.groupBy(skins, (skin) => skeletons.leaderOf(skin.joints[0])).values();
}

function palettesOf(skins: Skin[]): Palette[] {
  const palettes: Palette[] = [];
  for (const skin of skins) {
    const palette = palettes.slice(-PALETTES_TRIED).find((other) => canJoin(other, skin)) ??
      palettes[palettes.push({ skins: [], binds: new Map() }) - 1];
    palette.skins.push(skin);
    skin.joints.forEach((joint, at) => remembered(palette.binds, joint, () => skin.inverseBinds[at]));
  }
  return palettes;
}

function canJoin({ skins: [first], binds }: Palette, skin: Skin): boolean {
  if (isAnnotated(first) || isAnnotated(skin)) return false;
  const usual = Math.max(USUAL_LIMIT, binds.size, skin.joints.length);
  const total = binds.size + skin.joints.filter((joint) => !binds.has(joint)).length;
  return total <= Math.min(first.jointLimit ?? usual, skin.jointLimit ?? usual) &&
    skin.joints.every((joint, at) => !binds.has(joint) || agree(binds.get(joint)!, skin.inverseBinds[at]));
}

/** Whether two matrices differ by no more than float32 arithmetic explains. */
function agree(a: Mat4, b: Mat4): boolean {
  const turn = Math.max(...[0, 4, 8].map((at) => Math.hypot(a[at], a[at + 1], a[at + 2])));
  const shift = Math.hypot(a[12], a[13], a[14]) + 1e-3 * turn;
  return a.every((value, at) => Math.abs(value - b[at]) <= 1e-6 * (at < 12 ? turn : shift));
}

function hasParentsFirst(joints: Node[], parents: Map<Node, Node>): boolean {
  const later = new Set(joints);
  return joints.every((joint) => {
    later.delete(joint);
    for (let above = parents.get(joint); above; above = parents.get(above)) if (later.has(above)) return false;
    return true;
  });
}
