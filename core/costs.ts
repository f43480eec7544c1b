// Roughly what things take in memory besides their numbers, in the units of the limits. A file can spell each of them in
// a few bytes.

/** A value in JSON, or an entry in a list of objects. */
export const VALUE_BYTES = 64;
/** A record of a file, once it is parsed. */
export const RECORD_BYTES = 256;
/** A primitive, track, morph target or the like. */
export const OBJECT_BYTES = 512;
/** A node, on its whole way through a conversion. */
export const NODE_BYTES = 4096;

/** A node or primitive, however few vertices it has. */
export const VERTICES_IN_AN_OBJECT = 64;
/** A track, however few keys it has. */
export const KEYS_IN_A_TRACK = 64;
/** A frame that a writer samples, besides the keys that it holds. */
export const KEYS_IN_A_FRAME = 8;
