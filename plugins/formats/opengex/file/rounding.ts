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
