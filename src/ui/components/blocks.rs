//! Containers.

use crate::web::page;
use leptos::prelude::*;

#[component]
pub fn Panel(title: String, children: Children) -> impl IntoView {
    view! {
        <section class="panel">
            <h2>{title}</h2>
            {children()}
        </section>
    }
}

/// Says why there is nothing to see, and what to do next.
#[component]
pub fn Empty(title: String, advice: String, #[prop(optional)] children: Option<Children>) -> impl IntoView {
    view! {
        <div class="empty">
            <strong>{title}</strong>
            <p>{advice}</p>
            {children.map(|children| children())}
        </div>
    }
}

#[component]
pub fn Disclosure(summary: String, children: Children) -> impl IntoView {
    view! {
        <details>
            <summary>{summary}</summary>
            {children()}
        </details>
    }
}

#[component]
pub fn Brand() -> impl IntoView {
    view! {
        <span class="brand">
            <img src=page::asset_url("icon.svg") alt="" />
            <span>"Meterscope"</span>
        </span>
    }
}

/// Its content is made only while it is open.
#[component]
pub fn LazyDisclosure(summary: String, children: ChildrenFn) -> impl IntoView {
    let (is_open, set_open) = signal(false);
    view! {
        <details class="unprinted" on:toggle:target=move |event| _ = set_open.try_set(event.target().open())>
            <summary>{summary}</summary>
            {move || is_open.get().then(|| children())}
        </details>
    }
}

/// Each value beside its label.
#[component]
pub fn Facts(#[prop(into)] facts: Signal<Vec<(String, String)>>) -> impl IntoView {
    let facts = Memo::new(move |_| facts.get());
    let fact = |(label, value): (String, String)| {
        view! {
            <dt>{label}</dt>
            <dd>{value}</dd>
        }
    };
    view! { <dl class="facts">{move || facts.get().into_iter().map(fact).collect_view()}</dl> }
}
