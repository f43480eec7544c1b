// The system's own rules for paths, for builds and plugin modules. An import of `node:path` would stop a bundler that
// targets browsers, although only Deno ever gets here.
export const { basename, dirname, relative, resolve } = globalThis.process.getBuiltinModule("node:path");
export const { pathToFileURL } = globalThis.process.getBuiltinModule("node:url");
