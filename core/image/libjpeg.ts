// A second JPEG decoder, for pictures on their way to another codec. It is four times as fast, and gives the pixels that
// browsers show. jpeg-js stays for the rest, since it can be bundled and its results are those of earlier releases.
import { MeshkilnError } from "../errors.ts";
import type { Limits } from "../limits.ts";
import { decodeImage } from "./codecs.ts";
import { readJpegFrame } from "./jpeg_segments.ts";
import { demandSize, type Pixels, pixelsOfImageData } from "./pixels.ts";
import { imageTypeOf } from "./sniff.ts";
import { wasmModule } from "./wasm.ts";

const withDecoder = wasmModule<{ decode(bytes: Uint8Array, turnsByExif: boolean): ImageData }>(
  "jpeg",
  "codec/dec/mozjpeg_dec",
);

/** As `decodeImage`, which also judges every JPEG that libjpeg has a complaint about. */
export async function decodeQuickly(bytes: Uint8Array, limits: Limits): Promise<Pixels> {
  if (imageTypeOf(bytes)?.extension !== "jpg") return await decodeImage(bytes, limits);
  demandSize(readJpegFrame(bytes), limits);
  const pixels = await withDecoder("libjpeg failed", (decoder, complaints) => {
    const decoded = decoder.decode(bytes, false);
    return complaints.length ? undefined : pixelsOfImageData(decoded);
  }).catch((error) => {
    if (!(error instanceof MeshkilnError)) throw error;
  });
  return pixels ?? await decodeImage(bytes, limits);
}
