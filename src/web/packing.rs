//! Support files in and out of gzip, through static/packing.js.

use super::settled;
use crate::record::{FileError, Header, MAX_UNPACKED, Reader, Recording};
use js_sys::{Array, Promise, Uint8Array};
use std::cell::RefCell;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::Blob;

#[wasm_bindgen(raw_module = "./packing.js")]
extern "C" {
    #[wasm_bindgen(js_name = pack)]
    fn pack_parts(parts: &Array) -> Promise;
    #[wasm_bindgen(js_name = unpack)]
    fn unpack_file(file: &Blob, take: &JsValue) -> Promise;
}

/// Text that is kept outside the module's memory, which would never shrink again.
#[derive(Default)]
pub struct Parts(Array);

impl Parts {
    pub fn push(&self, text: &str) {
        self.0.push(&text.into());
    }

    pub async fn packed_after(&self, first: &str) -> Result<Blob, String> {
        settled(pack_parts(&Array::of1(&first.into()).concat(&self.0))).await.map(JsCast::unchecked_into)
    }
}

async fn unpack(
    file: &Blob,
    mut take: impl FnMut(Uint8Array) -> Result<(), FileError> + 'static,
) -> Result<(), FileError> {
    let outcome = Rc::new(RefCell::new(Ok(())));
    let shared = outcome.clone();
    let take = Closure::<dyn FnMut(Uint8Array) -> bool>::new(move |bytes| {
        *shared.borrow_mut() = take(bytes);
        shared.borrow().is_ok()
    });
    let is_sound =
        settled(unpack_file(file, &take.into_js_value())).await.is_ok_and(|sound| sound.is_truthy());
    outcome.replace(Ok(())).and(if is_sound { Ok(()) } else { Err(FileError::DamagedPacking) })
}

/// The flag says that the file was cut off.
pub async fn read_support_file(file: &Blob) -> Result<(Header, Recording, bool), FileError> {
    // Only counting is ten times as fast as reading, so a file past the limit is refused in a moment.
    let mut size = 0;
    let count = move |bytes: Uint8Array| {
        size += bytes.length() as usize;
        if size > MAX_UNPACKED { Err(FileError::TooLarge) } else { Ok(()) }
    };
    unpack(file, count).await?;
    let reader = Rc::new(RefCell::new(Reader::default()));
    let shared = reader.clone();
    let read = unpack(file, move |bytes| shared.borrow_mut().push(&bytes.to_vec())).await;
    let reader = reader.take();
    read.and_then(|()| reader.finish())
}
