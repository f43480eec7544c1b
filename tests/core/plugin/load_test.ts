import assert from "node:assert/strict";
import { finished, ROOT, startDeno } from "../../support/cli.ts";

// In a process of its own and without the lock file, which would record the test's URL.
const listWith = (specifier: string, ...permissions: string[]) =>
  finished(
    startDeno([
      "run",
      "--no-lock",
      "-R",
      ...permissions,
      `${ROOT}/cli/main.ts`,
      "passes",
      "remote",
      "--plugin",
      specifier,
    ]),
  );

Deno.test("a plugin may be a URL", async () => {
  const code =
    `import { definePass } from "@meshkiln/meshkiln"; export default definePass({ name: "remote", run() {} });`;
  const headers = { "content-type": "text/javascript" };
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response(code, { headers }));
  const host = `127.0.0.1:${server.addr.port}`;
  const { out, err } = await listWith(`http://${host}/pass.js`, `--allow-import=${host}`).finally(() =>
    server.shutdown()
  );
  assert.match(out, /^remote/, err);
});

Deno.test("an npm package is loaded, and refused if it exports no plugin", async () => {
  assert.match((await listWith("npm:earcut@^3.2.5")).err, /default export of npm:earcut.* is not a plugin/);
});
