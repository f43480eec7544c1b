/** Two numbers. */
export type Vec2 = readonly [number, number];
/** Three numbers. */
export type Vec3 = readonly [number, number, number];
/** Four numbers. */
export type Vec4 = readonly [number, number, number, number];
/** A rotation as x, y, z, w. */
export type Quat = Vec4;
/** Sixteen numbers, column by column, with the translation at 12, 13 and 14. */
export type Mat4 = readonly number[];

/** A transform as translation x rotation x scale. */
export interface Trs {
  /** Applied last. */
  translation: Vec3;
  /** A unit quaternion. */
  rotation: Quat;
  /** Applied first. */
  scale: Vec3;
}
