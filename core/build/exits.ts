import { MeshkilnError } from "../errors.ts";

interface Exiter {
  exit(code?: number): never;
}

/** Who fails for an exit that is called now. With nobody to blame, the program does exit. */
type Blame = () => ((error: Error) => void) | undefined;

const diversions = new Map<Exiter, { exit: Exiter["exit"]; blames: Set<Blame> }>();

/** Turns `owner.exit` into a failure, until the returned function is called. */
export function divertExit(owner: Exiter, blame: Blame): () => void {
  const { exit, blames } = diversions.get(owner) ?? { exit: owner.exit, blames: new Set<Blame>() };
  diversions.set(owner, { exit, blames: blames.add(blame) });
  owner.exit = (code) => {
    const fail = [...blames].map((blame) => blame()).find(Boolean);
    if (!fail) return exit.call(owner, code);
    const error = new Error(`it called ${owner === Deno ? "Deno" : "process"}.exit`);
    // The throw goes first, as it names the plugin. This is for one that catches it.
    setTimeout(() => fail(new MeshkilnError("plugin-failed", error.message, { cause: error })));
    throw error;
  };
  return () => {
    blames.delete(blame);
    if (blames.size > 0) return;
    owner.exit = exit;
    diversions.delete(owner);
  };
}
