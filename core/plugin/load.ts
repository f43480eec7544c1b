import { MeshkilnError } from "../errors.ts";
import { moduleUrlOf } from "../io/module_url.ts";
import { loadFailure } from "./blame.ts";
import type { Profile } from "./profile.ts";
import { demandPlugin, type Plugin } from "./registry.ts";
import { importUserModule } from "./user_module.ts";

/** Imports modules whose default export is a plugin or a list of them. Paths count from `folder`. */
export async function loadPlugins(specifiers: readonly string[], folder: string = "."): Promise<(Plugin | Profile)[]> {
  const plugins: (Plugin | Profile)[] = [];
  for (const specifier of specifiers) {
    const module = await importUserModule(moduleUrlOf(specifier, folder)).catch((cause) => {
      throw new MeshkilnError("bad-plugin", `cannot load the plugin: ${loadFailure(cause)}`, {
        file: specifier,
        cause,
      });
    });
    for (const plugin of [module.default].flat()) {
      demandPlugin(plugin, `the default export of ${specifier}`);
      plugins.push(plugin);
    }
  }
  return plugins;
}
