// Bytes, error and time for textured models, beside glTF Transform. Every output is read back and judged alike.
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { decodeQuickly, errorBetween, type PictureError } from "../../core/image/internal.ts";
import { resizeImage } from "../../core/image/mod.ts";
import { DEFAULT_LIMITS } from "../../core/mod.ts";
import { read } from "../../mod.ts";
import { readingOf, resamplingFor, usesOf } from "../../plugins/edits/texture_uses.ts";
import { type Bench, isInstalled, measure, measureOnce, median, MESHKILN, printTable } from "../measure.ts";

export async function textures(bench: Bench): Promise<void> {
  const { folder, models } = bench;
  if (!models) return console.log("textures needs --models=FOLDER, with textured GLB files; skipping it\n");
  if (!isInstalled("npm")) return;
  // Under Node and with its native codecs, as its users run it.
  await measureOnce(["npm", "install", "--silent", "--prefix", "peer", "@gltf-transform/cli@4.5.1"], folder);
  const ours = (...flags: string[]) => (input: string, output: string): string[] => [
    ...MESHKILN,
    "convert",
    input,
    output,
    ...flags,
  ];
  const theirs = (...flags: string[]) => (input: string, output: string): string[] => [
    "peer/node_modules/.bin/gltf-transform",
    "optimize",
    input,
    output,
    "--texture-compress",
    "webp",
    ...flags,
  ];
  const ways: Record<string, (input: string, output: string) => string[]> = {
    "glTF Transform": theirs(),
    // By default it drops triangles, which meshkiln does only when asked.
    "The same, all triangles": theirs("--simplify", "false"),
    "Quality 80": ours("-p", "textures:format=webp,quality=80", "-p", "optimize", "--to", "glb:meshoptFilters"),
    "`web` profile": ours("--profile", "web"),
  };
  const rows: string[][] = [];
  for (const name of readdirSync(models).filter((name) => name.endsWith(".glb")).sort()) {
    const input = Deno.realPathSync(`${models}/${name}`);
    const commands = Object.values(ways).map((way, at) => {
      rmSync(`${folder}/cpu${at}`, { force: true });
      return ["time", "-f", "%U %S", "-a", "-o", `cpu${at}`, ...way(input, `way${at}.glb`)];
    });
    const times = await measure(bench, commands, (at) => rmSync(`${folder}/way${at}.glb`, { force: true }));
    for (const [at, way] of Object.keys(ways).entries()) {
      const output = `${folder}/way${at}.glb`;
      const runs = readFileSync(`${folder}/cpu${at}`, "utf8").trim().split("\n").slice(1);
      const cpu = median(runs.map((line) => line.split(" ").reduce((sum, part) => sum + Number(part), 0)));
      rows.push([
        at ? "" : `${name.slice(0, -4)}, ${kilobytesOf(input)} kB`,
        way,
        kilobytesOf(output),
        ...worstOf(await errorsOf(input, output)),
        times[at].seconds.toFixed(1),
        cpu.toFixed(1),
      ]);
    }
  }
  printTable(["Model", "Way", "kB", "PSNR, dB", "Normals, °", "Channels", "Wall, s", "CPU, s"], rows);
}

const kilobytesOf = (path: string): string => Math.round(statSync(path).size / 1000).toLocaleString("en");

/** For each map that both have, by material name and slot. A map that was shrunk is held to a shrunk source. */
async function errorsOf(input: string, output: string): Promise<PictureError[]> {
  const [sources, copies] = [usesOf(await read(input)), usesOf(await read(output))];
  const errors: PictureError[] = [];
  for (const copy of copies) {
    const source = sources.find(({ material, slot }) => material.name === copy.material.name && slot === copy.slot);
    if (!source) continue;
    const before = await decodeQuickly(source.texture.image.bytes!, DEFAULT_LIMITS);
    const after = await decodeQuickly(copy.texture.image.bytes!, DEFAULT_LIMITS);
    errors.push(errorBetween(resizeImage(before, after, resamplingFor([source])), after, readingOf([source])));
  }
  return errors;
}

function worstOf(errors: PictureError[]): string[] {
  const worst = (measure: keyof PictureError, pick: typeof Math.min, digits: number): string => {
    const values = errors.flatMap((error) => error[measure] ?? []);
    return values.length ? pick(...values).toFixed(digits) : "";
  };
  return [worst("psnr", Math.min, 1), worst("angle", Math.max, 2), worst("channelError", Math.max, 0)];
}
