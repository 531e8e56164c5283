// The loader that wasm-bindgen writes beside the files of static/.
export default function init(): Promise<unknown>;
