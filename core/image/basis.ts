// Basis Universal: it writes KTX2 as ETC1S or UASTC, and turns KTX2 into pixels or into the blocks of other codecs.
import { MeshkilnError } from "../errors.ts";
import type { Pixels } from "./pixels.ts";
import type { ResizeOptions } from "./resize.ts";
import { wasmModule } from "./wasm.ts";

/** The encoder refuses more, to stay within the memory of 32-bit WebAssembly. */
export const BASIS_MAX_PIXELS = 12 * 2 ** 20;

export type BasisSetting =
  /** `level`, from 1 to 255, sizes the codebooks. */
  | { readonly codec: "etc1s"; readonly level: number }
  /** A `lambda` above 0 trades accuracy for blocks that compress better. `effort` runs from 0 to 4. */
  | { readonly codec: "uastc"; readonly lambda: number; readonly effort?: number };

/** What the mipmaps and the file's colour space depend on. */
export interface Sampling extends ResizeOptions {
  /** Whether each edge continues at the opposite one. */
  readonly tiles?: boolean;
  /** False leaves the mipmaps out, for a trial. */
  readonly mipmaps?: boolean;
}

/** The transcoder's numbers for what it can make. */
export const TARGETS = { etc1: 0, etc2Alpha: 1, pvrtc: 8, pvrtcAlpha: 9, astc: 10, pixels: 13 } as const;

type Encoder = Record<`set${string}`, (...values: (number | boolean | Uint8Array)[]) => void> & {
  encode(output: Uint8Array): number;
  delete(): void;
};

interface Ktx2File {
  isValid(): boolean;
  isHDR(): boolean;
  getLevels(): number;
  startTranscoding(): number;
  getImageTranscodedSizeInBytes(level: number, layer: number, face: number, target: number): number;
  /** After `output` come the level, layer, face, target, flags and two channels. */
  transcodeImageWithFlags(output: Uint8Array, ...values: number[]): number;
  close(): void;
  delete(): void;
}

interface Basis {
  initializeBasis(): void;
  BasisEncoder: new () => Encoder;
  KTX2File: new (bytes: Uint8Array) => Ktx2File;
}

const withBasis = wasmModule<Basis>("basis", "../basis/basis_encoder");

const [RAW_PIXELS, HEADER_ROOM] = [0, 2 ** 16];
/** Three times as fast as the default, for 0.2 dB. */
const ETC1S_EFFORT = 1;
const [HIGH_QUALITY, NO_DEBLOCKING] = [32, 128];
/** Where the header says where the data format descriptor lies, and where in that the colour primaries are. */
const [DESCRIPTOR_OFFSET, PRIMARIES] = [48, 13];

export async function encodeBasis(pixels: Pixels, setting: BasisSetting, sampling: Sampling): Promise<Uint8Array> {
  const { width, height, data } = pixels;
  const { content = "color", tiles = false, mipmaps = true } = sampling;
  const isColor = content === "color";
  const bytes = await withBasis("the Basis encoder failed", (basis) => {
    basis.initializeBasis();
    const encoder = new basis.BasisEncoder();
    try {
      encoder.setCreateKTX2File(true);
      encoder.setStatusOutput(false);
      encoder.setSliceSourceImage(0, data, width, height, RAW_PIXELS);
      encoder.setPerceptual(isColor);
      encoder.setKTX2AndBasisSRGBTransferFunc(isColor);
      encoder.setMipGen(mipmaps);
      encoder.setMipSRGB(isColor);
      encoder.setMipRenormalize(content === "normal");
      encoder.setMipWrapping(tiles);
      configure(encoder, setting, isColor);
      // A byte a pixel, and as much again for the mipmaps of a thin picture.
      const output = new Uint8Array((width + 4) * (height + 4) * 3 + HEADER_ROOM);
      const length = encoder.encode(output);
      if (length === 0) throw new Error(`it refused ${width} x ${height} pixels`);
      return output.slice(0, length);
    } finally {
      encoder.delete();
    }
  });
  // glTF demands that numbers which are no colours name no primaries.
  if (!isColor) bytes[new DataView(bytes.buffer).getUint32(DESCRIPTOR_OFFSET, true) + PRIMARIES] = 0;
  return bytes;
}

function configure(encoder: Encoder, setting: BasisSetting, isColor: boolean): void {
  encoder.setUASTC(setting.codec === "uastc");
  if (setting.codec === "etc1s") {
    encoder.setQualityLevel(setting.level);
    encoder.setETC1SCompressionLevel(ETC1S_EFFORT);
    // These shortcuts count on the eye, and leave blocks in numbers.
    encoder.setNoSelectorRDO(!isColor);
    encoder.setNoEndpointRDO(!isColor);
  } else {
    encoder.setKTX2UASTCSupercompression(true);
    encoder.setPackUASTCFlags(setting.effort ?? 1);
    encoder.setRDOUASTC(setting.lambda > 0);
    encoder.setRDOUASTCQualityScalar(setting.lambda);
    encoder.setRDOUASTCDictSize(1024);
  }
}

/** The first picture of a KTX2 file as `target`, largest level first. The caller has checked its size. */
export async function transcode(bytes: Uint8Array, target: number, mostLevels: number): Promise<Uint8Array[]> {
  const damaged = (what: string): Error => new MeshkilnError("malformed", `the image is damaged: ${what}`);
  return await withBasis("the image is damaged", (basis) => {
    basis.initializeBasis();
    const file = new basis.KTX2File(bytes);
    try {
      if (!file.isValid() || file.getLevels() === 0) throw damaged("its KTX2 header or level index is not valid");
      if (file.isHDR()) throw new MeshkilnError("unsupported", "KTX2 of high dynamic range is not supported");
      if (!file.startTranscoding()) throw damaged("its KTX2 codebooks do not decode");
      return Array.from({ length: Math.min(mostLevels, file.getLevels()) }, (_, level) => {
        const output = new Uint8Array(file.getImageTranscodedSizeInBytes(level, 0, 0, target));
        if (file.transcodeImageWithFlags(output, level, 0, 0, target, HIGH_QUALITY | NO_DEBLOCKING, -1, -1)) {
          return output;
        }
        throw damaged("its blocks do not decode");
      });
    } finally {
      file.close();
      file.delete();
    }
  });
}
