import { build, type BuildOptions, type BuildReport, definePass, type Target } from "../../../mod.ts";
import { writeFlag } from "../../support/cli.ts";
import { inTempFolder } from "../../support/jobs.ts";
import { windowsCalls, withCalls } from "../io/windows.ts";

// A pass that is a function keeps a build in this thread, which spares each test the start of a worker.
export const stay = definePass({ name: "stay", run() {} });
export const statuses = ({ assets }: BuildReport) => assets.map(({ status }) => status).join(" ");

type Run = (target?: Partial<Target>, options?: BuildOptions) => Promise<BuildReport>;
/** The test reaches the project at `root`, and a build at `top`. */
type Body = (root: string, run: Run, top: string) => unknown;

async function inProject(root: string, top: string, body: Body) {
  await writeFlag(`${root}/assets/a/hero.gltf`);
  await writeFlag(`${root}/assets/rock.M3D`, 2);
  const base = { input: "assets/**/*.{gltf,m3d,pod}", outDir: "dist", format: "glb", passes: [stay] };
  await body(root, (target, options) => build({ targets: [{ ...base, ...target }] }, { root: top, ...options }), top);
}

/** For what the runtime must find on the real disk, such as modules, and for what touches no file in a new way. */
export function hostTest(name: string, body: Body) {
  Deno.test(name, () => inTempFolder((root) => inProject(root, root, body)));
}

/** The project is the root of a drive. */
export function windowsTest(name: string, body: Body) {
  Deno.test(
    `${name}, under Windows' rules`,
    { ignore: Deno.build.os === "windows" },
    () => inTempFolder((root) => withCalls(windowsCalls(root), () => inProject(root, "d:\\", body))),
  );
}

export function projectTest(name: string, body: Body) {
  hostTest(name, body);
  windowsTest(name, body);
}

export const textAt = (path: string) => Deno.readTextFileSync(path);
export const bytesOf = (text: string) => new TextEncoder().encode(text);
