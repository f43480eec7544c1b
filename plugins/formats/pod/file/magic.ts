export const POD_VERSION = "AB.POD.2.0";

/** The tag of the version block, which opens every file. */
export const VERSION_START = "\xe8\x03\0\0\x0b\0\0\0";
export const BIG_ENDIAN_START = "\0\0\x03\xe8\0\0\0\x0b";
