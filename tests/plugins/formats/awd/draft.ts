// Lays out AWD bytes field by field, and takes files apart, with no code of the plugin's.
import { Buffer } from "node:buffer";
import { quadrantsPng } from "../../../support/scenes.ts";

export type Bytes = number | Uint8Array | Bytes[];

export const join = (...parts: Bytes[]): Uint8Array =>
  new Uint8Array(
    Buffer.concat(
      parts.map((part) => typeof part === "number" ? Uint8Array.of(part) : Array.isArray(part) ? join(...part) : part),
    ),
  );
export const u16 = (...values: number[]) => new Uint8Array(Uint16Array.from(values).buffer);
export const u32 = (...values: number[]) => new Uint8Array(Uint32Array.from(values).buffer);
export const f32 = (...values: number[]) => new Uint8Array(Float32Array.from(values).buffer);
export const f64 = (...values: number[]) => new Uint8Array(Float64Array.from(values).buffer);
export const text = (value: string) => new TextEncoder().encode(value);
export const str = (value: string) => join(u16(text(value).length), text(value));
export const sized = (...parts: Bytes[]) => join(u32(join(parts).length), parts);
export const props = (values: Record<number, Bytes> = {}) =>
  sized(Object.entries(values).map(([key, value]) => [u16(Number(key)), sized(value)]));
export const attribute = (name: string, type: number, value: Bytes, namespace = 0) =>
  join(namespace, str(name), type, sized(value));

export const NONE: Uint8Array = u32(0);
export const AXES = [1, 0, 0, 0, 1, 0, 0, 0, 1];
export const at = (x = 0, y = 0, z = 0) => f32(...AXES, x, y, z);
/** A quarter turn that takes +X to -Z and +Z to +X. */
export const QUARTER_TURN = [0, 0, -1, 0, 1, 0, 1, 0, 0];

export const block = (id: number, type: number, data: Bytes, { namespace = 0, flags = 0 } = {}) =>
  join(u32(id), namespace, type, flags, sized(data));

export const file = (body: Bytes, { minor = 1, flags = 0, compression = 0, length = join(body).length } = {}) =>
  join(text("AWD"), 2, minor, u16(flags), compression, u32(length), body);

export const stream = (kind: number, type: number, data: Bytes) => join(kind, type, sized(data));
export const geometry = (id: number, name: string, parts: Bytes[], properties = NONE) =>
  block(id, 1, [str(name), u16(parts.length), properties, parts.map((streams) => [sized(NONE, streams), NONE]), NONE]);

/** One clockwise triangle at z = 1, seen from the origin. */
export const TRIANGLE = [stream(1, 7, f32(0, 0, 1, 0, 1, 1, 1, 0, 1)), stream(2, 5, u16(0, 1, 2))];
export const UVS = stream(3, 7, f32(0, 1, 0, 0, 1, 1));
/** The triangle with its second corner on joint 1, and the others on joint 0. */
export const SKINNED = [...TRIANGLE, stream(6, 5, u16(0, 1, 0)), stream(7, 7, f32(1, 1, 1))];

export const container = (id: number, name: string, parent = 0, matrix = at(), properties = NONE, attributes = NONE) =>
  block(id, 22, [u32(parent), matrix, str(name), properties, attributes]);
export const instance = (id: number, mesh: number, { parent = 0, matrix = at(), materials = [] as number[] } = {}) =>
  block(id, 23, [
    u32(parent),
    matrix,
    str(`mesh${id}`),
    u32(mesh),
    u16(materials.length),
    u32(...materials),
    NONE,
    NONE,
  ]);
export const shape = (id: number, type: number, values: Record<number, Bytes> = {}) =>
  block(id, 11, [str("shape"), type, props(values), NONE]);
export const method = (type: number, values: Record<number, Bytes> = {}) => join(u16(type), props(values), NONE);
export const material = (id: number, type: number, values: Record<number, Bytes> = {}, methods: Bytes[] = []) =>
  block(id, 81, [str(`material${id}`), type, methods.length, props(values), methods, NONE]);
export const texture = (id: number) => block(id, 82, [str("quadrants"), 1, sized(quadrantsPng()), NONE, NONE]);
export const light = (id: number, type: number, values: Record<number, Bytes> = {}, matrix = at()) =>
  block(id, 41, [u32(0), matrix, str(`light${id}`), type, props(values), NONE]);
export const picker = (id: number, ...lights: number[]) =>
  block(id, 51, [str("picker"), u16(lights.length), u32(...lights), NONE]);
export const camera = (
  id: number,
  lens: number,
  lensValues: Record<number, Bytes>,
  values: Record<number, Bytes> = {},
) => block(id, 42, [u32(0), at(0, 0, -5), str("camera"), 0, u16(1, lens), props(lensValues), props(values), NONE]);
export const put = (id: number, target: number, parent: number, matrix = at()) =>
  block(id, 253, [1, u32(parent), matrix, str(""), u16(1, 1), props({ 1: u32(target) }), NONE, NONE]);

/** "root" at the origin, and "tip" one unit above it. */
export const skeleton = (id: number, tipParent = 1) =>
  block(id, 101, [str("rig"), u16(2), NONE, [u16(1, 0), str("root"), at(), NONE, NONE], [
    u16(2, tipParent),
    str("tip"),
    at(0, -1, 0),
    NONE,
    NONE,
  ], NONE]);
export const pose = (id: number, ...joints: (Uint8Array | undefined)[]) =>
  block(id, 102, [str(`pose${id}`), u16(joints.length), NONE, joints.map((matrix) => matrix ? [1, matrix] : 0), NONE]);
export const skeletonClip = (id: number, name: string, ...frames: [pose: number, duration: number][]) =>
  block(id, 103, [str(name), u16(frames.length), NONE, frames.map(([pose, ms]) => [u32(pose), u16(ms)]), NONE]);
/** Frames of the triangle at each z. */
export const vertexClip = (id: number, name: string, target: number, depths: number[], duration = 100, values = {}) =>
  block(id, 112, [
    str(name),
    u32(target),
    u16(depths.length, 1, 1, 1),
    props(values),
    depths.map((z) => [u16(duration), sized(f32(0, 0, z, 0, 1, z, 1, 0, z))]),
    NONE,
  ]);
export const clipSet = (id: number, ...clips: number[]) =>
  block(id, 113, [str("set"), u16(clips.length), NONE, u32(...clips), NONE]);
export const animator = (id: number, set: number, meshes: number[], skeleton = 0, type = skeleton ? 1 : 2) =>
  block(id, 122, [
    str("animator"),
    u16(type),
    props(skeleton ? { 1: u32(skeleton) } : {}),
    u32(set),
    u16(meshes.length),
    u32(...meshes),
    u16(0),
    0,
    NONE,
    NONE,
  ]);

export const uvAnimator = (id: number, set: number, meshes: number[]) => animator(id, set, meshes, 0, 3);
/** Frames of a second each. */
export const uvClip = (id: number, name: string, ...matrices: number[][]) =>
  block(id, 121, [str(name), u16(matrices.length), NONE, matrices.map((matrix) => [f32(...matrix), u16(1000)]), NONE]);

/** A body with every type of block. */
export const everyBlock = (): Uint8Array =>
  join(
    block(0, 255, props({ 4: text("draft"), 5: text("1") })),
    block(1, 254, [3, str("urn:game")]),
    block(2, 21, [u32(0), at(), str("level"), NONE, sized(attribute("gravity", 7, f32(9.5)))]),
    texture(3),
    block(4, 83, [1, str("sky"), Array.from({ length: 6 }, () => sized(quadrantsPng())), NONE, NONE]),
    block(5, 31, [str("panorama"), u32(4), NONE, NONE]),
    light(6, 2, { 9: 1, 21: f32(1), 22: f32(0), 23: f32(0) }),
    picker(7, 6),
    block(8, 43, [u32(0), at(0, 3, 0), str("beamer"), u32(3), f32(1.5, 45), NONE, NONE]),
    block(9, 91, [str("slide"), method(405, { 1: u32(8), 401: 1 }), NONE]),
    block(10, 92, [str("soft"), u32(6), method(1103, { 101: f32(0.5), 201: u32(7) }), NONE]),
    block(11, 92, [str("near"), u32(6), method(1002, { 1: u32(10) }), NONE]),
    material(12, 2, { 2: u32(3), 9: 1, 22: u32(7) }, [
      method(1, { 1: u32(4) }),
      method(104, { 101: f32(3), 701: 0 }),
      method(999, { 1: u32(9) }),
      method(998, { 1: u32(11) }),
    ]),
    container(13, "group", 2, at(1, 2, 3), props({ 1: f32(1) }), sized(attribute("hp", 3, u32(7), 3))),
    put(14, 6, 13, f32(...QUARTER_TURN, 0, 0, 0)),
    shape(15, 4, { 101: f32(1), 102: f32(2), 103: f32(3), 301: u16(4), 702: 0 }),
    instance(16, 15, { parent: 13, materials: [12] }),
    camera(17, 5001, { 101: f32(90) }),
    geometry(18, "arm", [[SKINNED, UVS]]),
    instance(19, 18),
    skeleton(20),
    pose(21, at(), at(0, 1, 0)),
    pose(22, at(), at(0, 2, 0)),
    skeletonClip(23, "reach", [21, 100], [22, 100]),
    clipSet(24, 23),
    animator(25, 24, [19], 20),
    geometry(26, "sail", [[TRIANGLE, stream(4, 7, f32(0, 0, -1, 0, 0, -1, 0, 0, -1))]]),
    instance(27, 26),
    vertexClip(28, "blow", 26, [1, 2, 4]),
    block(29, 111, [str("furled"), u32(27), u16(1, 1, 1), NONE, u16(0), sized(f32(0, 0, 1, 0, 1, 1, 0.5, 0, 1)), NONE]),
    block(30, 121, [
      str("scroll"),
      u16(2),
      NONE,
      f32(1, 0, 0, 1, 0, 0),
      u16(40),
      f32(1, 0, 0, 1, 0.5, 0),
      u16(40),
      NONE,
    ]),
    block(31, 200, [u32(13), 9], { namespace: 3 }),
  );

/** The blocks of a file whose body is not compressed. */
export function blocksOf(bytes: Uint8Array, type?: number) {
  const blocks = [];
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let start = 12; start < bytes.length; start += 11 + view.getUint32(start + 7, true)) {
    const data = bytes.slice(start + 11, start + 11 + view.getUint32(start + 7, true));
    const [namespace, type, flags] = bytes.subarray(start + 4);
    blocks.push({ id: view.getUint32(start, true), namespace, type, flags, data });
  }
  return blocks.filter((block) => type === undefined || block.type === type);
}

export const contains = (bytes: Uint8Array, ...parts: Bytes[]) => Buffer.from(bytes).includes(Buffer.from(join(parts)));
/** Whether a block has this entry in a property list. */
export const hasProperty = (data: Uint8Array, key: number, value: Bytes) => contains(data, u16(key), sized(value));
