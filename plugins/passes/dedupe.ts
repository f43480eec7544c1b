import * as v from "valibot";
import {
  counted,
  definePass,
  imagesOf,
  type Item,
  materialsOf,
  meshesOf,
  type MorphTarget,
  nodesOf,
  type Pass,
  primitivesOf,
  remembered,
  type Scene,
  skinsOf,
  streamsOf,
  texturesOf,
} from "../../core/mod.ts";
import { Fingerprints } from "../edits/fingerprints.ts";
import { allItemsOf, mapNativePointers, pointedAtBy } from "../edits/native_pointers.ts";
import { allStreamsOf } from "../edits/primitives.ts";
import { flag } from "../schemas.ts";
import { allMaterialsOf } from "../edits/materials_in_use.ts";
import { pinsOf } from "../edits/pins.ts";
import { propertyTracksOf, tracksOf } from "../edits/tracks.ts";

/** The options of `dedupe`. */
export interface DedupeOptions {
  /** Merges equal meshes and skins, and shares equal vertex streams and indices. True by default. */
  meshes?: boolean;
  /** Merges equal materials. True by default. */
  materials?: boolean;
  /** Merges images with the same bytes. True by default. */
  images?: boolean;
  /** Keeps things apart whose names differ. By default the first name stands for all. */
  keepNames?: boolean;
}

/** Makes everything that uses equal meshes, materials or images use the first of them. */
export const dedupe: Pass<DedupeOptions> = definePass({
  name: "dedupe",
  description: "Merge meshes, materials and images that are equal.",
  options: v.object({
    meshes: flag(true, "Merge equal meshes and skins, and share equal vertex data."),
    materials: flag(true, "Merge equal materials."),
    images: flag(true, "Merge images with the same bytes."),
    keepNames: flag(false, "Keep things apart whose names differ."),
  }),
  run(scene, context): void {
    const { options } = context;
    const merger = new Merger(scene, options.keepNames);
    // Each kind is compared by what it points at, so the order is from the leaves up.
    const counts = [
      [options.images ? merger.images() : 0, "image", "images"],
      [options.materials ? merger.materials() : 0, "material", "materials"],
      [options.meshes ? merger.skins() : 0, "skin", "skins"],
      [options.meshes ? merger.meshes() : 0, "mesh", "meshes"],
    ] as const;
    const merged = counts.filter(([count]) => count).map(([count, one, many]) => counted(count, one, many));
    if (merged.length) context.note("merged-duplicates", `merged away ${merged.join(", ")}`);
  },
});

/** Each method merges one kind of object, and returns how many it merged away. */
class Merger {
  readonly #scene: Scene;
  readonly #items: Set<Partial<Item>>;
  readonly #ignored: object;
  readonly #prints: Fingerprints;
  /** What has a life of its own: a clip moves it, or native data pins it. */
  readonly #unique: Set<object>;
  readonly #replacements = new Map<object, object>();

  constructor(scene: Scene, keepNames: boolean) {
    this.#scene = scene;
    this.#items = allItemsOf(scene);
    this.#ignored = keepNames ? {} : { name: undefined };
    this.#prints = new Fingerprints(this.#items);
    this.#unique = pinsOf(scene).placed;
    for (const { target } of [...tracksOf(scene), ...propertyTracksOf(scene)]) this.#unique.add(target);
  }

  images(): number {
    const scene = this.#scene;
    const count = this.#merge(
      imagesOf(scene),
      (image) => this.#prints.ofItem(image, { ...this.#ignored, path: image.bytes ? undefined : image.path ?? image }),
    );
    for (const [, texture] of allMaterialsOf(scene).flatMap(texturesOf)) texture.image = this.#kept(texture.image);
    scene.images = this.#keptOf(scene.images);
    return count;
  }

  materials(): number {
    const scene = this.#scene;
    const count = this.#merge(materialsOf(scene), (material) => {
      const textures = texturesOf(material).map(([slot, texture]) =>
        `${slot} ${this.#unique.has(texture) ? this.#prints.of(texture) : this.#prints.ofItem(texture)}`
      );
      // Scripts may edit a glTF material through extensions that only repeated it when it was read.
      const telling = material.native?.filter(({ redundant, format }) => !redundant || format === "gltf");
      const native = telling?.length ? telling : undefined;
      return this.#prints.ofItem(material, { ...this.#ignored, native, textures: textures.sort() });
    });
    for (const primitive of primitivesOf(scene)) primitive.material &&= this.#kept(primitive.material);
    scene.materials = this.#keptOf(scene.materials);
    return count;
  }

  skins(): number {
    const count = this.#merge(skinsOf(this.#scene), (skin) => this.#prints.ofItem(skin, this.#ignored));
    for (const primitive of primitivesOf(this.#scene)) primitive.skin &&= this.#kept(primitive.skin);
    return count;
  }

  meshes(): number {
    const scene = this.#scene;
    const count = this.#merge(meshesOf(scene), (mesh) => {
      const lods = [mesh.primitives, ...mesh.lods].map((level) => level.map((part) => this.#prints.ofItem(part)));
      return this.#prints.ofItem(mesh, { ...this.#ignored, primitives: undefined, lods });
    });
    for (const node of nodesOf(scene)) node.mesh &&= this.#kept(node.mesh);
    scene.spareMeshes = scene.spareMeshes.filter((mesh) => this.#kept(mesh) === mesh);
    this.#shareArrays();
    return count;
  }

  #shareArrays(): void {
    const primitives = primitivesOf(this.#scene);
    const attributes = primitives.flatMap(allStreamsOf).map(([, attribute]) => attribute);
    // Native data knows its geometry by its arrays, so an array that it points at stays in place.
    const pinned = pointedAtBy(this.#items, this.#items);
    const free = [
      ...attributes.filter((attribute) => !pinned.has(attribute.array)),
      ...primitives.map(({ indices }) => indices).filter((indices) => !pinned.has(indices)),
    ];
    this.#merge(free, (data) => this.#prints.of(data));
    const shared = <Streams extends MorphTarget>(streams: Streams): Streams =>
      Object.fromEntries(streamsOf(streams).map(([name, attribute]) => [name, this.#kept(attribute)])) as Streams;
    for (const primitive of primitives) {
      const { indices, polygons } = primitive;
      primitive.attributes = shared(primitive.attributes);
      primitive.targets = primitive.targets.map(shared);
      primitive.indices = this.#kept(indices);
      if (polygons?.triangles === indices) primitive.polygons = { ...polygons, triangles: primitive.indices };
    }
  }

  #merge<Thing extends object>(things: Thing[], printOf: (thing: Thing) => string): number {
    const firsts = new Map<string, Thing>();
    const before = this.#replacements.size;
    for (const thing of things) {
      if (this.#unique.has(thing)) continue;
      const first = remembered(firsts, printOf(thing), () => thing);
      if (first !== thing) this.#replacements.set(thing, first);
    }
    const count = this.#replacements.size - before;
    if (count) mapNativePointers(this.#items, this.#items, (target) => this.#kept(target));
    return count;
  }

  #kept<Thing extends object>(thing: Thing): Thing {
    return this.#replacements.get(thing) as Thing | undefined ?? thing;
  }

  #keptOf<Thing extends object>(things: Thing[]): Thing[] {
    return [...new Set(things.map((thing) => this.#kept(thing)))];
  }
}
