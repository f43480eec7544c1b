import { MeshkilnError, messageOf } from "../errors.ts";
import { moduleUrlOf } from "../io/module_url.ts";
import { demandPlugin, type Plugin } from "./registry.ts";

/** Imports modules whose default export is a plugin or a list of them. Paths count from `folder`. */
export async function loadPlugins(specifiers: readonly string[], folder: string = "."): Promise<Plugin[]> {
  const plugins: Plugin[] = [];
  for (const specifier of specifiers) {
    const module = await import(moduleUrlOf(specifier, folder)).catch((cause) => {
      throw new MeshkilnError("bad-plugin", `cannot load the plugin: ${firstLine(cause)}`, { file: specifier, cause });
    });
    for (const plugin of [module.default].flat()) {
      demandPlugin(plugin, `the default export of ${specifier}`);
      plugins.push(plugin);
    }
  }
  return plugins;
}

/** Deno's message for a module that fails to load runs to several lines, in colour. */
export function firstLine(error: unknown): string {
  return messageOf(error).replace(/\p{Cc}\[[\d;]*m/gu, "").split("\n")[0];
}
