// Decimal numbers in text, for every text format.
//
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

const LARGEST_EXACT_POWER = 22;
const PLUS = 43, MINUS = 45, POINT = 46, ZERO = 48, NINE = 57, E = 101, LOWER_CASE = 32;
const decoder = new TextDecoder();

/** A place in UTF-8 text. */
export interface Cursor {
  readonly bytes: Uint8Array;
  at: number;
}

const isDigit = (byte: number): boolean => byte >= ZERO && byte <= NINE;

/**
 * Takes an unsigned decimal, correctly rounded to `type`, or gives NaN and stays where none starts. An "e" without
 * digits is left. `separator` is a byte that may stand between two digits.
 */
export function scanDecimal(cursor: Cursor, type: "half" | "float" | "double", separator: number = -1): number {
  const { bytes, at: start } = cursor;
  let at = start, mantissa = 0, digits = 0, wholeDigits = -1;
  for (let byte = bytes[at];; byte = bytes[++at]) {
    if (isDigit(byte)) {
      mantissa = mantissa * 10 + (byte - ZERO);
      digits++;
      if (bytes[at + 1] === separator && isDigit(bytes[at + 2])) at++;
    } else if (byte === POINT && wholeDigits < 0) wholeDigits = digits;
    else break;
  }
  if (digits === 0) return NaN;
  let exponent = wholeDigits < 0 ? 0 : wholeDigits - digits;
  if ((bytes[at] | LOWER_CASE) === E) {
    const sign = bytes[at + 1];
    let power = 0;
    for (let next = at + (sign === MINUS || sign === PLUS ? 2 : 1); isDigit(bytes[next]); at = ++next) {
      power = power * 10 + (bytes[next] - ZERO);
      if (bytes[next + 1] === separator && isDigit(bytes[next + 2])) next++;
    }
    exponent += sign === MINUS ? -power : power;
  }
  cursor.at = at;
  const isQuick = type === "double"
    ? mantissa <= Number.MAX_SAFE_INTEGER && Math.abs(exponent) <= LARGEST_EXACT_POWER
    : digits <= MOST_DIGITS && Math.abs(exponent) <= LARGEST_POWER;
  const power = POWERS_OF_TEN[LARGEST_POWER + (isQuick ? Math.abs(exponent) : 0)];
  const estimate = !isQuick ? Number(spell(bytes, start, at)) : exponent < 0 ? mantissa / power : mantissa * power;
  return type === "double" ? estimate : roundNarrow(type, estimate, bytes, start, at);
}

function spell(bytes: Uint8Array, start: number, end: number): string {
  return decoder.decode(bytes.subarray(start, end)).replace(/[^-+.\de]/gi, "");
}

/** The nearest half or float to an unsigned decimal, given an estimate of it and where its text is. */
function roundNarrow(type: "half" | "float", estimate: number, bytes: Uint8Array, start: number, end: number): number {
  const { round, overflow } = NARROW[type];
  const below = round(estimate * NUDGE_DOWN);
  const above = round(estimate * NUDGE_UP);
  if (below === above) return below;
  const tie = (below + Math.min(above, overflow)) / 2;
  const excess = compareExactly(spell(bytes, start, end), tie);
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
