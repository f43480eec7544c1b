import { messageOf } from "../errors.ts";
import { toPath } from "../io/paths.ts";
import { VERSION } from "../version.ts";
import { PACKAGE_NAME, resolveBareName } from "./import_map.ts";

interface Module {
  default?: unknown;
}

const isUnmapped = (error: unknown): boolean => /not a dependency|not prefixed with/.test(messageOf(error));

/** Imports a config or a plugin. A bare name that the running program cannot resolve is looked up in its project. */
export async function importUserModule(url: string): Promise<Module> {
  try {
    return await import(url);
  } catch (error) {
    if (!url.startsWith("file:") || !isUnmapped(error)) throw error;
  }
  // A hook cannot wait for a download, so each attempt that meets a new package loads it and starts again.
  for (const packages = new Map<string, string | undefined>();;) {
    try {
      return await importWithHooks(url, packages);
    } catch (error) {
      const [wanted] = [...packages].find(([, resolved]) => !resolved) ?? [];
      if (!wanted) throw isUnmapped(error) ? withRemedy(error) : error;
      await import(wanted).catch((cause) => Promise.reject(withRemedy(cause)));
      packages.set(wanted, import.meta.resolve(wanted));
    }
  }
}

/** `packages` has the URL of each package that is loaded, and gains those that are still needed. */
async function importWithHooks(url: string, packages: Map<string, string | undefined>): Promise<Module> {
  const hooks = globalThis.process.getBuiltinModule("node:module").registerHooks({
    resolve(name, context, next) {
      const { parentURL = "" } = context;
      const isBare = !/^([./]|[a-z]+:)/.test(name) && parentURL.startsWith("file:");
      const target = isBare && resolveBareName(name, parentURL) || name;
      if (!/^(npm|jsr|https?):/.test(target) && !name.startsWith(PACKAGE_NAME)) {
        const found = next(target, context);
        // Under hooks, Deno takes a name that nothing maps for a relative path.
        if (!isBare || target !== name || found.url !== new URL(name, parentURL).href) return found;
        throw new Error(`Import "${name}" not a dependency of ${toPath(new URL(parentURL))}`);
      }
      const resolved = packages.get(target);
      if (resolved) return { url: resolved, shortCircuit: true };
      packages.set(target, undefined);
      throw new Error(`${target} is not loaded yet`);
    },
    // Only with a hook for loading does Deno ask about the imports inside a module.
    load: (url, context, next) => next(url, context),
  });
  try {
    return await import(url);
  } finally {
    hooks.deregister();
  }
}

function withRemedy(cause: unknown): Error {
  const main = new URL("../../cli/main.ts", import.meta.url);
  const program = main.protocol === "file:" ? toPath(main) : `jsr:${PACKAGE_NAME}@${VERSION}/cli`;
  const task = `"tasks": { "meshkiln": "deno run -R -W --config deno.json ${program}" }`;
  const [reason, ...rest] = messageOf(cause).split("\n");
  const remedy = `add it to your deno.json; if it is there, add ${task} and run \`deno task meshkiln\``;
  return new Error([`${reason}; ${remedy}`, ...rest].join("\n"), { cause });
}
