/**
 * What is particular to glTF: telling it where an extension of your own refers to other things, so that it is kept.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { extendGltf } from "@meshkiln/meshkiln/gltf";
 *
 * const gltf = extendGltf({ name: "ACME_sockets", references: { "sockets/?/node": "node", icon: "image" } });
 * assert.equal(gltf.name, "gltf");
 * ```
 *
 * @module
 */

export { extendGltf } from "./mod.ts";
export type { GltfExtension, GltfReferenceKind } from "./shared/extension_table.ts";
