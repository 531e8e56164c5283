mod codec;
mod framer;
mod pasted_hex;
