import { MeshkilnError } from "../core/errors.ts";
import type { Report } from "../mod.ts";

/** Rules in the Makefile syntax that Ninja and Make read: each output depends on all that was read for it. */
export function depfileText(reports: readonly Report[], alsoRead: readonly string[]): string {
  return reports.map(({ inputs, outputs }) =>
    `${escapePath(outputs[0].path)}: ${[...inputs, ...alsoRead].map(escapePath).join(" ")}\n`
  )
    .join("");
}

function escapePath(path: string): string {
  if (/\p{Cc}/u.test(path)) {
    throw new MeshkilnError("cannot-write", "a depfile cannot name a path that holds a control character", {
      file: path,
    });
  }
  // Backslashes are literal except before a space, where they must be doubled.
  return path.replace(/(\\*) /g, "$1$1\\ ").replace(/[#:]/g, "\\$&").replaceAll("$", "$$$$");
}
