// What goes to the thread that encodes an image, and what comes back. Both are plain data, so that they can be cached.
import type {
  BasisSetting,
  PictureError,
  PvrSetting,
  Reading,
  Sampling,
  WebpSetting,
} from "../../../core/image/internal.ts";

export type PackedFormat = "webp" | "ktx2" | "pvr";
export type Setting = WebpSetting | BasisSetting | PvrSetting;
export type Codec = Setting["codec"];

export const CODECS: Readonly<Record<PackedFormat, readonly Codec[]>> = {
  webp: ["lossy", "lossless"],
  ktx2: ["etc1s", "uastc"],
  pvr: ["etc1", "etc2", "pvrtc", "astc", "plain"],
};

export const FORMAT_NAMES = { png: "PNG", jpeg: "JPEG", webp: "WebP", ktx2: "KTX2", pvr: "PVR" } as const;

export const isPacked = (format: string | undefined): format is PackedFormat => Object.hasOwn(CODECS, format ?? "");

/** The worst that an image may become. */
export interface Floor {
  readonly minPsnr: number;
  readonly maxAngle: number;
  readonly maxChannelError: number;
}

/** All that the result for an image depends on, besides its bytes. */
export interface Recipe {
  readonly format: keyof typeof FORMAT_NAMES;
  readonly codec?: Codec;
  readonly quality?: number;
  readonly maxSize?: number;
  readonly powerOfTwo: boolean;
  readonly floor: Floor;
  readonly reading: Reading;
  readonly sampling: Sampling;
  /** Whether the original stays when the result is no smaller and has the same size in pixels. */
  readonly keepSmaller: boolean;
  /** Whether a picture of one colour may shrink. One that fills no slot may have to match others, as a sky's face does. */
  readonly shrinksSolid: boolean;
  /** Whether it is a height map or a normal map. Exporters confuse those slots, so the picture decides which. */
  readonly isRelief: boolean;
}

export interface Task {
  readonly bytes: Uint8Array;
  readonly recipe: Recipe;
}

export interface Outcome {
  /** Absent when the original stays. */
  readonly bytes?: Uint8Array;
  /** The setting that was used, in words. */
  readonly setting?: string;
  readonly error?: PictureError;
  /** Set when even the best setting falls below the floor. */
  readonly missesFloor?: boolean;
  /** Set when alpha forced another type or codec than the one asked for. */
  readonly keptAlpha?: boolean;
  /** Set when the codec's own rules changed the size. */
  readonly reshaped?: boolean;
  /** The one colour, as bytes, of a picture that has no other. */
  readonly solid?: readonly number[];
  /** Why the format cannot take the picture, and what cures that. */
  readonly refusal?: string;
}

export function keepsFloor({ psnr = Infinity, angle = 0, channelError = 0 }: PictureError, floor: Floor): boolean {
  return psnr >= floor.minPsnr && angle <= floor.maxAngle && channelError <= floor.maxChannelError;
}
