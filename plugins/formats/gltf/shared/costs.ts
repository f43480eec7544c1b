// Roughly what things take in memory, for the limit on data.

/** A node, on its whole way through a conversion. */
export const NODE_BYTES = 4096;

/** A primitive, a track or a morph target. */
export const OBJECT_BYTES = 512;

/** A value in JSON, or an entry in a list of objects. */
export const VALUE_BYTES = 64;
