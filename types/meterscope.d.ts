// The loader that wasm-bindgen writes beside the files of static/.
export default function init(source?: { module_or_path: Response | WebAssembly.Module }): Promise<unknown>;
