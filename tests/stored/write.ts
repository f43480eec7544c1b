// Run this once for each release: deno run -A tests/stored/write.ts
import { VERSION } from "../../core/mod.ts";
import { write } from "../../mod.ts";
import { dressedScene, storedScene } from "./scene.ts";

const folder = `${import.meta.dirname}/${VERSION}`;
Deno.mkdirSync(folder);
for (const to of ["glb", "awd", "m3d", "a3d", "pod", "ogex"]) await write(storedScene(), `${folder}/flag.${to}`);
for (const to of ["glb", "m3d"]) await write(storedScene(), `${folder}/srgb.${to}`, { to: `${to}:colors=srgb` });
for (const to of ["awd", "m3d", "pod", "ogex"]) await write(dressedScene(), `${folder}/dressed.${to}`);
