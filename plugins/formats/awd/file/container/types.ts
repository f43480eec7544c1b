/** How a body or a block is compressed. */
export type AwdCompression = "none" | "zlib" | "lzma";

/** Which kinds of number a file stores as float64. The others are float32. */
export interface AwdPrecision {
  /** Matrices, pivots and light directions. */
  matrices: boolean;
  /** Vertex streams, vertex frames and the sizes of primitives. */
  geometry: boolean;
  /** All other properties. */
  properties: boolean;
}

/** What a file's first twelve bytes say. */
export interface AwdHeader {
  /** 0 for AWD 2.0 and 1 for AWD 2.1. */
  minorVersion: number;
  /** Whether the body's length is left open. Writing then sends each block at once, compressed by itself. */
  streaming: boolean;
  /** The compression of the body. */
  compression: AwdCompression;
  /** Where numbers are float64. */
  doubles: AwdPrecision;
}

/** One block, without any compression. */
export interface AwdBlock {
  /** The address by which later blocks refer to it, or 0 if none does. */
  id: number;
  /** 0 for a standard block; otherwise a handle that an earlier block of type 254 has declared. */
  namespace: number;
  /** Its type within the namespace. */
  type: number;
  /** All that follows the block's header. */
  data: Uint8Array;
}

/** A block and where its data starts, counted as if the body were not compressed. */
export interface PlacedBlock extends AwdBlock {
  offset: number;
}

/** A block whose data is in pieces, so that vertex streams need no joining. */
export interface PiecedBlock extends Omit<AwdBlock, "data"> {
  data: Uint8Array | readonly Uint8Array[];
}
