import type { BufferView, GltfBuffer } from "../file/document.ts";
import { aligned, MESHOPT_EXTENSIONS, VIEW_TARGETS } from "../file/tables.ts";
import type { Accessors } from "./accessors.ts";
import type { Builder } from "./builder.ts";
import type { Compress } from "./meshopt.ts";

/** Gives each view its place, lists views and buffers in the JSON, and returns the buffer's bytes in pieces. */
export function layOutBuffer(builder: Builder, { views, alignment }: Accessors, compress?: Compress): Uint8Array[] {
  const extension = MESHOPT_EXTENSIONS[builder.context.options.meshoptExtension];
  const pieces: Uint8Array[] = [];
  const stored: GltfBuffer = { byteLength: 0 };
  // The buffer that a meshopt decoder fills. The file holds none of it.
  const decoded: GltfBuffer = { byteLength: 0 };
  const reserve = (buffer: GltfBuffer, byteLength: number): Pick<BufferView, "byteOffset" | "byteLength"> => {
    const byteOffset = buffer.byteLength || undefined;
    buffer.byteLength += aligned(byteLength, alignment);
    return { byteOffset, byteLength };
  };
  const store = (content: Uint8Array[], byteLength: number): BufferView => {
    for (const piece of content) pieces.push(piece);
    if (byteLength % alignment) pieces.push(new Uint8Array(alignment - byteLength % alignment));
    return { buffer: 0, ...reserve(stored, byteLength) };
  };

  for (const view of views) {
    const compressed = compress?.(view);
    // The extension's own JSON takes about this much.
    const pays = compressed && (view.filter || compressed.bytes.length + 120 < view.byteLength);
    let json: BufferView;
    if (pays) {
      const { bytes, layout } = compressed;
      json = { buffer: 1, ...reserve(decoded, layout.count * layout.byteStride) };
      builder.extend(json, extension, { ...store([bytes], bytes.length), ...layout });
    } else json = store(view.pieces, view.byteLength);
    if (view.usage === "vertices") Object.assign(json, { byteStride: view.stride, target: VIEW_TARGETS.vertices });
    if (view.usage === "triangles" || view.usage === "indices") json.target = VIEW_TARGETS.indices;
    builder.lists.bufferViews.push(json);
  }
  if (stored.byteLength) builder.lists.buffers.push(stored);
  if (decoded.byteLength) {
    builder.require(extension);
    builder.extend(decoded, extension, { fallback: true });
    builder.lists.buffers.push(decoded);
  }
  return pieces;
}
