import { hasMagic, peekText } from "../../../core/io/mod.ts";
import { defineFormat, type Format } from "../../../core/mod.ts";
import { BINARY_MAGIC } from "./file/document.ts";
import { readOptions } from "./options.ts";

/** Autodesk FBX 7, binary and ASCII. It is only read. */
export const fbx: Format = defineFormat({
  name: "fbx",
  description: "Autodesk FBX 7, binary and ASCII: what modelling programs export.",
  extensions: ["fbx"],
  recognize: (head) =>
    hasMagic(head, BINARY_MAGIC) || /^\s*(; FBX \d|FBXHeaderExtension\s*:)/m.test(peekText(head.subarray(0, 1024))),
  readOptions,
  read: async (bytes, context) => (await import("./read/mod.ts")).readFbx(bytes, context),
});
