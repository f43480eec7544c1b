// The URIs of buffers and images: relative paths with percent-encoding, and data URIs.
import { fromBase64, toBase64 } from "../../_shared/spelled_bytes.ts";

export const encodePath = (path: string): string => path.toWellFormed().split("/").map(encodeURIComponent).join("/");

/** Undoes percent-encoding once. A stray "%", which some exporters leave as it is, stays. */
export function decodePath(uri: string): string {
  return uri.replace(/(%[0-9a-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

export const dataUri = (mediaType: string, bytes: Uint8Array): string => `data:${mediaType};base64,${toBase64(bytes)}`;

export const isDataUri = (uri: string): boolean => /^data:/i.test(uri);

/** The bytes of a data URI, or undefined when it is damaged. */
export function decodeDataUri(uri: string): Uint8Array | undefined {
  const comma = uri.indexOf(",");
  if (comma < 0) return undefined;
  const payload = uri.slice(comma + 1).replace(/%([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  if (!/;base64$/i.test(uri.slice(0, comma))) return Uint8Array.from(payload, (character) => character.charCodeAt(0));
  try {
    return fromBase64(payload.replaceAll("-", "+").replaceAll("_", "/"));
  } catch {
    return undefined;
  }
}
