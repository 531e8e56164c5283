//! A piece of the page, one pointer wide.
//!
//! leptos's own `AnyView` is some 50 bytes, which the screens would copy about in thousands of places.

use leptos::prelude::*;

pub struct Node(Box<AnyView>);

impl IntoRender for Node {
    type Output = AnyView;

    #[inline(never)]
    fn into_render(self) -> AnyView {
        *self.0
    }
}

pub trait IntoNode {
    fn node(self) -> Node;
}

impl<T: IntoAny> IntoNode for T {
    #[inline(never)]
    fn node(self) -> Node {
        Node(Box::new(self.into_any()))
    }
}

#[inline(never)]
pub fn views(nodes: Vec<Node>) -> Vec<AnyView> {
    nodes.into_iter().map(Node::into_render).collect()
}

/// Through a trait object, so that there is one loop for all iterators.
#[inline(never)]
pub fn gather(nodes: &mut dyn Iterator<Item = Node>) -> Vec<Node> {
    let mut all = Vec::new();
    for node in nodes {
        all.push(node);
    }
    all
}
