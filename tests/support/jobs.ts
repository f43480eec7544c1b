import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import validator from "gltf-validator";
import {
  type Diagnostic,
  memoryFileSystem,
  read,
  type ReadOptions,
  type Scene,
  write,
  type WriteOptions,
} from "../../mod.ts";

export const codesOf = ({ diagnostics }: { diagnostics: Diagnostic[] }) => diagnostics.map(({ code }) => code);

/** Writes in memory. `files` holds the model and its side files by name. */
export async function writeBytes(scene: Scene, to: string, options: WriteOptions = {}) {
  const { outputs, diagnostics } = await write(scene, null, { ...options, to });
  const files = new Map(outputs.map(({ path, bytes }) => [path, bytes!]));
  return { bytes: outputs[0].bytes!, name: outputs[0].path, files, diagnostics };
}

/** Reads bytes or text, with `files` lying beside it. */
export async function readBytes(
  input: Uint8Array | string,
  files = new Map<string, Uint8Array>(),
  options: ReadOptions = {},
) {
  const diagnostics: Diagnostic[] = [];
  const scene = await read(typeof input === "string" ? new TextEncoder().encode(input) : input, {
    inputPath: "model",
    fileSystem: memoryFileSystem(files),
    onDiagnostic: (diagnostic) => diagnostics.push(diagnostic),
    ...options,
  });
  return { scene, diagnostics };
}

/** Writes and reads back. The diagnostics are the writer's. */
export async function roundTrip(scene: Scene, to: string, options: WriteOptions = {}) {
  const written = await writeBytes(scene, to, options);
  return { ...written, scene: (await readBytes(written.bytes, written.files, options)).scene };
}

/** Demands that the Khronos validator finds no error. */
export async function assertValidGltf(bytes: Uint8Array, files = new Map<string, Uint8Array>()) {
  const externalResourceFunction = (uri: string) => Promise.resolve(files.get(decodeURIComponent(uri)));
  const { issues } = await validator.validateBytes(bytes.slice(), { externalResourceFunction });
  assert.deepEqual(issues.messages.filter(({ severity }: { severity: number }) => severity === 0), []);
}

/** Runs `body` with a scratch folder, which is removed afterwards. */
export async function inTempFolder(body: (folder: string) => unknown) {
  const folder = await Deno.realPath(await Deno.makeTempDir({ prefix: "meshkiln-" }));
  try {
    await body(folder);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** Whether a program is on the PATH. When it is not, says that its tests are skipped. */
export function hasTool(name: string): boolean {
  return findTool(name) !== undefined;
}

export function findTool(...names: string[]): string | undefined {
  const folders = (Deno.env.get("PATH") ?? "").split(Deno.build.os === "windows" ? ";" : ":");
  const found = names.flatMap((name) => folders.map((folder) => `${folder}/${name}`)).find((path) => existsSync(path));
  if (!found) console.warn(`${names[0]} is not installed; skipping the tests that need it`);
  return found;
}
