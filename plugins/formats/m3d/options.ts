// The checked options. Their schemas, with defaults and help, are in mod.ts.
import type { CoordinateType } from "./document.ts";

export interface ReadOptions {
  segments: number;
  shapes: "auto" | "always";
}

export interface WriteOptions {
  coordinates: CoordinateType | "auto";
  compression: "zlib" | "none";
  influences: number;
  polygons: boolean;
  compact: boolean;
  embed: boolean;
  maps: "raylib" | "spec";
}
