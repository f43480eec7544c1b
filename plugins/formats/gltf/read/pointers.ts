// What the target of an animation channel moves in the scene.
import { widthOfProperty } from "../../../../core/internal.ts";
import { type Camera, decompose, type Material, type Node, type Vec3 } from "../../../../core/mod.ts";
import type { Fields } from "../file/fields.ts";
import { EMISSIVE_STRENGTH, keyOf, LIGHTS } from "../file/tables.ts";
import type { Formula } from "../shared/combine_keys.ts";
import { MATERIAL_EXTENSIONS } from "../shared/material_extensions.ts";
import { provideTerm } from "../shared/physical_terms.ts";
import {
  LENS_PATHS,
  LIGHT_PATHS,
  MATERIAL_PATHS,
  strengthFieldOf,
  UV_PATHS,
  VISIBLE_PATH,
} from "../shared/pointers.ts";
import type { Hierarchy } from "./nodes.ts";
import type { Textures } from "./textures.ts";

/** A property of the scene that a channel moves, alone or as one operand of a formula. */
export interface Route {
  target: object;
  property: string;
  /** The components in one of the channel's values. Only its accessor tells for an unknown extension. */
  width?: number;
  share?: Share;
}

/** A channel's place in a formula. */
export interface Share {
  formula: Formula;
  operands: number;
  operand: number;
  /** The value of an operand that no channel moves. */
  atRest(operand: number): readonly number[];
}

const shareOf = (formula: Formula, atRest: (readonly number[])[], operand: number): Share => (
  { formula, operands: atRest.length, operand, atRest: (at) => atRest[at] }
);

const TRANSFORM_WIDTHS = new Map([["translation", 3], ["rotation", 4], ["scale", 3]]);

const EMISSION: Formula = { of: ([color, [strength]]) => color.map((value) => value * strength) };
const HEIGHT: Formula = { of: ([[ymag]]) => [2 * ymag] };
const ASPECT: Formula = { of: ([[xmag], [ymag]]) => [ymag && Math.abs(xmag / ymag) || 1], bends: true };
const SIDE_BY_SIDE: Formula = { of: (values) => values.flat() };

export class Pointers {
  readonly #materialEntries: Fields[];

  constructor(
    root: Fields,
    private readonly hierarchy: Hierarchy,
    private readonly materials: Material[],
    private readonly textures: Textures,
  ) {
    this.#materialEntries = root.objects("materials");
  }

  /** Empty when the scene has nothing of the kind. */
  routesOf(pointer: string): Route[] {
    const [, list, index, path] = /^\/([\w/]+?)\/(\d+)\/(.+)$/.exec(pointer) ?? [];
    const at = Number(index);
    const { nodes, cameras, lights } = this.hierarchy;
    if (list === "nodes" && nodes[at]) return this.#ofNode(nodes[at], path);
    if (list === "cameras" && cameras[at]) return ofCamera(cameras[at], path);
    if (list === `extensions/${LIGHTS}/lights` && lights[at]) return listed(lights[at], LIGHT_PATHS, path);
    if (list !== "materials" || !this.materials[at]) return [];
    return this.#ofTextures(pointer) ?? ofMaterial(this.materials[at], this.#materialEntries[at], path);
  }

  #ofNode(node: Node, path: string): Route[] {
    if (path === VISIBLE_PATH) return [{ target: node, property: "visible", width: 1 }];
    const [isWeights, one] = /^weights(?:\/(\d+))?$/.exec(path) ?? [];
    if (isWeights) {
      const { mesh, weights } = this.hierarchy.instances.get(node)?.[0] ?? node;
      const count = mesh?.morphNames.length ?? 0;
      if (Number(one ?? 0) >= count) return [];
      if (!one) return [{ target: node, property: "weights", width: count }];
      const share = {
        formula: SIDE_BY_SIDE,
        operands: count,
        operand: Number(one),
        atRest: (at: number): number[] => [weights?.[at] ?? 0],
      };
      return [{ target: node, property: "weights", width: 1, share }];
    }
    if (!TRANSFORM_WIDTHS.has(path)) return [];
    // glTF forbids a matrix on an animated node, but engines take it apart.
    if (node.matrix) Object.assign(node, decompose(node.matrix));
    delete node.matrix;
    return [{ target: node, property: path, width: TRANSFORM_WIDTHS.get(path) }];
  }

  #ofTextures(pointer: string): Route[] | undefined {
    const [, reference, path] = /^(.+?Texture)\/(.+)$/.exec(pointer) ?? [];
    if (!reference) return undefined;
    const textures = this.textures.byPointer.get(reference) ?? [];
    if (path === strengthFieldOf(reference)) {
      return textures.map((target) => ({ target, property: "strength", width: 1 }));
    }
    const property = keyOf(UV_PATHS, path);
    if (!property) return [];
    return textures.map((target) => {
      target.transform ??= { offset: [0, 0], rotation: 0, scale: [1, 1] };
      return { target, property, width: property === "uvRotation" ? 1 : 2 };
    });
  }
}

function listed(target: object, paths: ReadonlyMap<string, string>, path: string): Route[] {
  const property = keyOf(paths, path);
  return property ? [{ target, property, width: widthOfProperty(property as "color") }] : [];
}

function ofCamera(target: Camera, path: string): Route[] {
  const [lens, field] = path.split("/");
  if (lens !== target.projection) return [];
  if (lens === "perspective" || !/^[xy]mag$/.test(field)) return listed(target, LENS_PATHS, field);
  const atRest = [[target.height / 2 * (target.aspect ?? 1)], [target.height / 2]];
  const aspect = { target, property: "aspect", width: 1, share: shareOf(ASPECT, atRest, 0) };
  if (field === "xmag") return [aspect];
  return [
    { ...aspect, share: shareOf(ASPECT, atRest, 1) },
    { target, property: "height", width: 1, share: shareOf(HEIGHT, atRest.slice(1), 0) },
  ];
}

function ofMaterial(target: Material, fields: Fields, path: string): Route[] {
  const operand = ["emissiveFactor", `extensions/${EMISSIVE_STRENGTH}/emissiveStrength`].indexOf(path);
  if (operand >= 0) {
    const strength = fields.extension(EMISSIVE_STRENGTH)?.number("emissiveStrength") ?? 1;
    const atRest = [fields.numbers<Vec3>("emissiveFactor", 3) ?? [0, 0, 0], [strength]];
    return [{
      target,
      property: "emissive",
      width: atRest[operand].length,
      share: shareOf(EMISSION, atRest, operand),
    }];
  }
  const [, extension, field] = /^extensions\/(\w+)\/(\w+)$/.exec(path) ?? [];
  if (extension && !fields.extension(extension)) return [];
  const [neutral] = listed(target, MATERIAL_PATHS, path);
  if (neutral) provideTerm(target, neutral.property);
  if (neutral || !extension) return neutral ? [neutral] : [];
  const ranges = MATERIAL_EXTENSIONS.get(extension);
  if (ranges && !Object.hasOwn(ranges, field)) return [];
  return [{ target, property: `gltf:${extension}/${field}`, width: ranges && (ranges[field][2] ?? 1) }];
}
