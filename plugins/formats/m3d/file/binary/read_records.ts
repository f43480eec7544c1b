// The chunks that are read field by field.
import { quote } from "../../../../../core/mod.ts";
import { spendBytes } from "../../../_shared/costs.ts";
import {
  type Action,
  allocateSkins,
  type LabelGroup,
  type M3dDocument,
  type MaterialRecord,
  type Properties,
  SKIN_SLOTS,
} from "../document.ts";
import { propertyKind } from "../tables.ts";
import type { ChunkReader } from "./chunk_reader.ts";

function readVertex(chunk: ChunkReader, document: M3dDocument): number {
  return chunk.reference(chunk.widths.vertex, document.vertices.colors.length, "vertex");
}

export function readSkeleton(chunk: ChunkReader, document: M3dDocument): void {
  const { widths } = chunk;
  const boneCount = chunk.unsigned(widths.bone), skinCount = chunk.unsigned(widths.skin);
  if (boneCount === 0) return;
  chunk.need(boneCount * (widths.bone + widths.string + 2 * widths.vertex), `a list of ${boneCount} bones`);
  chunk.countRecords(boneCount);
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
  spendBytes(chunk.header.context.limits, skinCount * SKIN_SLOTS * 8, { offset: chunk.offset });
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
  chunk.countRecords();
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
  spendBytes(chunk.header.context.limits, room * (12 - transformBytes), { offset: chunk.offset });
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
