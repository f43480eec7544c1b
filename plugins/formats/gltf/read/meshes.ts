import { OBJECT_BYTES } from "../../../../core/internal.ts";
import {
  createMesh,
  createNode,
  IDENTITY,
  type Mesh,
  type Node,
  type Primitive,
  remembered,
  type Skin,
} from "../../../../core/mod.ts";
import { isObject, levelNames } from "../native.ts";
import type { Accessors } from "./accessors.ts";
import { Fields } from "../file/fields.ts";
import { PRIMITIVE_EXTENSIONS, type Primitives } from "./primitives.ts";
import type { Source } from "./source.ts";

/** A mesh of the file. The model binds primitives to skins, so it becomes one Mesh for each skin it is drawn with. */
export class MeshTemplate {
  /** The meshes made of it so far. */
  readonly versions: Mesh[] = [];
  readonly #bySkin = new Map<Skin | undefined, Map<string, Mesh>>();
  readonly #isSkinned: boolean;
  #isDrawn = false;

  private constructor(
    private readonly source: Source,
    readonly fields: Fields,
    private readonly mesh: Mesh,
    private readonly primitiveFields: Fields[],
  ) {
    this.#isSkinned = mesh.primitives.some(({ attributes }) => attributes.joints);
  }

  static async read(source: Source, fields: Fields, primitives: Primitives): Promise<MeshTemplate> {
    const mesh = createMesh();
    const kept: Fields[] = [];
    for (const entry of fields.objects("primitives")) {
      const primitive = await primitives.read(entry);
      if (!primitive) continue;
      mesh.primitives.push(primitive);
      kept.push(entry);
    }
    const count = mesh.primitives.reduce((most, { targets }) => Math.max(most, targets.length), 0);
    source.spend("decompressedBytes", count * mesh.primitives.length * OBJECT_BYTES, fields);
    for (const { targets } of mesh.primitives) while (targets.length < count) targets.push({});
    const names = isObject(fields.json.extras) ? fields.json.extras.targetNames : undefined;
    mesh.morphNames = Array.from({ length: count }, (_, at) => {
      const name = Array.isArray(names) && names[at];
      return typeof name === "string" ? name : "";
    });
    return new MeshTemplate(source, fields, mesh, kept);
  }

  get isDrawn(): boolean {
    return this.#isDrawn;
  }

  get morphCount(): number {
    return this.mesh.morphNames.length;
  }

  /** `levels` are the coarser meshes, each with the name of its node. */
  withSkin(skin?: Skin, levels: { template: MeshTemplate; name?: string }[] = []): Mesh {
    const byLevels = remembered(this.#bySkin, this.#isSkinned ? skin : undefined, () => new Map());
    return remembered(byLevels, levels.map(({ template }) => template.fields.pointer).join(), () => {
      const mesh = createMesh({
        primitives: this.#primitives(skin),
        lods: levels.map(({ template }) => template.#primitives(skin)),
        morphNames: [...this.mesh.morphNames],
      });
      this.source.annotations.apply(mesh, this.fields);
      if (isObject(mesh.extras) && Array.isArray(mesh.extras.targetNames)) {
        const { targetNames: _names, ...others } = mesh.extras;
        if (Object.keys(others).length) mesh.extras = others;
        else delete mesh.extras;
      }
      const names = levels.map(({ template, name }) => ({ node: name, mesh: template.fields.string("name") }));
      if (names.length) levelNames.set(mesh, names);
      this.versions.push(mesh);
      return mesh;
    });
  }

  #primitives(skin: Skin | undefined): Primitive[] {
    const { source, fields, mesh } = this;
    if (!skin && this.#isSkinned) {
      source.warn("lost-skin", "dropped the weights of # with no skin", "mesh use", fields.pointer);
    }
    const parts = mesh.primitives.length * (1 + this.morphCount);
    if (this.#isDrawn) source.spend("decompressedBytes", parts * OBJECT_BYTES, fields);
    this.#isDrawn = true;
    return mesh.primitives.map((primitive, at) => {
      const entry = this.primitiveFields[at];
      const copy = source.annotations.apply(bound(primitive, skin), entry, PRIMITIVE_EXTENSIONS);
      const lenders = Object.keys(entry.requiredObject("attributes").json).map((key) =>
        /^([A-Z0-9]+_\w+):/.exec(key)?.[1]
      );
      for (const name of new Set(lenders)) {
        if (name && !entry.extension(name)) source.annotations.offer(copy, name, new Fields({}), "attributes");
      }
      return copy;
    });
  }

  /** The mesh for a file in which no node draws it. The model keeps morph weights on nodes. */
  asSpare(): Mesh {
    if (this.fields.numbers<number[]>("weights")?.some(Boolean)) {
      this.source.warn("lost-morph", "dropped # of weights that no node takes up", "list", this.fields.at("weights"));
    }
    return this.withSkin();
  }

  /** The morph weights at rest of a node that draws this mesh. */
  weightsFor(node: Fields): number[] | undefined {
    const owner = node.has("weights") ? node : this.fields;
    const weights = owner.numbers<number[]>("weights");
    const { morphNames } = this.mesh;
    if (weights?.some(Boolean) && weights.length !== morphNames.length) {
      this.source.warn("mended-values", "resized # of morph weights", "list", owner.at("weights"));
    }
    if (!weights || morphNames.length === 0) return undefined;
    this.source.spend("decompressedBytes", morphNames.length * 8, node);
    return morphNames.map((_, at) => weights[at] ?? 0);
  }
}

function bound(primitive: Primitive, skin: Skin | undefined): Primitive {
  const { joints, weights: _weights, ...rigid } = primitive.attributes;
  const targets = primitive.targets.map((target) => ({ ...target }));
  if (joints && skin) return { ...primitive, attributes: { ...primitive.attributes }, targets, skin };
  return { ...primitive, attributes: rigid, targets };
}

export function readSkin(source: Source, fields: Fields, accessors: Accessors, nodes: Node[]): Skin {
  const listed = new Set<Node>();
  // The model lists a joint once, so a repeat becomes a child that follows it.
  const joints = fields.references("joints", nodes).map((joint) => {
    if (!listed.has(joint) && listed.add(joint)) return joint;
    const standIn = createNode({ name: joint.name });
    joint.children.push(standIn);
    return standIn;
  });
  if (joints.length === 0) fields.fail("joints", "at least one joint");
  const key = "inverseBindMatrices";
  const matrices = fields.has(key) ? accessors.floats(fields, key, 16) : undefined;
  if (matrices && matrices.length < joints.length * 16) {
    fields.fail(key, `${joints.length} matrices`, `${matrices.length / 16}`);
  }
  const inverseBinds = joints.map((_, at) => matrices ? affine(matrices.subarray(at * 16, at * 16 + 16)) : IDENTITY);
  return source.annotations.apply({ name: "", joints, inverseBinds }, fields);
}

/** The matrix with the last row that glTF prescribes. */
export function affine(matrix: ArrayLike<number>): number[] {
  return IDENTITY.map((value, at) => at % 4 === 3 ? value : matrix[at]);
}
