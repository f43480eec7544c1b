// A command is data. `main.ts` binds the table to commander and `cliffy/` binds it to Cliffy; neither holds any logic.

/** A `--name` option. */
export interface Flag {
  /** In kebab-case, without the dashes. `run` finds its value under the camelCase form. */
  name: string;
  /** A one-letter form. */
  short?: string;
  /** What help calls its value. Without one the flag is a switch. */
  value?: string;
  /** Whether it may be given several times, making a list. */
  repeats?: boolean;
  /** One line for help. */
  description: string;
}

/** A positional argument. */
export interface Argument {
  /** What help calls it. */
  name: string;
  /** Whether it may be left out. */
  optional?: boolean;
  /** Whether it takes all the remaining words. */
  many?: boolean;
}

/** A subcommand of the program. */
export interface Command<Flags = never> {
  /** The word that picks it. */
  name: string;
  /** One line for help. */
  description: string;
  /** Its positional arguments. */
  args: readonly Argument[];
  /** Its options. */
  flags: readonly Flag[];
  /** What each example does, and its words after the program's name. */
  examples: readonly (readonly [purpose: string, words: string])[];
  /** Does the work and returns the exit code. */
  run(args: string[], flags: Flags): Promise<number>;
}
