// The codecs that are WebAssembly. Their packages' own wrappers fetch, which needs more than the permission to read,
// or print to standard output, so each module is loaded from its files. Those are no public interface, and another
// encoder gives other bytes, so the versions are exact.
import { MeshkilnError, messageOf } from "../errors.ts";
import { toPath } from "../io/paths.ts";
import { system } from "../io/system.ts";
import { importUnbundled } from "../io/unbundled.ts";

/** Each installs a package if need be, and gives the address of its entry. */
const PACKAGES = {
  async webp(): Promise<string> {
    // deno-lint-ignore no-constant-condition
    if (false) await import("@jsquash/webp");
    await importUnbundled<unknown>("@jsquash/webp", "1.5.0", "/meta.js");
    return import.meta.resolve("@jsquash/webp");
  },
  async jpeg(): Promise<string> {
    // deno-lint-ignore no-constant-condition
    if (false) await import("@jsquash/jpeg");
    await importUnbundled<unknown>("@jsquash/jpeg", "1.6.0", "/meta.js");
    return import.meta.resolve("@jsquash/jpeg");
  },
  async basis(): Promise<string> {
    // deno-lint-ignore no-constant-condition
    if (false) await import("ktx2-encoder");
    await importUnbundled<unknown>("ktx2-encoder", "0.6.0");
    return import.meta.resolve("ktx2-encoder");
  },
};

/** Runs `work` on a module, with the lines that it prints meanwhile. Any failure becomes one that starts with `lead`. */
export type WasmCall<Module> = <Result>(
  lead: string,
  work: (module: Module, printed: readonly string[]) => Result,
) => Promise<Result>;

/** An Emscripten module that loads on first use. `path` leads from the package's entry to its files, less the extension. */
export function wasmModule<Module>(name: keyof typeof PACKAGES, path: string): WasmCall<Module> {
  let loading: Promise<Module> | undefined;
  const printed: string[] = [];
  const print = (line: string): void => void printed.push(line);
  const load = async (): Promise<Module> => {
    const stem = new URL(path, await PACKAGES[name]()).href;
    const wasmBinary = system.readFile(toPath(new URL(`${stem}.wasm`)));
    return await (await import(`${stem}.js`)).default({ wasmBinary, print, printErr: print });
  };
  return async (lead, work) => {
    const module = await (loading ??= load());
    printed.length = 0;
    try {
      return work(module, printed);
    } catch (cause) {
      if (cause instanceof MeshkilnError) throw cause;
      // A module that stopped halfway may have a broken heap.
      loading = undefined;
      throw new MeshkilnError("malformed", `${lead}: ${printed.at(-1) ?? messageOf(cause)}`, { cause });
    }
  };
}
