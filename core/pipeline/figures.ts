// What an asset costs an engine, and which of its objects that comes from.
import { imageSizeOf } from "../image/size.ts";
import { imageTypeOf } from "../image/sniff.ts";
import type { Format } from "../plugin/format.ts";
import type { Figures } from "../plugin/profile.ts";
import { streamsOf } from "../scene/attribute.ts";
import type { Clip, Image, Mesh, Primitive, Scene } from "../scene/model.ts";
import { descendantsOf, meshesOf, primitivesOf, skinsOf, texturesOf } from "../scene/walk.ts";

/** A scene, with what only its file can tell. */
export interface Measured {
  scene: Scene;
  /** The bytes of the model and the files that it names. */
  size: number;
  drawCalls?: Format["drawCalls"];
}

/** One object's part in a figure. */
export interface Share {
  kind: "mesh" | "skin" | "image" | "clip";
  name: string;
  amount: number;
}

/** A chain of mipmaps adds a third. */
const WITH_MIPMAPS = 4 / 3;

const sum = (amounts: readonly number[]): number => amounts.reduce((total, amount) => total + amount, 0);

export function figuresOf(asset: Measured): Figures {
  const amounts = (figure: keyof Figures): number[] => sharesOf(asset, figure).map(({ amount }) => amount);
  return {
    triangles: sum(amounts("triangles")),
    drawCalls: sum(amounts("drawCalls")),
    joints: new Set(skinsOf(asset.scene).flatMap(({ joints }) => joints)).size,
    textureSize: amounts("textureSize")[0] ?? 0,
    textureMemory: sum(amounts("textureMemory")),
    fileSize: asset.size,
  };
}

/** The objects behind a figure, the largest first. Those of `fileSize` count their bytes before any compression. */
export function sharesOf(asset: Measured, figure: keyof Figures): Share[] {
  return SHARES[figure](asset).filter(({ amount }) => amount > 0).sort((a, b) => b.amount - a.amount);
}

const SHARES: Record<keyof Figures, (asset: Measured) => Share[]> = {
  triangles: ({ scene }) => drawnShares(scene, ({ mode, indices }) => mode === "triangles" ? indices.length / 3 : 0),
  drawCalls: ({ scene, drawCalls = () => 1 }) => drawnShares(scene, drawCalls),
  joints: ({ scene }) =>
    skinsOf(scene).map(({ name, joints }) => ({ kind: "skin", name: name || joints[0].name, amount: joints.length })),
  textureSize: ({ scene }) =>
    imageShares(texturedImagesOf(scene), (bytes) => {
      const { width = 0, height = 0 } = imageSizeOf(bytes) ?? {};
      return Math.max(width, height);
    }),
  textureMemory: ({ scene }) => imageShares(texturedImagesOf(scene), memoryOf),
  fileSize: ({ scene }) => [
    ...imageShares(texturedImagesOf(scene), (bytes) => bytes.length),
    ...meshesOf(scene).map((mesh): Share => ({ kind: "mesh", name: mesh.name, amount: bytesOfMeshes([mesh]) })),
    ...scene.clips.map((clip): Share => ({ kind: "clip", name: clip.name, amount: bytesOfClips([clip]) })),
  ],
};

function drawnShares(scene: Scene, amountOf: (primitive: Primitive) => number): Share[] {
  const drawing = Map.groupBy(descendantsOf(scene.roots).filter(({ mesh }) => mesh), ({ mesh }) => mesh!);
  return Array.from(drawing, ([{ name, primitives }, nodes]) => (
    { kind: "mesh", name: name || nodes[0].name, amount: nodes.length * sum(primitives.map(amountOf)) }
  ));
}

/** The images that are drawn, each with the name of a material that uses it. */
function texturedImagesOf(scene: Scene): Map<Image, string> {
  const materials = new Set(primitivesOf(scene).flatMap(({ material }) => material ?? []));
  return new Map(
    [...materials].flatMap((material) =>
      texturesOf(material).map(([slot, { image }]) => [image, `${material.name} ${slot}`.trim()] as const)
    ),
  );
}

function imageShares(images: Iterable<readonly [Image, string]>, amountOf: (bytes: Uint8Array) => number): Share[] {
  return Array.from(images, ([{ name, path, bytes }, use]) => (
    { kind: "image", name: name || path || use, amount: bytes ? amountOf(bytes) : 0 }
  ));
}

/** PVR and DDS go to the GPU as they are, KTX2 as blocks of at most a byte a pixel, and the rest as four bytes. */
function memoryOf(bytes: Uint8Array): number {
  const type = imageTypeOf(bytes)?.extension;
  if (type === "pvr" || type === "dds") return bytes.length;
  const { width = 0, height = 0 } = imageSizeOf(bytes) ?? {};
  return Math.round(width * height * (type === "ktx2" ? 1 : 4) * WITH_MIPMAPS);
}

export function bytesOfMeshes(meshes: readonly Mesh[]): number {
  return bytesIn(
    meshes.flatMap(primitivesOf).flatMap(({ indices, attributes, targets }) => [
      indices,
      ...[attributes, ...targets].flatMap(streamsOf).map(([, { array }]) => array),
    ]),
  );
}

export function bytesOfClips(clips: readonly Clip[]): number {
  const tracks = clips.flatMap(({ tracks, propertyTracks = [] }) => [...tracks, ...propertyTracks]);
  return bytesIn(tracks.flatMap(({ times, values }) => [times, values]));
}

/** A shared array counts once. */
export function bytesIn(arrays: readonly ArrayBufferView[]): number {
  return sum([...new Set(arrays)].map(({ byteLength }) => byteLength));
}
