//! Tells a tab that others have the adapters that it could use.
//!
//! A browser gives nothing by which two tabs could name the same port. So there is one lock for each port of a make,
//! and a tab takes any that is free. Which port is in use is left to the operating system, which opens each only once.

use super::{AdapterId, navigator_property, property, settled, text_property};
use futures::channel::oneshot;
use futures::future::{Either, select};
use js_sys::{Array, Object, Promise, Reflect};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, future_to_promise};

#[wasm_bindgen]
extern "C" {
    type Locks;
    #[wasm_bindgen(method)]
    fn request(this: &Locks, name: &str, options: &JsValue, granted: &JsValue) -> Promise;
    #[wasm_bindgen(method)]
    fn query(this: &Locks) -> Promise;
}

/// It is held until it is dropped, or the worker ends.
pub struct TabLock {
    _release: oneshot::Sender<()>,
}

fn locks() -> Option<Locks> {
    navigator_property("locks").map(JsCast::unchecked_into)
}

fn prefix(make: AdapterId) -> String {
    format!("meterscope-adapter-{}-{}-", make.vendor.unwrap_or(0), make.product.unwrap_or(0))
}

impl TabLock {
    /// `None` if other tabs hold as many as there are `ports` of this make.
    pub async fn take(make: AdapterId, ports: usize) -> Option<Self> {
        for number in 0..ports {
            if let Some(lock) = Self::take_named(&format!("{}{number}", prefix(make))).await {
                return Some(lock);
            }
        }
        None
    }

    /// By all tabs together.
    pub async fn held(make: AdapterId) -> usize {
        let Some(locks) = locks() else { return 0 };
        let held = settled(locks.query()).await.ok().and_then(|state| property(&state, "held"));
        let all = held.map(|held| Array::from(&held).to_vec()).unwrap_or_default();
        all.iter().filter(|lock| text_property(lock, "name").starts_with(&prefix(make))).count()
    }

    async fn take_named(name: &str) -> Option<Self> {
        let ((release, released), (answer, answered)) = (oneshot::channel(), oneshot::channel());
        let lock = Self { _release: release };
        let Some(locks) = locks() else { return Some(lock) };
        let granted = Closure::once_into_js(move |lock: JsValue| {
            let _ = answer.send(!lock.is_null());
            future_to_promise(async move {
                let _ = released.await;
                Ok(JsValue::UNDEFINED)
            })
        });
        let options = Object::new();
        let _ = Reflect::set(&options, &"ifAvailable".into(), &true.into());
        let is_ours = match select(answered, JsFuture::from(locks.request(name, &options, &granted))).await {
            Either::Left((is_granted, _)) => is_granted.unwrap_or(true),
            // Where locks are forbidden, the port's own exclusivity has to do.
            Either::Right((outcome, _)) => outcome.is_err(),
        };
        is_ours.then_some(lock)
    }
}
