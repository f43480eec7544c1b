import { defineFormat, type Format } from "../../../core/mod.ts";
import { isAsciiStl, isWholeBinaryStl } from "./file/layout.ts";
import { writeOptions } from "./options.ts";

/** STL, binary and text. */
export const stl: Format = defineFormat({
  name: "stl",
  description: "STL, binary and text: bare triangles for printing and CAD.",
  extensions: ["stl"],
  // A binary file has no mark but its length, so a large one is known by its extension.
  recognize: (head) => isWholeBinaryStl(head) || isAsciiStl(head),
  read: async (bytes, context) => (await import("./read/mod.ts")).readStl(bytes, context),
  writeOptions,
  holds: ({ ascii, colors }) => ({ colorSets: colors && !ascii ? 1 : 0 }),
  write: async (scene, context) => (await import("./write/mod.ts")).writeStl(scene, context),
});
