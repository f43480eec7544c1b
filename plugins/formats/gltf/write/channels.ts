// Where in the written JSON each track points.
import {
  type Camera,
  type Clip,
  type Item,
  type Keys,
  type Light,
  type Material,
  type Node,
  type PropertyTrack,
  quote,
  type Texture,
  type Track,
} from "../../../../core/mod.ts";
import type { Channel } from "../file/document.ts";
import { LIGHTS, POINTER } from "../file/tables.ts";
import { isObject } from "../native.ts";
import { combineKeys, type Operand } from "../shared/combine_keys.ts";
import {
  LENS_PATHS,
  LIGHT_PATHS,
  MATERIAL_PATHS,
  strengthFieldOf,
  UV_PATHS,
  VISIBLE_PATH,
} from "../shared/pointers.ts";
import type { Builder } from "./builder.ts";
import type { Materials } from "./materials.ts";
import type { Nodes } from "./nodes.ts";

type AnyTrack = Track | PropertyTrack;

/** Keys in glTF's terms, and what they move. */
export interface Motion extends Keys {
  property: string;
  targets: Channel["target"][];
}

/** Fields without a default, which a pointer may name only where the file states them. */
const MUST_BE_STATED = /\/(range|zfar|aspectRatio|attenuationDistance)$/;

const setsViewSize = ({ target, property }: PropertyTrack): boolean =>
  (property === "height" || property === "aspect") && target.projection === "orthographic";

export class Channels {
  constructor(
    private readonly builder: Builder,
    private readonly nodes: Nodes,
    private readonly materials: Materials,
  ) {}

  motionsOf({ tracks, propertyTracks = [] }: Clip): Motion[] {
    const sizes = propertyTracks.filter(setsViewSize);
    const others = [...tracks, ...propertyTracks.filter((track) => !setsViewSize(track))];
    return [
      ...others.flatMap((track) => this.#motion(track)),
      ...[...Map.groupBy(sizes, ({ target }) => target as Camera)].flatMap((entry) => this.#viewSize(...entry)),
    ];
  }

  #motion(track: AnyTrack): Motion[] {
    const { property, target } = track;
    if (/^(translation|rotation|scale|weights)$/.test(property)) {
      return [{ ...track, targets: [{ node: this.nodes.indices.get(target as Node), path: property }] }];
    }
    // What has left the scene has no pointer. Nor has a metallic texture, for which the roughness texture speaks.
    const pointers = this.#pointersOf(track);
    if (pointers.length === 0) return [];
    if (!pointers.every((pointer) => this.#exists(pointer))) {
      const what = `the ${property} track of ${quote((target as Partial<Item>).name ?? "a texture")}`;
      this.builder.context.warn("lost-animation", `dropped ${what}: it has no such value at rest in glTF`);
      return [];
    }
    // Colours stop at 1, so the excess is in a strength that does not move.
    const excess = this.builder.excessOf(target);
    const factor = property === "emissive" || property === "color" ? 1 / excess : property === "intensity" ? excess : 1;
    const keys = factor === 1 ? track : this.#product([track, [factor]]);
    return [{ ...keys, property, targets: pointers.map((pointer) => this.#pointTo(pointer)) }];
  }

  #pointersOf({ target, property }: AnyTrack): string[] {
    const { nodes, materials } = this;
    const below = (list: string, index: number | undefined, path: string | undefined): string[] =>
      index === undefined ? [] : [`/${list}/${index}/${path}`];
    if (property === "visible") {
      return nodes.plan.switched.has(target) ? below("nodes", nodes.indices.get(target), VISIBLE_PATH) : [];
    }
    if ("image" in target) {
      return (materials.pointers.get(target as Texture) ?? []).map((reference) =>
        `${reference}/${UV_PATHS.get(property) ?? strengthFieldOf(reference)}`
      );
    }
    if ("projection" in target) {
      return below("cameras", nodes.cameras.get(target), `${target.projection}/${LENS_PATHS.get(property)}`);
    }
    if (LIGHT_PATHS.has(property)) {
      return below(`extensions/${LIGHTS}/lights`, nodes.lights.get(target as Light), LIGHT_PATHS.get(property));
    }
    const path = MATERIAL_PATHS.get(property) ?? property.replace(/^gltf:/, "extensions/");
    return below("materials", materials.indices.get(target as Material), path);
  }

  /** Whether the object that a pointer leads into has been written, and has such a field or a default for it. */
  #exists(pointer: string): boolean {
    if (/undefined$|orthographic\/yfov$|(?<!NormalTexture|normalTexture|transform)\/scale$/.test(pointer)) return false;
    const steps = pointer.split("/").slice(1, MUST_BE_STATED.test(pointer) ? undefined : -1);
    let value: unknown = { ...this.builder.lists, ...this.builder.root };
    for (const step of steps) value = isObject(value) || Array.isArray(value) ? Reflect.get(value, step) : undefined;
    return value !== undefined;
  }

  #viewSize(camera: Camera, tracks: PropertyTrack[]): Motion[] {
    const index = this.nodes.cameras.get(camera);
    if (index === undefined) return [];
    const [height, aspect] = ["height", "aspect"].map((name) => tracks.find(({ property }) => property === name));
    const sides = {
      xmag: [height ?? [camera.height], aspect ?? [camera.aspect ?? 1]],
      ...(height && { ymag: [height] }),
    };
    return Object.entries(sides).map(([property, factors]) => ({
      ...this.#product([...factors, [0.5]]),
      property,
      targets: [this.#pointTo(`/cameras/${index}/orthographic/${property}`)],
    }));
  }

  /** The first operand times all the others, which are single numbers. */
  #product(operands: Operand[]): Keys {
    const of = ([first, ...factors]: (readonly number[])[]): number[] =>
      first.map((value) => factors.reduce((product, [factor]) => product * factor, value));
    return combineKeys(operands, { of }, this.builder.context.limits);
  }

  #pointTo(pointer: string): Channel["target"] {
    const target = { path: "pointer" };
    this.builder.extend(target as Channel["target"], POINTER, { pointer });
    return target;
  }
}
