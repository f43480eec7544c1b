/** How much of a file that opens with a comment is searched for the mark of AWD 1. */
export const AWD1_HEAD_BYTES = 256;

export function isAwd1(head: Uint8Array): boolean {
  return /^\/\/.*#v:/s.test(new TextDecoder().decode(head.subarray(0, AWD1_HEAD_BYTES)));
}

/** Claims the versions that cannot be read too, so that the reader can say which they are. */
export function isAwd(head: Uint8Array): boolean {
  return (String.fromCharCode(...head.subarray(0, 3)) === "AWD" && head[3] < 9) || isAwd1(head);
}
