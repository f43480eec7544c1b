// Puts cameras and lights on nodes, turned to look down -Z.
import { type Camera, createNode, IDENTITY, type Light, type Limits } from "../../../../core/mod.ts";
import type { Numbers, PodCamera, PodLight, PodScene } from "../file/document.ts";
import { fovUnit, readCamera } from "../shared/cameras.ts";
import { readLight } from "../shared/lights.ts";
import { collapsed, type Motion, NO_TRANSFORM, TURN_TO_MODEL, turned } from "../shared/motion.ts";
import { TARGET } from "../native.ts";
import { demandFinite, malformed } from "../file/parse.ts";
import { aimOf, spendOnAim } from "./aim.ts";
import { carriedBy, type Entry } from "./hierarchy.ts";

/** Adds an entry for each child node that it needs. Returns the field of view by frame, of cameras that have that. */
export function attachLenses(
  scene: PodScene,
  entries: Entry[],
  joints: Set<Entry>,
  units: number,
  limits: Limits,
): Map<Camera, Numbers> {
  const { cameras, lights, frameCount = 0 } = scene;
  const zooms = new Map<Camera, Numbers>();
  const lenses = entries.flatMap((entry) => {
    if (entry.role !== "camera" && entry.role !== "light") return [];
    const record = carriedBy<PodCamera | PodLight>(entry, entry.role === "camera" ? cameras : lights);
    const target: Entry | undefined = entries[record?.target ?? -1];
    if (target) spendOnAim(entry, target, frameCount, limits);
    return record ? [{ entry, record, target }] : [];
  });
  // Aims are worked out first, while every motion is still as the file has it.
  const aims = lenses.map(({ entry, target }) => target && aimOf(entry, target, frameCount));

  function addHolder(parent: Entry | undefined, name: string, motion: Motion): Entry {
    const node = createNode({ name });
    const holder: Entry = {
      record: {},
      role: "other",
      parent,
      children: [],
      motion,
      bindWorld: IDENTITY,
      node,
      carriedName: name,
    };
    entries.push(holder);
    return holder;
  }

  function attach(holder: Entry, isCamera: boolean, record: PodCamera | PodLight, name: string): Camera | Light {
    if (!holder.helper) {
      holder.motion = turned(holder.motion, TURN_TO_MODEL);
      holder.rest &&= turned(holder.rest, TURN_TO_MODEL);
    }
    if (!isCamera) return holder.node.light = readLight(record, name, units);
    const camera = holder.node.camera = readCamera(record, name, units);
    const zoom = readZoom(record, frameCount);
    if (zoom) zooms.set(camera, zoom);
    return camera;
  }

  for (const [at, { entry, record, target }] of lenses.entries()) {
    const aim = aims[at];
    // Children and skins must not see the turn.
    const needsHolder = !entry.helper && (aim || entry.children.length > 0 || joints.has(entry));
    const holder = needsHolder ? addHolder(entry, entry.node.name, aim ?? NO_TRANSFORM) : entry;
    TARGET.set(attach(holder, entry.role === "camera", record, entry.carriedName), target?.node);
  }
  const carried = new Set(lenses.map(({ record }) => record));
  for (const list of [cameras, lights]) {
    for (const record of list) {
      if (!carried.has(record)) attach(addHolder(undefined, "", NO_TRANSFORM), list === cameras, record, "");
    }
  }
  return zooms;
}

function readZoom(record: PodCamera, frameCount: number): Numbers | undefined {
  const { fovFrames } = record;
  if (!fovFrames?.length) return undefined;
  if (fovFrames.length > 1 && fovFrames.length < frameCount) {
    throw malformed("the camera", record, `has ${fovFrames.length} fields of view for ${frameCount} frames`);
  }
  demandFinite("the camera", record, "fields of view", fovFrames);
  const unit = fovUnit(record);
  const length = Math.min(fovFrames.length, Math.max(1, frameCount));
  return collapsed(Float64Array.from({ length }, (_, frame) => fovFrames[frame] * unit), "yfov");
}
