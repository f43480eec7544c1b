// A node's transform blocks to a motion.
import { IDENTITY, normalizeQuat, quote } from "../../../../core/mod.ts";
import type { Numbers, PodNode } from "../file/document.ts";
import { CHANNELS } from "../file/enums.ts";
import { alignQuaternions, collapsed, mapKeys, type Motion, NO_TRANSFORM, WIDTHS } from "../shared/motion.ts";
import { demandFinite, malformed } from "../file/parse.ts";

type NodeChannel = keyof typeof CHANNELS;

export function readMotion(node: PodNode, frameCount: number, units: number): Motion {
  const read = (channel: NodeChannel, absent: Numbers, convert: (key: number[]) => Numbers): Numbers => {
    const stored = readKeys(node, channel, frameCount, 0, WIDTHS[channel]) ?? node[CHANNELS[channel].old];
    if (!stored) return absent;
    demandFinite(subjectOf(node), node, channel, stored);
    return collapsed(mapKeys(stored, channel, convert), channel);
  };
  const hasParts = node.translation?.length || node.rotation?.length || node.scale?.length || isOld(node);
  if (node.matrix?.length || (node.oldMatrix && !hasParts)) {
    const convert = (value: number, at: number): number =>
      at % 4 === 3 ? IDENTITY[at] : at < 12 ? value : value * units;
    return { matrix: read("matrix", IDENTITY, (matrix) => matrix.map(convert)) };
  }
  const rotation = read("rotation", NO_TRANSFORM.rotation, ([x, y, z, w]) => normalizeQuat([0 - x, 0 - y, 0 - z, w]));
  if (rotation instanceof Float64Array) alignQuaternions(rotation);
  return {
    translation: read("translation", NO_TRANSFORM.translation, (key) => key.map((value) => value * units)),
    rotation,
    scale: read("scale", NO_TRANSFORM.scale, (key) => key),
  };
}

/** The last four values of each scale key, unless they say nothing. Exporters leave NaN there. */
export function readStretch(node: PodNode, frameCount: number): Numbers | undefined {
  if ((node.scale?.length ?? 0) < CHANNELS.scale.stride || node.matrix?.length) return undefined;
  const stretch = readKeys(node, "scale", frameCount, WIDTHS.scale, CHANNELS.scale.stride - WIDTHS.scale)!;
  for (let at = 0; at < stretch.length; at++) if (!(Math.abs(stretch[at]) < 1e4)) stretch[at] = 0;
  return stretch.some((value) => value !== 0) ? stretch : undefined;
}

/** How many keys the node's channels expand to. */
export function keyCountOf(node: PodNode, frameCount: number): number {
  return (Object.keys(CHANNELS) as NodeChannel[]).filter((channel) => hasFrames(node, channel)).length * frameCount;
}

const isOld = (node: PodNode): boolean => Boolean(node.oldTranslation ?? node.oldRotation ?? node.oldScale);
const subjectOf = ({ name = "" }: PodNode): string => `the node ${quote(name)}`;

/** In old nodes, every channel that is present is animated. */
function hasFrames(node: PodNode, channel: NodeChannel): boolean {
  const { flag, stride } = CHANNELS[channel];
  return (node[channel]?.length ?? 0) > stride && (isOld(node) || ((node.animationFlags ?? 0) & flag) !== 0);
}

/** `width` values of each frame's key, from value `skip` on. A still channel gives one key. */
function readKeys(
  node: PodNode,
  channel: NodeChannel,
  frameCount: number,
  skip: number,
  width: number,
): Float64Array | number[] | undefined {
  const values = node[channel];
  if (!values?.length) return undefined;
  const animated = frameCount > 0 && hasFrames(node, channel);
  const count = animated ? frameCount : 1;
  const index = animated && node[CHANNELS[channel].index]?.length ? node[CHANNELS[channel].index] : undefined;
  const { stride } = CHANNELS[channel];
  const available = index?.length ?? Math.floor((values.length + stride - skip - width) / stride);
  if (available < count && skip === 0) {
    throw malformed(subjectOf(node), node, `has ${available} ${channel} keys for ${count} frames`);
  }
  const keys = count > 1 ? new Float64Array(count * width) : [];
  for (let frame = 0; frame < count; frame++) {
    const start = (index ? index[frame] : frame * stride) + skip;
    if (start + width > values.length && skip === 0) {
      throw malformed(subjectOf(node), node, `has a ${channel} index of ${start}, beyond its ${values.length} values`);
    }
    for (let k = 0; k < width; k++) keys[frame * width + k] = values[start + k] ?? 0;
  }
  return keys;
}
