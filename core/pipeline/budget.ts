import { quote } from "../diagnostics.ts";
import { MeshkilnError } from "../errors.ts";
import type { Budget, Figures } from "../plugin/profile.ts";
import { didYouMean } from "../suggest.ts";
import { figuresOf, type Measured, type Share, sharesOf } from "./figures.ts";

/** What an overrun is known by when its cure is chosen. */
interface Overrun {
  cap: number;
  /** The cap over the figure. */
  ratio: number;
  figures: Figures;
  largest?: Share;
}

const SHARES_NAMED = 3;

const simplify = ({ ratio }: Overrun): string => `simplify:ratio=${Math.floor(ratio * 1000) / 1000}`;

/** Memory goes with the square of a side. */
const smallerTextures = ({ ratio, figures }: Overrun): string =>
  `textures:maxSize=${2 ** Math.max(0, Math.floor(Math.log2(figures.textureSize * Math.sqrt(ratio))))}`;

const CURES: Record<keyof Figures, (overrun: Overrun) => string> = {
  triangles: simplify,
  drawCalls: () => "join",
  joints: ({ cap }) => `bake-animation:maxJoints=${Math.max(1, Math.floor(cap))}`,
  textureSize: ({ cap }) => `textures:maxSize=${Math.max(1, Math.floor(cap))}`,
  textureMemory: smallerTextures,
  fileSize: (overrun) => overrun.largest?.kind === "image" ? smallerTextures(overrun) : "optimize",
};

/** One budget from several, of which a later one wins for each figure. Throws on a cap that is none. */
export function combineBudgets(budgets: readonly (Budget | undefined)[]): Budget {
  const caps = budgets.flatMap((budget) => Object.entries(budget ?? {})).filter(([, cap]) => cap !== undefined);
  for (const [name, cap] of caps) {
    if (!Object.hasOwn(CURES, name)) {
      throw new MeshkilnError("bad-option", `there is no budget "${name}"${didYouMean(name, Object.keys(CURES))}`);
    }
    if (typeof cap !== "number" || !(cap >= 0)) {
      throw new MeshkilnError("bad-option", `the budget "${name}" must be a number of 0 or more, but got ${cap}`);
    }
  }
  return Object.fromEntries(caps);
}

/** An asset's figures. Throws `over-budget`, naming every one that is over, if any is. */
export function enforceBudget(asset: Measured, budget: Budget, file?: string): Figures {
  const figures = figuresOf(asset);
  const number = (amount: number): string => amount.toLocaleString("en");
  const overruns = (Object.keys(CURES) as (keyof Figures)[]).flatMap((figure) => {
    const [amount, cap = Infinity] = [figures[figure], budget[figure]];
    if (amount <= cap) return [];
    const shares = sharesOf(asset, figure).slice(0, SHARES_NAMED);
    const named = shares.map(({ kind, name, amount }) => `${kind} ${quote(name)} (${number(amount)})`).join(", ");
    const cure = CURES[figure]({ cap, ratio: cap / amount, figures, largest: shares[0] });
    return `${figure} is ${number(amount)}, over the budget of ${number(cap)}${named && `, most of all in ${named}`}` +
      `; the pass ${cure} would help`;
  });
  if (overruns.length) throw new MeshkilnError("over-budget", overruns.join("; and "), { file });
  return figures;
}
