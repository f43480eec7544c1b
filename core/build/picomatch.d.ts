// The part of picomatch that is used. The package ships no types.
declare const picomatch: {
  (glob: string, options: { nocase: boolean }): (path: string) => boolean;
  scan(glob: string, options: { unescape: boolean }): { base: string; glob: string };
};
export default picomatch;
