import assert from "node:assert/strict";
import { MeshkilnError } from "../../../mod.ts";
import { parsePfx, renameInPfx } from "../../../plugins/formats/pod/file/pfx.ts";
import type { FuzzTarget } from "../harness.ts";

const SEED = `[TEXTURES]
FILE first wood.tga LINEAR-LINEAR-LINEAR CLAMP-REPEAT // the boards
[TEXTURE]
NAME second
PATH "deep dents.png"
WRAP_T CLAMP
[VERTEXSHADER]
FILE shade.vsh
[GLSL_CODE]
FILE nothing.txt
[/GLSL_CODE]
[EFFECT]
NAME Boards
UNIFORM sNormalMap TEXTURE1
TEXTURE 1 second`;

const namesIn = (bytes: Uint8Array) => parsePfx(new TextDecoder().decode(bytes)).mentions.map(({ name }) => name);

/** Renaming one file changes that name, and no other. */
export default {
  seeds: () => [{ bytes: new TextEncoder().encode(SEED) }],
  run(bytes) {
    const names = namesIn(bytes);
    if (!names.includes("wood.tga")) throw new MeshkilnError("not-found", "the damage has hit the name");
    const renamed = namesIn(renameInPfx(bytes, new Map([["wood.tga", "oak.png"]])));
    assert.deepEqual(renamed, names.map((name) => name === "wood.tga" ? "oak.png" : name));
  },
} satisfies FuzzTarget;
