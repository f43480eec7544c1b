import assert from "node:assert/strict";
import { depfileText, ninjaDepfileText } from "../../cli/depfile.ts";
import { assertFails } from "../support/assert.ts";
import { finished, writeTree } from "../support/cli.ts";
import { hasTool, inTempFolder } from "../support/jobs.ts";

const rule = (...needs: string[]) => depfileText([{ target: "out/a b.glb", needs }]);

Deno.test("a depfile escapes what Ninja and Make would take for syntax, and has a rule for each file", () => {
  assert.equal(
    rule("my wood.png", "#1$.png", "a:b.png"),
    "out/a\\ b.glb: my\\ wood.png \\#1$$.png a\\:b.png\nmy\\ wood.png:\n\\#1$$.png:\na\\:b.png:\n",
  );
  assert.equal(
    depfileText([{ target: "50%.glb", needs: ["SHELL=x.png", "a%20b.png", "bob's.png"] }]),
    "50\\%.glb: $^ $^ SHELL=x.png a%20b.png bob's.png\nbob's.png:\n",
  );
});

Deno.test("a depfile refuses a name that would be a recipe or mean something else", () =>
  inTempFolder(async (folder) => {
    await writeTree(folder, { "w1.png": "", "a/x.png": "", "old (2)/x.png": "" });
    const rivalled = [`${folder}/w[12].png`, `${folder}/[ab]/x.png`];
    for (const name of ["a\nall: b", "t.png;>RAN.png", "a|b", "lib(a)", "~/a", ".IGNORE", "a\\ b", ...rivalled]) {
      await assertFails(() => rule(name), "cannot-write", /a depfile cannot name it/);
    }
    await assertFails(() => depfileText([{ target: "a=b.glb", needs: [] }]), "cannot-write", /misread "="/);
    assert.match(rule(`${folder}/old (2)`, `${folder}/w[34].png`), /old\\ \(2\)\/\. .*w\[34\]\.png\n/);
  }));

const SIGNS = [...Array.from({ length: 95 }, (_, at) => String.fromCharCode(32 + at)), "é", "木"]
  .filter((sign) => sign !== "/");
// The numbers keep a wildcard from matching another name.
const NAMES = [
  ...SIGNS.flatMap((sign, at) => [`${sign}x${at}y`, `a${at}${sign}y`, `b${at}y${sign}`]),
  ...["wood (1).png", "wood [1].png", "a  b", "=", "export=b", "$(shell touch RAN).png"],
];

for (const [tool, isShared] of [["make", true], ["ninja", true], ["ninja", false]] as const) {
  const title = `${tool} follows every printable name that a depfile${isShared ? "" : " for it alone"} takes`;
  Deno.test(title, { ignore: !hasTool(tool) || Deno.build.os !== "linux" }, () =>
    inTempFolder(async (cwd) => {
      const refused: string[] = [];
      const cases = NAMES.flatMap((name, at) => {
        const rule = { target: `${at}.out`, needs: [name] };
        try {
          return { name, ...rule, text: isShared ? depfileText([rule]) : ninjaDepfileText(rule) };
        } catch {
          refused.push(name);
          return [];
        }
      });
      assert.deepEqual(refused.filter((name) => !isShared || !/[;\\|]|[ :)]$|^~/.test(name)), []);
      const targetsOf = (wanted = /^/) =>
        cases.filter(({ name }) => wanted.test(name)).map(({ target }) => target).sort();
      const setTime = (name: string, time: number) => Deno.utimeSync(`${cwd}/${name}`, time, time);
      for (const { name, target, text } of cases) {
        for (const file of [name, target, `${target}.d`]) Deno.writeTextFileSync(`${cwd}/${file}`, text);
        setTime(name, 1000);
        setTime(target, 2000);
      }
      const targets = targetsOf();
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
      const mayAlwaysRun = tool === "ninja" ? targetsOf(/["&'*<>?^`;\\|]|[ :]$/) : [];
      assert.deepEqual((await outdated()).filter((target) => !mayAlwaysRun.includes(target)), []);
      for (const { name } of cases) setTime(name, 3000);
      assert.deepEqual(await outdated(), targets);
      // Make needs a rule for a file that is gone, and these can have none.
      for (const { name } of cases) if (tool === "ninja" || !/[%=]|&$/.test(name)) Deno.removeSync(`${cwd}/${name}`);
      assert.deepEqual(await outdated(), targets);
    }));
}
