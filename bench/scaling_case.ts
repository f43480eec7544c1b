// Times one operation on one model in a process of its own, and prints the seconds. Usage: AXIS FACTOR KIND NAME
import { diff, read, type Scene, transform, write } from "../mod.ts";
import { cloth, crowd, terrain } from "./models.ts";

export const AXES: Record<string, (factor: number) => Scene> = {
  triangles: (factor) => terrain(Math.round(223.6 * Math.sqrt(factor))),
  nodes: (factor) => crowd(2000 * factor),
  joints: (factor) => cloth(60, 100 * factor, 25),
  keys: (factor) => cloth(10, 36, 500 * factor),
};

if (import.meta.main) {
  const [axis, factor, kind, name] = Deno.args;
  const file = `${axis}-${factor}.${name}`;
  const scenes = Array.from({ length: { read: 0, diff: 2 }[kind] ?? 1 }, () => AXES[axis](Number(factor)));
  if (kind === "diff") await transform(scenes[1], ["downcast", "reorder"]);
  const start = performance.now();
  if (kind === "write") await write(scenes[0], file);
  else if (kind === "read") await read(file);
  else if (kind === "pass") await transform(scenes[0], [name]);
  else await diff(scenes[0], scenes[1]);
  console.log((performance.now() - start) / 1000);
}
