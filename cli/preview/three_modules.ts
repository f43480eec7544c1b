const MODULES = {
  "three": "build/three.module.js",
  "three/GLTFLoader": "examples/jsm/loaders/GLTFLoader.js",
  "three/OrbitControls": "examples/jsm/controls/OrbitControls.js",
};

/** An import map that holds three.js and its add-ons as data URLs, taken from the installed npm package. */
export async function threeImportMap(): Promise<{ imports: Record<string, string> }> {
  await import("three"); // This installs it on first use.
  const root = new URL("../", import.meta.resolve("three"));
  const names = new Map(Object.entries(MODULES).map(([name, path]) => [new URL(path, root).href, name]));
  const imports: Record<string, string> = {};
  for (const [url, name] of names) {
    // A data URL has no folder, so relative imports get names in the map too.
    const code = (await Deno.readTextFile(new URL(url))).replace(/from '(\.\.?\/[^']+)'/g, (_, path: string) => {
      const { href } = new URL(path, url);
      if (!names.has(href)) names.set(href, `three/${href.slice(root.href.length)}`);
      return `from '${names.get(href)}'`;
    });
    imports[name] = `data:text/javascript;base64,${new TextEncoder().encode(code).toBase64()}`;
  }
  return { imports };
}
