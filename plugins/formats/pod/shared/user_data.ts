// User data that is text becomes extras, so that it reaches other formats. Anything else is kept for POD alone.
import { type Item, type Json, type Limits, quote, type Reporter } from "../../../../core/mod.ts";
import { parseJson } from "../../_shared/extras.ts";
import { USER_DATA, USER_TEXT } from "../native.ts";

/** The key of the extras that hold text which is not JSON. */
const TEXT_KEY = "userData";

export function readUserData(owner: Item, bytes: Uint8Array | undefined, limits: Limits): void {
  if (!bytes?.length) return;
  const extras = extrasIn(bytes, limits);
  if (extras === undefined) return USER_DATA.set(owner, bytes);
  owner.extras = extras;
  USER_TEXT.set(owner, bytes);
}

/** The extras as they were read from the owner's user data. */
export function storedExtrasOf(owner: Item, limits: Limits): Json | undefined {
  const bytes = USER_TEXT.get(owner);
  return bytes && extrasIn(bytes, limits);
}

export function userDataOf(owner: Item, context: Reporter & { limits: Limits }): Uint8Array | undefined {
  const binary = USER_DATA.get(owner);
  if (owner.extras === undefined) return binary;
  if (binary) {
    context.warn(
      "lost-extras",
      `POD holds binary user data or extras, and ${quote(owner.name)} has both; dropped its extras`,
    );
    return binary;
  }
  const json = JSON.stringify(owner.extras);
  const standsForExtras = (bytes: Uint8Array): boolean => JSON.stringify(extrasIn(bytes, context.limits)) === json;
  const original = USER_TEXT.get(owner);
  if (original && standsForExtras(original)) return original;
  const text = (owner.extras as Record<string, Json> | null)?.[TEXT_KEY];
  const plain = typeof text === "string" ? encodeText(text) : undefined;
  return plain && standsForExtras(plain) ? plain : encodeText(json);
}

/** Text as C programs want it, ending in a NUL. */
export function encodeText(text: string): Uint8Array {
  return new TextEncoder().encode(`${text}\0`);
}

function extrasIn(bytes: Uint8Array, limits: Limits): Json | undefined {
  const text = new TextDecoder().decode(bytes.at(-1) === 0 ? bytes.subarray(0, -1) : bytes);
  if (text === "" || /[^\P{Cc}\t\r\n]|\ufffd/u.test(text)) return undefined;
  return parseJson(text, limits) ?? { [TEXT_KEY]: text };
}
