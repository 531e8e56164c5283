//! Putting nodes together, and drawing them again when what they read changes.

use super::node::{gather, views};
use super::*;
use leptos::prelude::*;
use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// A part of the page that is drawn again when what it reads changes.
pub fn dynamic(draw: impl Fn() -> Node + Send + Sync + 'static) -> Node {
    // Boxed, so that the drawing code exists once and not once for each closure.
    fn boxed(draw: Box<dyn Fn() -> Node + Send + Sync>) -> Node {
        (move || draw().into_render()).node()
    }
    boxed(Box::new(draw))
}

/// Drawn again only when `key` changes, so that typing and focus survive everything else.
pub fn keyed<K: Clone + PartialEq + Send + Sync + 'static>(
    key: impl Fn() -> K + Send + Sync + 'static,
    draw: impl Fn(K) -> Node + Send + Sync + 'static,
) -> Node {
    fn erased(key: Box<dyn Fn() -> Arc<dyn Key> + Send + Sync>, draw: DrawKey) -> Node {
        let key = Memo::new_with_compare(
            move |_| key(),
            |old, new| old.zip(new).is_none_or(|(old, new)| !old.equals(new.as_ref())),
        );
        dynamic(move || {
            let key = key.get();
            untrack(|| fresh(draw(key.as_ref())))
        })
    }
    erased(
        Box::new(move || Arc::new(key())),
        Box::new(move |key| key.downcast_ref().cloned().map_or_else(nothing, &draw)),
    )
}

type DrawKey = Box<dyn Fn(&dyn Any) -> Node + Send + Sync>;

/// Lets one memo type serve every kind of key.
trait Key: Any + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<K: PartialEq + Send + Sync + 'static> Key for K {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

/// A list of one makes leptos build new elements instead of patching the old ones.
fn fresh(view: Node) -> Node {
    let view = std::sync::Mutex::new(Some(view));
    leptos::tachys::view::keyed::keyed(
        [next_id()],
        |id| *id,
        move |_, _| (|_| {}, view.lock().ok().and_then(|mut view| view.take()).map(Node::into_render)),
    )
    .node()
}

pub fn when(
    shown: impl Fn() -> bool + Send + Sync + 'static,
    draw: impl Fn() -> Node + Send + Sync + 'static,
) -> Node {
    keyed(shown, move |shown| if shown { draw() } else { nothing() })
}

pub fn live_text(text: impl Fn() -> String + Send + Sync + 'static) -> Node {
    fn boxed(text: Box<dyn Fn() -> String + Send + Sync>) -> Node {
        Memo::new(move |_| text()).node()
    }
    boxed(Box::new(text))
}

pub fn nothing() -> Node {
    ().node()
}

pub fn text(text: impl Into<String>) -> Node {
    text.into().node()
}

pub fn all(children: impl IntoIterator<Item = Node>) -> Node {
    views(gather(&mut children.into_iter())).node()
}

/// A plain element.
pub fn tag(name: &'static str, class: &'static str, children: impl IntoIterator<Item = Node>) -> Node {
    fn build(name: &'static str, class: &'static str, children: Vec<Node>) -> Node {
        leptos::html::custom(name)
            .class(Some(class).filter(|class| !class.is_empty()))
            .child(views(children))
            .node()
    }
    build(name, class, gather(&mut children.into_iter()))
}

/// A plain element that holds text.
pub fn say(name: &'static str, class: &'static str, words: impl Into<String>) -> Node {
    tag(name, class, [text(words)])
}

pub(super) fn next_id() -> u32 {
    static LAST: AtomicU32 = AtomicU32::new(0);
    LAST.fetch_add(1, Ordering::Relaxed)
}
