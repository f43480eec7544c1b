// The long run: deno task fuzz [TARGET...] [--cases=200000] [--first=0]
import { fuzz, loadTarget, targetNames } from "./harness.ts";

const option = (name: string, fallback: number) =>
  Number(Deno.args.find((arg) => arg.startsWith(`--${name}=`))?.split("=")[1] ?? fallback);
const named = Deno.args.filter((arg) => !arg.startsWith("--"));

for (const name of named.length ? named : targetNames()) {
  const cases = option("cases", 200_000);
  const { accepted, refused, faults, slowestMs, slowestCase } = await fuzz(
    await loadTarget(name),
    cases,
    option("first", 0),
  );
  const slowest = `slowest ${slowestMs.toFixed(0)} ms (case ${slowestCase})`;
  console.log(
    `${name}: ${cases} cases, ${accepted} accepted, ${refused} refused, ${faults.size} kinds of fault; ${slowest}`,
  );
  for (const fault of faults.values()) {
    console.log(`  repeat with: ${name} --first=${fault.case} --cases=1\n`, fault.error);
  }
  if (faults.size) Deno.exitCode = 1;
}
