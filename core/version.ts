/** The package's version. A test keeps it equal to the one in `deno.json`. */
export const VERSION: string = "0.2.0";
