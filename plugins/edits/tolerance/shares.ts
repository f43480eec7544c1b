/** The share of its yardstick by which a component of a vertex may change, unless the user says otherwise. */
export const MAX_ERROR = 0.005;

/** The radians by which a rotation may stray, unless the user says otherwise. Other tracks follow suit. */
export const KEY_ERROR = 0.001;
