import type { Reporter } from "../../core/mod.ts";

/** Gathers the losses that several steps find, so that each kind ends in one warning. */
export function gatherLosses(report: Reporter): Reporter & { flush(): void } {
  const losses = new Map<string, Set<string>>();
  return {
    note: report.note,
    warn(code, message): void {
      if (code.startsWith("lost-")) losses.set(code, (losses.get(code) ?? new Set<string>()).add(message));
      else report.warn(code, message);
    },
    flush(): void {
      for (const [code, messages] of losses) report.warn(code, [...messages].join("; "));
    },
  };
}
