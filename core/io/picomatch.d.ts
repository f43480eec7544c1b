// The part of picomatch that is used. The package ships no types.
declare function picomatch(glob: string, options: { nocase: boolean; dot: boolean }): (path: string) => boolean;
export default picomatch;
