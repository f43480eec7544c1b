// Fit makes new pictures after the `textures` pass has run. It starts from the pass's input, so that losses do not add
// up, and has the results encoded like their sources.
import { defineNative, type Image } from "../../core/mod.ts";

interface Encoding {
  readonly original: Uint8Array;
  /** The record is void once the image has other bytes. */
  readonly result: Uint8Array;
  /** The pass's options, without those that choose images. */
  readonly options: object;
}

const ENCODING = defineNative<Encoding>("textures", "encoding", { redundant: true });

/** Records how an image came by the bytes that it has now. */
export function noteEncoding(image: Image, original: Uint8Array, options: object): void {
  ENCODING.set(image, { original, result: image.bytes!, options });
}

export function encodingOf(image: Image): Encoding | undefined {
  const encoding = ENCODING.get(image);
  return encoding?.result === image.bytes ? encoding : undefined;
}

/** An image's bytes as they were before the pass. */
export function originalOf(image: Image): Uint8Array | undefined {
  return encodingOf(image)?.original ?? image.bytes;
}
