import type { Diagnostic } from "../diagnostics.ts";
import { failureOf, MeshkilnError } from "../errors.ts";
import { cloneScene } from "../scene/clone.ts";
import { findFlaws } from "../scene/flaws.ts";
import { chooseWriter } from "./choose.ts";
import { type Host, Job, WRONG_CALLS } from "./job.ts";
import { readScene } from "./read.ts";
import type { Source, ValidateOptions, Validation } from "./types.ts";

/** Reads an asset and, for a target, writes it to memory. What goes wrong with the asset is reported, not thrown. */
export async function validateWith(host: Host, source: Source, options: ValidateOptions): Promise<Validation> {
  const job = new Job(host, { ...options, strict: false });
  const { for: to, profile } = options;
  const budget = options.budget && (await import("./budget.ts")).combineBudgets([options.budget]);
  const writer = (to ?? profile) === undefined
    ? undefined
    : await chooseWriter(job.registry, undefined, { to, profile, budget });
  const errors: Diagnostic[] = [];
  let file: string | undefined;
  let format: string | undefined;
  try {
    const result = await readScene(job, source, options);
    ({ file, format } = result);
    findFlaws(result.scene, job.log.reporter({ file }));
    if (writer) {
      await (await import("./transform.ts")).runPasses(job, result, writer.profile?.passes ?? []);
      await (await import("./write.ts")).writeScene(job, cloneScene(result.scene), null, writer);
    } else if (budget) (await import("./budget.ts")).enforceBudget(result, budget, file);
  } catch (error) {
    if (!(error instanceof MeshkilnError) || WRONG_CALLS.includes(error.code)) throw error;
    errors.push(failureOf(error));
    options.onDiagnostic?.(errors[0]);
  }
  const diagnostics = [...job.log.entries, ...errors];
  for (const diagnostic of diagnostics) diagnostic.file ??= file;
  const valid = !diagnostics.some(({ severity }) => severity === "error" || (options.strict && severity === "warning"));
  return { valid, format, diagnostics };
}
