// The chunks that are read field by field.
import { quote } from "../../../../../core/mod.ts";
import {
  type Action,
  allocateSkins,
  type LabelGroup,
  type M3dDocument,
  type MaterialRecord,
  type Properties,
  type Shape,
  SKIN_SLOTS,
} from "../document.ts";
import { COMMANDS, letterOf, propertyKind } from "../tables.ts";
import type { ChunkReader } from "./chunk_reader.ts";

function readVertex(chunk: ChunkReader, document: M3dDocument): number {
  return chunk.reference(chunk.widths.vertex, document.vertices.colors.length, "vertex");
}

export function readSkeleton(chunk: ChunkReader, document: M3dDocument): void {
  const { widths } = chunk;
  const boneCount = chunk.unsigned(widths.bone), skinCount = chunk.unsigned(widths.skin);
  if (boneCount === 0) return;
  chunk.need(boneCount * (widths.bone + widths.string + 2 * widths.vertex), `a list of ${boneCount} bones`);
  chunk.countRecords(8 * boneCount);
  for (let bone = 0; bone < boneCount; bone++) {
    const parent = Math.max(-1, chunk.index(widths.bone));
    if (parent >= bone) {
      throw chunk.error("malformed", `bone ${bone} has the parent ${parent}, expected an earlier one`);
    }
    const name = chunk.string();
    document.bones.push({
      parent,
      name,
      position: readVertex(chunk, document),
      orientation: readVertex(chunk, document),
    });
  }

  chunk.need(skinCount * widths.weights, `a list of ${skinCount} skins`);
  chunk.header.budget.spend("decompressedBytes", skinCount * SKIN_SLOTS * 8, { offset: chunk.offset });
  const { bones, weights } = document.skins = allocateSkins(skinCount);
  for (let start = 0; start < weights.length; start += SKIN_SLOTS) {
    const end = start + widths.weights;
    for (let at = start; at < end; at++) weights[at] = widths.weights === 1 ? 1 : chunk.u8() / 255;
    for (let at = start; at < end; at++) {
      if (weights[at] > 0) bones[at] = chunk.reference(widths.bone, boneCount, "bone", true);
      if (bones[at] < 0) bones[at] = weights[at] = 0;
    }
  }
}

export function readMaterial(chunk: ChunkReader): MaterialRecord {
  const name = chunk.string();
  const properties: Properties = new Map();
  chunk.countRecords(8);
  while (chunk.remaining) {
    const id = chunk.u8(), kind = propertyKind(id);
    if (!kind) {
      const message = `material ${quote(name)} has the unknown property ${id}; dropped it and those that follow`;
      chunk.header.context.warn("lost-material", message);
      break;
    }
    if (kind === "map") properties.set(id, chunk.string());
    else properties.set(id, kind === "color" ? chunk.color() : kind === "byte" ? chunk.u8() : chunk.f32());
  }
  return { name, properties };
}

export function readShape(chunk: ChunkReader, document: M3dDocument, shapeCount: number): Shape {
  const { widths } = chunk;
  const name = chunk.string(), bone = chunk.index(widths.bone);
  const shape: Shape = { name, bone: bone < document.bones.length ? bone : -1, commands: [] };
  const readArgument = (letter: string): number => {
    if (letter === "V" || letter === "Q") return readVertex(chunk, document);
    if (letter === "T") return chunk.reference(widths.uv, document.uvs.length / 2, "UV", true);
    if (letter === "H") return chunk.reference(widths.shape, shapeCount, "shape");
    if (letter === "F") return chunk.index(widths.face);
    return letter === "C" ? chunk.coordinate() : letter === "B" ? chunk.u8() : chunk.u16();
  };
  while (chunk.remaining) {
    const low = chunk.u8();
    const id = low & 0x80 ? low & 0x7f | chunk.u8() << 7 : low;
    if (id >= COMMANDS.length) {
      const message = `shape ${quote(name)} has the unknown command ${id}; dropped it and those that follow`;
      chunk.header.context.warn("lost-shape", message);
      break;
    }
    const { keyword, repeats, letters } = COMMANDS[id];
    const count = repeats ? chunk.u32() : 1;
    chunk.need(repeats ? count : 0, `a ${keyword} command of ${count} repeats`);
    chunk.countRecords(1 + Math.floor(count * letters.length / 16));
    const values = Array.from({ length: count * letters.length }, (_, at) => readArgument(letterOf(id, at)));
    shape.commands.push({ id, values, material: keyword === "use" ? chunk.string() : "" });
  }
  return shape;
}

export function readLabels(chunk: ChunkReader, document: M3dDocument): LabelGroup {
  const name = chunk.string(), language = chunk.string(), color = chunk.color();
  const length = chunk.recordCount(chunk.widths.vertex + chunk.widths.string);
  chunk.countRecords(length);
  const labels = Array.from({ length }, () => ({ vertex: readVertex(chunk, document), text: chunk.string() }));
  return { name, language, color, labels };
}

export function readAction(chunk: ChunkReader, document: M3dDocument): Action {
  const { widths } = chunk;
  const name = chunk.string(), frames = chunk.u16(), duration = chunk.u32();
  chunk.need(frames * (4 + widths.transformCount), `a list of ${frames} frames`);
  const transformBytes = widths.bone + 2 * widths.vertex;
  const room = Math.floor(chunk.remaining / transformBytes);
  chunk.header.budget.spend("decompressedBytes", room * (12 - transformBytes), { offset: chunk.offset });
  const times = new Uint32Array(frames), counts = new Uint32Array(frames), transforms = new Int32Array(room * 3);
  let at = 0;
  for (let frame = 0; frame < frames; frame++) {
    times[frame] = chunk.u32();
    counts[frame] = chunk.unsigned(widths.transformCount);
    chunk.need(counts[frame] * transformBytes, "a frame");
    for (const end = at + counts[frame] * 3; at < end;) {
      transforms[at++] = chunk.reference(widths.bone, document.bones.length, "bone");
      transforms[at++] = readVertex(chunk, document);
      transforms[at++] = readVertex(chunk, document);
    }
  }
  return { name, duration, times, counts, transforms: transforms.subarray(0, at) };
}
