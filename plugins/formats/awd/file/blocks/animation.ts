import type { Mat4 } from "../../../../../core/mod.ts";
import type { Codec, NamedBlock } from "./codec.ts";
import { STREAMS } from "./enums.ts";
import { copyAs, type FieldReader, type Floats } from "./field_reader.ts";
import type { FieldWriter } from "./field_writer.ts";
import { ANIMATION_SET, ANIMATOR, FIRST_VERTICES_KEY, type Values, VERTEX_CLIP, VERTEX_FRAMES } from "./properties.ts";
import { frameStreamsIn } from "./frame_streams.ts";

/** The layout that several blocks share: a name, a count, no properties, the entries and user attributes. */
function listBlock<Entry>(
  type: number,
  what: string,
  read: (fields: FieldReader) => Entry,
  write: (out: FieldWriter, entry: Entry, at: number) => unknown,
): Codec<ListBlock<Entry>> {
  return {
    type,
    read(fields): ListBlock<Entry> {
      const [name, count] = [fields.string(), fields.u16(), fields.rawProperties()];
      return { name, entries: fields.list(count, 1, () => read(fields)), extras: fields.extras() };
    },
    write(out, { name, entries, extras }): void {
      out.string(name).count(entries.length, what).noProperties();
      entries.forEach((entry, at) => write(out, entry, at));
      out.extras(extras);
    },
  };
}

export interface ListBlock<Entry> extends NamedBlock {
  entries: Entry[];
}

export interface StoredJoint extends NamedBlock {
  /** The parent's place in the list, or -1. */
  parent: number;
  inverseBind: Mat4;
}

export const skeletonBlock: Codec<ListBlock<StoredJoint>> = listBlock(101, "joints", (fields): StoredJoint => {
  // Exporters count ids from 0 or from 1, and nothing refers to them.
  const [_id, parent, name] = [fields.u16(), fields.u16() - 1, fields.string()];
  const [inverseBind] = [fields.matrix(), fields.rawProperties()];
  return { parent, name, inverseBind, extras: fields.extras() };
}, (out, { parent, name, inverseBind, extras }, at) => {
  out.u16(at + 1).u16(parent + 1).string(name).matrix(inverseBind).noProperties().extras(extras);
});

/** For each joint, its matrix relative to its parent, if it has one. */
export const poseBlock: Codec<ListBlock<Mat4 | undefined>> = listBlock(
  102,
  "joints",
  (fields) => fields.u8() ? fields.matrix() : undefined,
  (out, matrix) => matrix ? out.u8(1).matrix(matrix) : out.u8(0),
);

export interface PoseFrame {
  pose: number;
  /** Milliseconds until the next frame. */
  duration: number;
}

export const skeletonClipBlock: Codec<ListBlock<PoseFrame>> = listBlock(
  103,
  "frames",
  (fields) => ({ pose: fields.u32(), duration: fields.u16() }),
  (out, { pose, duration }) => out.u32(pose).u16(duration),
);

export const uvClipBlock: Codec<ListBlock<{ matrix: number[]; duration: number }>> = listBlock(
  121,
  "frames",
  (fields) => ({ matrix: fields.list(6, 4, () => fields.f32()), duration: fields.u16() }),
  (out, { matrix, duration }) => {
    for (let at = 0; at < 6; at++) out.f32(matrix[at]);
    out.u16(duration);
  },
);

export interface VertexFrame {
  duration: number;
  /** For each sub-geometry. */
  positions: Floats[];
  /** For each sub-geometry that has only some positions: the vertices that they are for, or the first of a run. */
  vertices?: (Uint32Array | number | undefined)[];
}

export interface VertexClipBlock extends NamedBlock {
  target: number;
  properties: Values<typeof VERTEX_CLIP>;
  frames: VertexFrame[];
  /** Whether there are UVs or normals too. Without lengths of their own, they follow the positions in each array. */
  hasOtherStreams?: boolean;
  /** Whether positions are added to the geometry's. */
  isRelative?: boolean;
  usesTranslation?: boolean;
}

const FROM_FIRST_VERTEX = 1;

function vertexBlock(type: number, hasCount: boolean): Codec<VertexClipBlock> {
  return {
    type,
    read(fields): VertexClipBlock {
      const [name, target] = [fields.string(), fields.u32()];
      const [count, parts] = [hasCount ? fields.u16() : 1, fields.u16()];
      const streams = fields.list(fields.u16(), 2, () => fields.u16());
      const stored = fields.rawProperties();
      const [properties, layout] = [fields.properties(VERTEX_CLIP, stored), fields.properties(VERTEX_FRAMES, stored)];
      const list = stored.get(FIRST_VERTICES_KEY);
      const firsts = list && copyAs(Uint32Array, list.bytes(list.remaining));
      const frames = fields.list(count, 2 + 4 * parts, (): VertexFrame => {
        const [duration, style] = [fields.u16(), layout.styleInFrames ? fields.u16() : layout.style];
        const read = fields.list(parts, 4, () => frameStreamsIn(fields.bytes(fields.u32()), streams, fields));
        const firstOf = (part: number): number | undefined =>
          style === FROM_FIRST_VERTEX ? firsts?.[part] ?? 0 : undefined;
        const vertices = read.map(({ indices }, part) => indices ?? firstOf(part));
        return { duration, positions: read.map(({ positions }) => positions), vertices };
      });
      return {
        name,
        target,
        properties,
        frames,
        hasOtherStreams: streams.length > (frames[0]?.vertices?.[0] instanceof Uint32Array ? 2 : 1),
        isRelative: layout.absolute === false,
        usesTranslation: layout.useTranslation,
        extras: fields.extras(),
      };
    },
    write(out, { name, target, properties, frames, extras }): void {
      out.string(name).u32(target);
      if (hasCount) out.count(frames.length, "frames");
      out.u16(frames[0].positions.length).u16(1).u16(STREAMS.position).properties(VERTEX_CLIP, properties);
      for (const { duration, positions } of frames) {
        out.u16(duration);
        for (const part of positions) out.bulk(part);
      }
      out.extras(extras);
    },
  };
}

export const meshPoseBlock: Codec<VertexClipBlock> = vertexBlock(111, false);
export const vertexClipBlock: Codec<VertexClipBlock> = vertexBlock(112, true);

export interface SetBlock extends NamedBlock {
  properties: Values<typeof ANIMATION_SET>;
  clips: number[];
}

export const setBlock: Codec<SetBlock> = {
  type: 113,
  read(fields): SetBlock {
    const [name, count, properties] = [fields.string(), fields.u16(), fields.properties(ANIMATION_SET)];
    return { name, properties, clips: fields.addresses(count), extras: fields.extras() };
  },
  write: (out, { name, properties, clips, extras }) =>
    out.string(name).count(clips.length, "clips").properties(ANIMATION_SET, properties).addresses(clips).extras(extras),
};

export interface AnimatorBlock extends NamedBlock {
  type: number;
  properties: Values<typeof ANIMATOR>;
  set: number;
  meshes: number[];
  activeClip: number;
  autoplay: boolean;
}

// An older layout has one address in place of the list. With empty lists the newer one leaves 13 + 4n bytes.
const OLDER_ANIMATOR_REST = 15;

export const animatorBlock: Codec<AnimatorBlock> = {
  type: 122,
  read(fields): AnimatorBlock {
    const [name, type, properties, set] = [fields.string(), fields.u16(), fields.properties(ANIMATOR), fields.u32()];
    const meshes = fields.addresses(fields.remaining === OLDER_ANIMATOR_REST ? 1 : fields.u16());
    const [activeClip, autoplay] = [fields.u16(), fields.u8() !== 0, fields.rawProperties()];
    return { name, type, properties, set, meshes, activeClip, autoplay, extras: fields.extras() };
  },
  write: (out, block) =>
    out.string(block.name).u16(block.type).properties(ANIMATOR, block.properties).u32(block.set)
      .count(block.meshes.length, "meshes on an animator").addresses(block.meshes)
      .u16(block.activeClip).u8(Number(block.autoplay)).noProperties().extras(block.extras),
};
