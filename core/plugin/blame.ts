// Finds the line of a user's code that an error came from.
import { messageOf } from "../errors.ts";
import { toPath } from "../io/paths.ts";

const OWN_CODE = ["mod.ts", "core/", "plugins/", "cli/", "testing/"].map((path) =>
  import.meta.url.replace(/core\/plugin\/[^/]*$/, path)
);
const PLACE = /((?:file|https?):\/\/.+?):(\d+):(\d+)(?=\)?$)/gm;

const withoutColors = (text: string): string => text.replace(/\p{Cc}\[[\d;]*m/gu, "");

/** " (at FILE:LINE:COLUMN)" of the user's code nearest to a throw or a syntax error, or nothing if none is involved. */
export function placeInCode(error: unknown): string {
  if (!(error instanceof Error)) return "";
  // A module that does not parse has its place in the message, and only the importer's in the stack.
  const places = [...withoutColors(`${error.message}\n${error.stack}`).matchAll(PLACE)];
  const foreign = places.filter(([, url]) => !OWN_CODE.some((own) => url.startsWith(own)));
  const place = foreign.find(([, url]) => !/\/(node_modules|npm)\//.test(url)) ?? foreign[0];
  if (!place) return "";
  const [, url, line, column] = place;
  return ` (at ${url.startsWith("file:") ? toPath(new URL(url)) : url}:${line}:${column})`;
}

/** Why a module did not load, in one line with its place. The runtime's own message has several, in colour. */
export function loadFailure(error: unknown): string {
  const [reason] = withoutColors(messageOf(error)).split("\n");
  return reason.replace(/ at (file|https?):\/\/.+:\d+:\d+$/, "") + placeInCode(error);
}
