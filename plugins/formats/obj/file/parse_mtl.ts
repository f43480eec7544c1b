// MTL text as the statements of each material.
import { NODE_BYTES, spend } from "../../../../core/internal.ts";
import { peekText, toUtf8 } from "../../../../core/io/mod.ts";
import type { ReadContext } from "../../../../core/mod.ts";
import { WordScanner } from "../../_shared/words.ts";

/** A map's file, and the words of each of its options, such as `-s 2 2`. */
export interface MapStatement {
  file: string;
  options: Map<string, string[]>;
}

/** Keywords are in lower case, since exporters differ in that. */
export interface MtlMaterial {
  name: string;
  /** Such as 4.2 when Blender wrote the file, 1 when it was one that states no version, and otherwise 0. */
  blender: number;
  numbers: Map<string, number[]>;
  maps: Map<string, MapStatement>;
}

const NUMERIC = new Set(["ka", "kd", "ks", "ke", "ns", "ni", "d", "tr", "illum", "pr", "pm", "ps", "pc"]);
const MAP = /^(map_\w+|bump|norm|disp|decal|refl)$/;
/** An option with its word, or one with its numbers. */
const OPTION = String.raw`-(imfchan|type|blendu|blendv|cc|clamp)\s+(\w+)|` +
  String.raw`-(bm|boost|texres|mm|[ost])((?:\s+[-+]?[\d.]+(?:e[-+]?\d+)?){1,3})`;
const [BEFORE_NAME, AFTER_NAME] = [`^(?:${OPTION})\\s`, `\\s(?:${OPTION})$`].map((source) => new RegExp(source, "i"));
/** MTL has twelve. */
const MOST_OPTIONS = 16;

export function parseMtl(bytes: Uint8Array, context: ReadContext): MtlMaterial[] {
  const scanner = new WordScanner(toUtf8(bytes, context));
  const [isBlender, version] = /^# Blender (?:(\d+\.\d+).* )?MTL File/.exec(peekText(scanner.bytes.subarray(0, 64))) ??
    [];
  const blender = isBlender ? Number(version ?? 1) : 0;
  const materials: MtlMaterial[] = [];
  for (; scanner.findWord(); scanner.skipLine()) {
    const keyword = scanner.word().toLowerCase(), material = materials.at(-1);
    if (keyword === "newmtl") {
      spend(context.limits, "decompressedBytes", NODE_BYTES, "bytes that its materials take");
      materials.push({ name: scanner.rest(), blender, numbers: new Map(), maps: new Map() });
    } else if (MAP.test(keyword)) material?.maps.set(keyword, parseMap(scanner.rest()));
    else if (NUMERIC.has(keyword) && !scanner.takes("spectral")) {
      // Colours in XYZ and the halo of `d` are rare enough to be taken as plain ones.
      if (!scanner.takes("xyz")) scanner.takes("-halo");
      const numbers: number[] = [];
      while (scanner.hasWord() && numbers.length < 3) numbers.push(scanner.number());
      if (numbers.length && numbers.every((value) => Math.abs(value) < 1e9)) material?.numbers.set(keyword, numbers);
    }
  }
  return materials;
}

/** A file name may hold spaces. Its options belong before it, but Maya writes them after it. */
function parseMap(text: string): MapStatement {
  const options = new Map<string, string[]>();
  for (let count = 0; count < MOST_OPTIONS; count++) {
    const option = BEFORE_NAME.exec(text) ?? AFTER_NAME.exec(text);
    if (!option) break;
    options.set((option[1] ?? option[3]).toLowerCase(), (option[2] ?? option[4]).trim().toLowerCase().split(/\s+/));
    text = (text.slice(0, option.index) + text.slice(option.index + option[0].length)).trim();
  }
  return { file: text.replace(/^"(.*)"$/, "$1"), options };
}
