import { bytesEqual, concatBytes } from "../../../../core/io/mod.ts";
import { createTexture, type Image, remembered, type Texture, type Vec2 } from "../../../../core/mod.ts";
import { fromBase64 } from "../../_shared/spelled_bytes.ts";
import { asText, childOf, textIn } from "../file/document.ts";
import type { FbxObject } from "../file/objects.ts";
import { DEGREE } from "./euler.ts";
import type { Moment, Reading } from "./reading.ts";
import { ONES, ZEROS } from "./transform.ts";

/** How many layers and shader nodes are searched for a picture. */
const MOST_NODES = 64;

export const isTexture = ({ type }: FbxObject): boolean => type === "Texture" || type === "LayeredTexture";

/** Makes textures, and one image for each picture. */
export class Textures {
  readonly #reading: Reading;
  /** Of several videos with one path, only one has the contents. */
  readonly #embedded = new Map<FbxObject | string, Image>();
  readonly #files = new Map<FbxObject, FbxObject | undefined>();

  constructor(reading: Reading) {
    this.#reading = reading;
    for (const video of reading.all("Video")) {
      const bytes = this.#contentOf(video);
      if (!bytes?.length) continue;
      const paths = pathsOf(video);
      const twin = this.#embedded.get(paths.join());
      const name = paths[0]?.replace(/^.*[\\/]|\.\w+$/gs, "") ?? video.name;
      const image = twin && bytesEqual(twin.bytes!, bytes) ? twin : { name, bytes };
      for (const key of [video, paths.join(), ...paths]) this.#embedded.set(key, image);
    }
  }

  #contentOf(video: FbxObject): Uint8Array | undefined {
    const pieces = childOf(video.record, "Content")?.values ?? [];
    try {
      return concatBytes(
        pieces.map((piece) => piece instanceof Uint8Array ? piece : fromBase64(asText(piece))),
      );
    } catch {
      this.#reading.lose("unreadable-image", "embedded file", video, "the text is not base64");
    }
  }

  /** The texture that names a picture: `source` itself, or the first beneath its layers and shader nodes. */
  fileOf(source: FbxObject): FbxObject | undefined {
    return remembered(this.#files, source, () => {
      const found = new Set([source]);
      for (const texture of found) {
        if (pathsOf(texture).length || texture.inputsOf("Video").some((video) => this.#embedded.has(video))) {
          if (found.size > 2 || (found.size === 2 && !passesThrough(source))) {
            const outcome = "of layers or shader nodes only the first picture shows; bake them into one picture";
            this.#reading.lose("lost-texture", "texture", source, outcome);
          }
          return texture;
        }
        for (const { object } of texture.inputs) if (isTexture(object) && found.size < MOST_NODES) found.add(object);
      }
      this.#reading.lose("lost-texture", "texture", source, "it names no picture; bake it into one");
    });
  }

  async imageOf(file: FbxObject): Promise<Image> {
    const paths = pathsOf(file);
    return [...file.inputsOf("Video"), ...paths].map((key) => this.#embedded.get(key)).find(Boolean) ??
      await this.#reading.context.findImage(paths[0], paths.slice(1));
  }

  /** Takes may move the texture, so it must end up in a material. */
  read(file: FbxObject, image: Image, uvNames: string[]): Texture {
    const reading = this.#reading;
    const [wrapU, wrapV] = ["WrapModeU", "WrapModeV"].map((name) => file.number(name, 0) ? "clamp" : "repeat");
    const target = createTexture({ image, uvSet: uvSetOf(file, uvNames), sampler: { wrapU, wrapV } });
    const transformAt = (at: Moment): Record<"offset" | "rotation" | "scale", readonly number[]> =>
      transformOf(file, at, reading);
    const [u, v] = reading.drive({ target, property: "uvOffset" }, (at) => transformAt(at).offset);
    const [rotation] = reading.drive({ target, property: "uvRotation" }, (at) => transformAt(at).rotation);
    const [width, height] = reading.drive({ target, property: "uvScale" }, (at) => transformAt(at).scale);
    if (u || v || rotation || width !== 1 || height !== 1) {
      target.transform = { offset: [u, v], rotation, scale: [width, height] };
    }
    return target;
  }
}

export function uvSetOf(file: FbxObject, uvNames: string[]): number {
  return Math.max(0, uvNames.indexOf(file.text("UVSet")));
}

/** A single layer, or the node with which 3ds Max marks a normal map, changes nothing in its picture. */
function passesThrough(source: FbxObject): boolean {
  return source.type === "LayeredTexture" || isNormalNode(source);
}

export function isNormalNode({ inputs }: FbxObject): boolean {
  return inputs.some(({ property }) => /\|normal_map$/i.test(property));
}

/** The relative path first. Shader nodes keep theirs in a property. */
function pathsOf(object: FbxObject): string[] {
  const records = [object, ...object.inputsOf("Video")].map(({ record }) => record);
  const paths = [
    ...["RelativeFilename", "FileName", "Filename"].flatMap((name) => records.map((record) => textIn(record, name))),
    ...[...object.properties].filter(([name]) => /\|filename$/i.test(name)).map(([, { text }]) => text ?? ""),
  ];
  return [...new Set(paths)].filter(Boolean);
}

/** The file scales, turns and moves UVs whose V runs upwards, each about a pivot, and may then swap U and V. */
function transformOf(
  file: FbxObject,
  at: Moment,
  { blender }: Reading,
): { offset: Vec2; rotation: [number]; scale: Vec2 } {
  const [moved, scale] = [at(file, "Translation", ZEROS), at(file, "Scaling", ONES)];
  const angle = at(file, "Rotation", ZEROS)[2] * (blender ? -1 : DEGREE) + 0;
  const [center, pivot] = [file.numbers("TextureScalingPivot", ZEROS), file.numbers("TextureRotationPivot", ZEROS)];
  // Our origin is the file's (0, 1).
  const [x, y] = [0, 1].map((k) => (k - center[k]) * scale[k] + center[k] - pivot[k]);
  const u = x * Math.cos(angle) - y * Math.sin(angle) + pivot[0] + moved[0];
  const v = x * Math.sin(angle) + y * Math.cos(angle) + pivot[1] + moved[1];
  return file.number("UVSwap", 0)
    ? { offset: [v, 1 - u], rotation: [Math.PI / 2 - angle], scale: [scale[0], -scale[1]] }
    : { offset: [u, 1 - v], rotation: [angle], scale: [scale[0], scale[1]] };
}
