import { type Camera, type Light, type Mesh, type Node, remembered } from "../../../../core/mod.ts";
import { type Attenuation, ATTRIBS, type Attribs, fingerprintOf, OTHER_ATTRIBS, PROJECTION } from "../native.ts";
import type { CustomStructure } from "../file/mod.ts";
import { curvesOf } from "../shared/attenuation.ts";
import { DEFAULT_ASPECT, LIGHT_TYPES } from "../shared/vocabulary.ts";
import { attribStructures, custom, references, text } from "./build.ts";
import { labelObject, ownExtension } from "./extensions.ts";
import { geometryStructures } from "./geometry.ts";
import { type Part, Parts } from "./parts.ts";
import type { Writing } from "./writing.ts";

/** One thing that a node structure can refer to. */
export type Content =
  | { kind: "Geometry"; item: Mesh; part: Part }
  | { kind: "Camera"; item: Camera }
  | { kind: "Light"; item: Light; carrier: Node };

/** Collects the objects that nodes refer to, each once, and writes them after the nodes. */
export class Objects {
  readonly parts: Parts = new Parts();
  readonly #entries = new Map<unknown, { content: Content; nodeName: string; users: string[][] }>();

  /** An `ObjectRef`, whose label is filled in by `finish`. */
  refer(content: Content, nodeName: string): CustomStructure {
    const key = content.kind === "Geometry" ? content.part.key : content.item;
    const labels: string[] = [];
    remembered(this.#entries, key, () => ({ content, nodeName, users: [] })).users.push(labels);
    return custom("ObjectRef", {}, [references(labels)]);
  }

  finish(writing: Writing): CustomStructure[] {
    return Array.from(this.#entries.values(), ({ content, nodeName, users }) => {
      const structure = content.kind === "Geometry"
        ? custom("GeometryObject", {}, geometryStructures(content.item, content.part, this.parts, writing))
        : content.kind === "Camera"
        ? cameraObject(content.item)
        : lightObject(content.item, content.carrier, writing);
      const label = labelObject(structure, content.item, nodeName, writing);
      for (const labels of users) labels.push(label);
      return structure;
    });
  }
}

/** Version 3 reads only the vertical angle, and the others only the horizontal one. */
function cameraObject(camera: Camera): CustomStructure {
  const { yfov, aspect = DEFAULT_ASPECT, near, far } = camera;
  const params = new Map([["fov", 2 * Math.atan(Math.tan(yfov / 2) * aspect)], ["fovy", yfov], ["near", near]]);
  if (far !== undefined) params.set("far", far);
  const children = attribStructures({ params }).concat(attribStructures(OTHER_ATTRIBS.get(camera)));
  if (camera.aspect === undefined) children.push(ownExtension("aspect", "viewport"));
  return custom("CameraObject", {}, children);
}

function lightObject(light: Light, carrier: Node, writing: Writing): CustomStructure {
  const { context } = writing;
  const original = ATTRIBS.get(light);
  const attribs = original?.fingerprint === fingerprintOf(light) ? original : attribsOf(light, carrier, writing);
  const projected = PROJECTION.get(light);
  return custom("LightObject", { type: LIGHT_TYPES[light.type] }, [
    ...attribStructures(attribs),
    ...attribStructures(OTHER_ATTRIBS.get(light)),
    ...(projected ? [custom("Texture", { attrib: "projection" }, [text(context.placeImage(projected))])] : []),
    ...attribs.attenuations.map(({ kind, curve, params }) =>
      custom("Atten", { kind: kind === "distance" ? undefined : kind, curve }, attribStructures({ params }))
    ),
  ]);
}

function attribsOf(
  light: Light,
  carrier: Node,
  { context, litDistances }: Writing,
): Attribs & { attenuations: Attenuation[] } {
  const { level, curves } = curvesOf(light, () => litDistances?.of(light, carrier));
  const params = new Map([["intensity", level]]);
  if (light.type === "directional" && context.options.version === 3) params.set("illuminance", light.intensity);
  return { colors: new Map([["light", light.color]]), params, attenuations: curves };
}
