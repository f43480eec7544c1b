// Rounding a decimal to a double and then to a narrower float can land on the wrong side of a tie. So an estimate is
// trusted only if nudging it either way gives the same float, and the rare rest is settled in exact arithmetic.

/** These exceed the error of an estimate made from up to `MOST_DIGITS` digits and one power of ten. */
export const NUDGE_DOWN = 1 - 2 ** -46;
export const NUDGE_UP = 1 + 2 ** -46;
export const MOST_DIGITS = 32;

/** The powers of ten from `-LARGEST_POWER` up. */
export const LARGEST_POWER = 80;
export const POWERS_OF_TEN: Float64Array = Float64Array.from(
  { length: 2 * LARGEST_POWER + 1 },
  (_, at) => Number(`1e${at - LARGEST_POWER}`),
);

const NARROW = {
  half: { round: Math.f16round, overflow: 2 ** 16 },
  float: { round: Math.fround, overflow: 2 ** 128 },
};
// A tie between floats has fewer digits than this, so of later ones it only matters whether any is not 0.
const DECISIVE_DIGITS = 200;
// Every tie between floats is a whole multiple of 2 to the minus this.
const FINEST_TIE = 150;

/** The nearest half or float to an unsigned decimal, given an estimate of it and a way to get its text. */
export function roundNarrow(type: "half" | "float", estimate: number, spelling: () => string): number {
  const { round, overflow } = NARROW[type];
  const below = round(estimate * NUDGE_DOWN);
  const above = round(estimate * NUDGE_UP);
  if (below === above) return below;
  const tie = (below + Math.min(above, overflow)) / 2;
  const excess = compareExactly(spelling(), tie);
  return excess === 0n ? round(tie) : excess < 0n ? below : above;
}

/** A number with the sign of `decimal - tie`. */
function compareExactly(decimal: string, tie: number): bigint {
  const [, whole, fraction, power] = /^(\d*)\.?(\d*)(?:e(.+))?$/i.exec(decimal)!;
  const all = (whole + fraction).replace(/^0+/, "");
  const digits = all.slice(0, DECISIVE_DIGITS) + (/[1-9]/.test(all.slice(DECISIVE_DIGITS)) ? "1" : "0");
  const exponent = BigInt(Number(power ?? 0) - fraction.length + all.length - digits.length);
  const [left, right] = [BigInt(digits) << BigInt(FINEST_TIE), BigInt(tie * 2 ** FINEST_TIE)];
  return exponent < 0n ? left - right * 10n ** -exponent : left * 10n ** exponent - right;
}

/** The number with the fewest digits that rounds to this half. */
export function shortestForHalf(half: number): number {
  if (half === 0) return half;
  const exponent = Math.floor(Math.log10(Math.abs(half)));
  for (let digits = 3; digits <= 5; digits++) {
    const unit = 10 ** (exponent + 1 - digits);
    const short = Math.round(half / unit) * unit;
    if (Math.f16round(short) === half && Math.f16round(Math.fround(short)) === half) return Math.fround(short);
  }
  return half;
}

/** The same for the float nearest `value`. It makes strings, so it is for single values. */
export function shortestForFloat(value: number): number {
  const float = Math.fround(value);
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(float.toPrecision(digits));
    if (Math.fround(short) === float) return short;
  }
  return Number(float.toPrecision(9));
}
