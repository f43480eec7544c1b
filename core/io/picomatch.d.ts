// The part of picomatch that is used. The package ships no types.
declare const picomatch: { makeRe(glob: string, options: { dot: boolean }): RegExp };
export default picomatch;
