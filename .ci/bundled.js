// Bundled for a browser, and run with none of Node's or Deno's own interfaces in reach.
import { convert, diff, write } from "@meshkiln/meshkiln";
import { sampleScene } from "@meshkiln/meshkiln/testing";

const [{ bytes }] = (await write(await sampleScene(), null, { to: "glb" })).outputs;
const [copy] = (await convert(bytes, null, { to: "glb:meshopt", passes: ["optimize"] })).outputs;
if (!(await diff(bytes, copy.bytes)).same) throw new Error("the bundle changed the model");
const refusal = await convert("hero.glb", "hero.pod").catch((error) => error.message);
if (!/there is no disk here/.test(refusal)) throw new Error(`a path gave: ${refusal}`);
