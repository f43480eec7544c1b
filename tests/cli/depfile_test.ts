import assert from "node:assert/strict";
import { depfileText } from "../../cli/depfile.ts";
import { assertFails } from "../support/assert.ts";
import { finished, writeTree } from "../support/cli.ts";
import { hasTool, inTempFolder } from "../support/jobs.ts";

const rule = (...needs: string[]) => depfileText([{ target: "out/a b.glb", needs }]);

Deno.test("a depfile escapes what Ninja and Make would take for syntax, and has a rule for each file", () => {
  assert.equal(
    rule("my wood.png", "#1$.png", "a:b.png"),
    "out/a\\ b.glb: my\\ wood.png \\#1$$.png a\\:b.png\nmy\\ wood.png:\n\\#1$$.png:\na\\:b.png:\n",
  );
});

Deno.test("a depfile refuses a name that would be a recipe or mean something else", async () => {
  for (const name of ["a\nall: b", "t.png;>RAN.png", "a=b", "a|b", "w[12].png", "lib(a)", "~/a", ".IGNORE", "a\\ b"]) {
    await assertFails(() => rule(name), "cannot-write", /a depfile cannot name it/);
  }
});

const PRINTABLE = [...Array.from({ length: 95 }, (_, at) => String.fromCharCode(32 + at)), "é", "木"];
const NAMES = [
  ...new Set(PRINTABLE.filter((sign) => sign !== "/").flatMap((sign) => [`${sign}xy`, `x${sign}y`, `xy${sign}`])),
  "wood (1).png",
  "a  b",
  "$(shell touch RAN).png",
];

for (const [tool, ninjaOnly] of [["make", false], ["ninja", false], ["ninja", true]] as const) {
  const title = `${tool} follows every printable name that a depfile${ninjaOnly ? " for it alone" : ""} takes`;
  Deno.test(title, { ignore: !hasTool(tool) || Deno.build.os !== "linux" }, () =>
    inTempFolder(async (cwd) => {
      const cases = NAMES.flatMap((name, at) => {
        try {
          return {
            name,
            target: `${at}.out`,
            text: depfileText([{ target: `${at}.out`, needs: [name] }], { ninjaOnly }),
          };
        } catch {
          return [];
        }
      });
      assert.ok(cases.length > 230);
      const targets = cases.map(({ target }) => target);
      const setTime = (name: string, time: number) => Deno.utimeSync(`${cwd}/${name}`, time, time);
      for (const { name, target, text } of cases) {
        for (const file of [name, target, `${target}.d`]) Deno.writeTextFileSync(`${cwd}/${file}`, text);
        setTime(name, 1000);
        setTime(target, 2000);
      }
      await writeTree(cwd, {
        Makefile: `all: ${targets.join(" ")}\n%.out:\n\tmade $@\ninclude ${
          targets.map((name) => `${name}.d`).join(" ")
        }\n`,
        "build.ninja": `rule r\n  command = made $out\n  depfile = $out.d\n  generator = 1\n${
          targets.map((target) => `build ${target}: r\n`).join("")
        }`,
      });
      const outdated = async () => {
        const args = tool === "make" ? ["-nr"] : ["-nv"];
        const { code, out, err } = await finished(
          new Deno.Command(tool, { args, cwd, stdout: "piped", stderr: "piped" }).spawn(),
        );
        assert.deepEqual([code, err], [0, ""]);
        return Array.from(out.matchAll(/made (\S+)/g), ([, target]) => target).sort();
      };
      assert.deepEqual(await outdated(), []);
      for (const { name } of cases) setTime(name, 3000);
      assert.deepEqual(await outdated(), targets.toSorted());
      for (const { name } of cases) Deno.removeSync(`${cwd}/${name}`);
      assert.deepEqual(await outdated(), targets.toSorted());
    }));
}
