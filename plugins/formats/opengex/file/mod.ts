/**
 * A parser and printer for OpenDDL 1 to 3, the language that OpenGEX is written in. Numbers go straight into typed
 * arrays, correctly rounded. Bad input throws a `MeshkilnError` with its line and column.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { parse, print } from "@meshkiln/meshkiln/openddl";
 *
 * const document = parse("Vertex $apex (lod = 2) { f32[3] { {1, 0x40000000, 3.5} } }");
 * const apex = document.resolve("$apex");
 * assert.ok(apex && "children" in apex);
 * assert.deepEqual(apex.children, [{ type: "float", size: 3, values: Float32Array.of(1, 2, 3.5) }]);
 * assert.equal(print([apex]), "Vertex $apex (lod = 2) {float[3] {{1, 2, 3.5}}}\n");
 * ```
 *
 * @module
 */

export { type Document, parse, type ParseOptions } from "./parse.ts";
export { print, printChunks, type PrintOptions } from "./print.ts";
export type { CustomStructure, DataStructure, DataType, DataValues, PropertyValue, Structure } from "./structures.ts";
