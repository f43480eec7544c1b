import {
  type Attribute,
  determinant,
  IDENTITY,
  type Mat4,
  type Mesh,
  multiply,
  type Node,
  type Primitive,
  primitivesOf,
  remembered,
  type Skin,
  valuesOf,
  vertexCount,
} from "../../../core/mod.ts";
import { facingOtherWay, hasUnweighted, MatrixBaker } from "../bake_matrix.ts";
import { bakePalette } from "../bake_palette.ts";
import { mapPrimitives } from "../primitives.ts";
import { agree, type Binding } from "./bind_pose.ts";
import type { Bone, Placement } from "./bones.ts";

/** What becomes of the primitives of one old skin. */
interface Plan {
  binding: Binding;
  bakes: Mat4[];
  /** The one matrix that all its joints bake, if they agree. */
  common?: { matrix: Mat4; baker: MatrixBaker };
  /** Renumbered joints, by the old ones and then by their weights. */
  joints: Map<Attribute, Map<Attribute, Attribute>>;
}

/** Moves meshes into the bind pose of the new skeleton, and onto its one skin. */
export class Rebinder {
  readonly #skin: Skin;
  readonly #slots: Map<Bone, number>;
  readonly #plans = new Map<Skin, Plan>();
  readonly #shared = new Map<Mesh, Mesh>();

  /** Every bone must have its `bind`. */
  constructor(skin: Skin, bones: readonly Bone[], bindings: ReadonlyMap<Skin, Binding>) {
    this.#skin = skin;
    this.#slots = new Map(bones.map((bone, slot) => [bone, slot]));
    for (const [old, binding] of bindings) {
      const bakes = binding.bones.map((bone, slot) => multiply(bone.bind!, binding.toBones[slot]));
      const matrix = [IDENTITY, bakes[binding.weighted[0] ?? 0]]
        .find((matrix) => binding.weighted.every((slot) => agree(binding, matrix, bakes[slot], 2e-5)));
      const common = matrix && { matrix, baker: new MatrixBaker(matrix) };
      this.#plans.set(old, { binding, bakes, common, joints: new Map() });
    }
  }

  /** The mesh that draws, on a root with no transform, what `node` drew where it was. */
  meshFor({ mesh }: Node, { bone, offset }: Placement): Mesh {
    const [placed, bound] = bone
      ? [bone.idleWorld, bone.bind!].map((world) => multiply(world, offset))
      : [offset, offset];
    const mirrored = determinant(placed) < 0;
    const ignoresNode = !mirrored && primitivesOf(mesh!).every((one) => one.skin && !hasUnweighted(one));
    if (ignoresNode && this.#shared.has(mesh!)) return this.#shared.get(mesh!)!;
    const baker = new MatrixBaker(bound);
    const rebound = mapPrimitives(mesh!, (primitive) => {
      if (primitive.skin) return this.#reskinned(primitive, placed, mirrored);
      return bone ? this.#boundTo(baker.vertices(primitive), bone) : baker.vertices(primitive);
    });
    if (ignoresNode) this.#shared.set(mesh!, rebound);
    return rebound;
  }

  #reskinned(primitive: Primitive, placed: Mat4, mirrored: boolean): Primitive {
    const plan = this.#plans.get(primitive.skin!)!;
    const { common } = plan;
    const suits = common && (!hasUnweighted(primitive) || agree(plan.binding, common.matrix, placed, 2e-5));
    let baked = suits
      ? common.baker.vertices(primitive)
      : bakePalette(primitive, { joints: plan.bakes, unweighted: placed, mirrored });
    // The node decides which side is the front, even where the joints mirror and it does not.
    if (suits && determinant(common.matrix) < 0 !== mirrored) baked = withOtherHand(facingOtherWay(baked));
    const joints = this.#renumbered(primitive, plan);
    return { ...baked, attributes: { ...baked.attributes, joints }, skin: this.#skin };
  }

  #renumbered({ attributes }: Primitive, { binding, joints: known }: Plan): Attribute {
    const joints = attributes.joints!;
    const slots = binding.bones.map((bone) => this.#slots.get(bone)!);
    if (binding.weighted.every((old) => slots[old] === old)) return joints;
    return remembered(remembered(known, joints, () => new Map()), attributes.weights!, () => {
      const array = this.#jointArray(joints.array.length);
      const weights = valuesOf(attributes.weights!);
      for (let at = 0; at < array.length; at++) if (weights[at] > 0) array[at] = slots[joints.array[at]];
      return { array, size: joints.size };
    });
  }

  #boundTo(primitive: Primitive, bone: Bone): Primitive {
    const count = vertexCount(primitive);
    const joints = { array: this.#jointArray(count).fill(this.#slots.get(bone)!), size: 1 };
    const weights = { array: new Float32Array(count).fill(1), size: 1 };
    return { ...primitive, attributes: { ...primitive.attributes, joints, weights }, skin: this.#skin };
  }

  #jointArray(length: number): Uint8Array | Uint16Array | Uint32Array {
    const { size } = this.#slots;
    return size <= 0x100 ? new Uint8Array(length) : size <= 0x10000 ? new Uint16Array(length) : new Uint32Array(length);
  }
}

function withOtherHand(primitive: Primitive): Primitive {
  const { tangent } = primitive.attributes;
  if (!tangent) return primitive;
  const array = valuesOf(tangent).map((value, at) => at % 4 === 3 ? -value : value);
  return { ...primitive, attributes: { ...primitive.attributes, tangent: { array, size: 4 } } };
}
