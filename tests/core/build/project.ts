import { build, type BuildOptions, type BuildReport, definePass, type Target } from "../../../mod.ts";
import { writeFlag } from "../../support/cli.ts";
import { inTempFolder } from "../../support/jobs.ts";

// A pass that is a function keeps a build in this thread, which spares each test the start of a worker.
export const stay = definePass({ name: "stay", run() {} });
export const statuses = ({ assets }: BuildReport) => assets.map(({ status }) => status).join(" ");

export function projectTest(
  name: string,
  body: (root: string, run: (target?: Partial<Target>, options?: BuildOptions) => Promise<BuildReport>) => unknown,
) {
  Deno.test(name, () =>
    inTempFolder(async (root) => {
      await writeFlag(`${root}/assets/a/hero.gltf`);
      await writeFlag(`${root}/assets/rock.M3D`, 2);
      const base = { input: "assets/**/*.{gltf,m3d,pod}", outDir: "dist", format: "glb", passes: [stay] };
      await body(root, (target, options) => build({ targets: [{ ...base, ...target }] }, { root, ...options }));
    }));
}

export const textAt = (path: string) => Deno.readTextFileSync(path);
export const bytesOf = (text: string) => new TextEncoder().encode(text);
