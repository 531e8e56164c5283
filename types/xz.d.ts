// Written by scripts/pack-wasm.mjs.
export { XzReadableStream } from 'xz-decompress';
