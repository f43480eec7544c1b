import { MeshkilnError } from "../errors.ts";
import { ByteReader } from "../io/byte_reader.ts";
import type { Limits } from "../limits.ts";
import { DXT_DECODERS } from "./blocks/dxt.ts";
import { BGRA, type PackedLayout, unpackPixels } from "./packed.ts";
import { demandSize, type Pixels } from "./pixels.ts";

const [HAS_ALPHA, NAMED, RGB, LUMINANCE] = [0x1, 0x4, 0x40, 0x20000];
const RGBA: PackedLayout = { bytes: 4, masks: [0xff, 0xff00, 0xff0000, 0xff000000] };

// deno-fmt-ignore
const DXGI_FORMATS: Readonly<Record<number, string | PackedLayout>> = {
  28: RGBA, 29: RGBA, 71: "DXT1", 72: "DXT1", 74: "DXT3", 75: "DXT3", 77: "DXT5", 78: "DXT5", 80: "BC4", 83: "BC5",
  87: BGRA, 91: BGRA, 95: "BC6", 96: "BC6", 98: "BC7", 99: "BC7",
};

export function decodeDds(bytes: Uint8Array, limits: Limits): Pixels {
  const reader = new ByteReader(bytes, "the DDS image");
  const header = reader.array(Uint32Array, 32, "the DDS header");
  const size = { width: header[4], height: header[3] };
  demandSize(size, limits);
  const [flags, , depth, red, green, blue, alpha] = header.subarray(20);
  let format: string | PackedLayout = `with flags 0x${flags.toString(16)} and ${depth} bits`;
  if (flags & NAMED) {
    const name = String.fromCharCode(...bytes.subarray(84, 88));
    format = /^\w{4}$/.test(name) ? name : `number ${header[21]}`;
    if (name === "DX10") {
      const [code] = reader.array(Uint32Array, 5, "the DDS header");
      format = DXGI_FORMATS[code] ?? `DXGI ${code}`;
    }
  } else if (flags & (RGB | LUMINANCE) && [8, 16, 24, 32].includes(depth)) {
    const colors = flags & RGB ? [red, green, blue] : [red, red, red];
    format = { bytes: depth / 8, masks: [...colors, flags & HAS_ALPHA ? alpha : 0] };
  }
  if (typeof format !== "string") {
    return unpackPixels(reader.bytes(size.width * size.height * format.bytes, "the DDS pixels"), size, format);
  }
  const decode = DXT_DECODERS.get(format);
  if (!decode) throw new MeshkilnError("unsupported", `the DDS pixel format ${format} is not supported`);
  return decode(reader, size);
}
