import { importUnbundled } from "../../../../core/io/internal.ts";

type DracoPackage = typeof import("draco3dgltf");

export async function loadDraco(): Promise<DracoPackage["default"]> {
  // deno-lint-ignore no-constant-condition
  if (false) await import("draco3dgltf");
  return (await importUnbundled<DracoPackage>("draco3dgltf", "^1.5.9")).default;
}
