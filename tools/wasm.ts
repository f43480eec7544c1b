// deno task wasm [--check]
// Compiles each NAME.as, which is AssemblyScript, to a NAME_wasm.ts beside it. With --check it only compares.
import asc from "assemblyscript/asc";
import { globSync } from "node:fs";
import { basename } from "node:path";

const OPTIONS = { optimizeLevel: 3, noAssert: true, runtime: "stub", enable: ["simd"], use: ["abort="] };

async function moduleFor(path: string): Promise<string> {
  const { binary, stderr } = await asc.compileString(Deno.readTextFileSync(path), { ...OPTIONS });
  if (!binary) throw new Error(`${path} does not compile:\n${stderr}`);
  return `// Made from ${basename(path)} by \`deno task wasm\`.
const BASE64 =
  "${binary.toBase64()}";

const bytes = Uint8Array.from(atob(BASE64), (byte) => byte.charCodeAt(0));
export const WASM: WebAssembly.Module = new WebAssembly.Module(bytes);
`;
}

Deno.chdir(new URL("..", import.meta.url));
for (const path of globSync("{core,plugins}/**/*.as")) {
  const target = path.replace(/\.as$/, "_wasm.ts"), text = await moduleFor(path);
  if (!Deno.args.includes("--check")) Deno.writeTextFileSync(target, text);
  else if (Deno.readTextFileSync(target) !== text) throw new Error(`${target} is out of date; run deno task wasm`);
}
