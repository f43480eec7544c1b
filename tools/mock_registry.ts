// Publishes a package to a stand-in for JSR on the loopback address, and runs a command that finds it there:
//   deno run -A --no-config tools/mock_registry.ts PACKAGE_FOLDER COMMAND...
// `deno publish` does the upload, so the files served are those that JSR would get, with their imports rewritten.
const [folder, program, ...args] = Deno.args;
const unpacked = Deno.makeTempDirSync();
const documents = new Map<string, unknown>();
const MEDIA_TYPES: Record<string, string> = { ts: "text/typescript", js: "text/javascript", json: "application/json" };

async function run(program: string, options: Deno.CommandOptions): Promise<void> {
  const { code } = await new Deno.Command(program, options).spawn().status;
  if (code !== 0) throw new Error(`${program} exited with ${code}`);
}

async function accept(scope: string, name: string, version: string, archive: Uint8Array): Promise<void> {
  const home = `${unpacked}/@${scope}/${name}/${version}`;
  Deno.mkdirSync(home, { recursive: true });
  Deno.writeFileSync(`${home}.tgz`, archive);
  await run("tar", { args: ["-xzf", `${home}.tgz`, "-C", home], stderr: "null" });
  const manifest: Record<string, { size: number; checksum: string }> = {};
  const pending = [""];
  for (const below of pending) {
    for (const entry of Deno.readDirSync(home + below)) {
      const path = `${below}/${entry.name}`;
      if (entry.isDirectory) pending.push(path);
      else {
        const bytes = Deno.readFileSync(home + path);
        const hash = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)).toHex();
        manifest[path] = { size: bytes.length, checksum: `sha256-${hash}` };
      }
    }
  }
  const { exports } = JSON.parse(Deno.readTextFileSync(`${home}/deno.json`));
  // Deno passes over a version that is only hours old.
  const versions = { [version]: { createdAt: new Date(0) } };
  documents.set(`/@${scope}/${name}/meta.json`, { scope, name, latest: version, versions });
  documents.set(`/@${scope}/${name}/${version}_meta.json`, { manifest, exports });
}

const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen(): void {} }, async (request) => {
  const { pathname } = new URL(request.url);
  const [, scope, name, version] = /^\/api\/scopes\/(\w+)\/packages\/(\w+)(?:\/versions\/([\d.]+))?$/.exec(pathname) ??
    [];
  if (version && request.method === "POST") {
    await accept(scope, name, version, await request.bytes());
    return Response.json({ id: "1", status: "success", error: null });
  }
  if (name && !version) return Response.json({});
  if (documents.has(pathname)) return Response.json(documents.get(pathname));
  const bytes = await Deno.readFile(unpacked + pathname).catch(() => undefined);
  if (!bytes) return Response.json({ code: "notFound", message: "not found" }, { status: 404 });
  return new Response(bytes, { headers: { "content-type": MEDIA_TYPES[pathname.split(".").at(-1)!] ?? "text/plain" } });
});

try {
  const env = { JSR_URL: `http://127.0.0.1:${server.addr.port}/` };
  const publish = ["publish", "--quiet", "--token", "mock", "--allow-dirty", "--no-check", "--no-provenance"];
  await run(Deno.execPath(), { args: publish, cwd: folder, env });
  await run(program, { args, env });
} finally {
  await server.shutdown();
  Deno.removeSync(unpacked, { recursive: true });
}
