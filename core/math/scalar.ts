/** The largest float32 as files spell it in decimal. That is a hair above the exact value, and rounds down to it. */
export const FLOAT32_MAX = 3.4028235e38;

/** Whether float32, which every format stores, holds a number as a finite one. */
export const fitsFloat32 = (value: number): boolean => Math.abs(value) <= FLOAT32_MAX;

/** The nearest number from `low` to `high`. NaN stays NaN. */
export const clamp = (value: number, low: number = 0, high: number = 1): number => Math.min(high, Math.max(low, value));
