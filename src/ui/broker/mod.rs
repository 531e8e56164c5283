//! What is said about a broker, wherever the user is: the question before connecting, trouble, and what is being shared.

mod consent;
mod live;
mod trouble;

use crate::text::{number, tr};
use crate::ui::components::{Notice, Tone};
use crate::ui::state::{Brokers, Publication};
use crate::web::clock::local;
pub use consent::{ChangeUser, Consent};
use leptos::prelude::*;
pub use live::LiveBar;
pub use trouble::Trouble;

/// For a page that can have a line.
#[component]
pub fn BrokerNotices() -> impl IntoView {
    view! {
        <PublishingNotices />
        <live::SharingNotices />
        <live::WatchingNotices />
    }
}

#[component]
fn PublishingNotices() -> impl IntoView {
    let (Publication { channel, backlog, .. }, publishing) =
        (expect_context(), expect_context::<Brokers>().publishing);
    let what = move || {
        let publishing = publishing.read();
        let site = crate::text::join(&publishing.site, "");
        tr!(
            "Each meter's name, model, serial number, readings and findings will be sent there as site “{site}”, every {seconds} s. Whoever may read that broker sees them.",
            site,
            seconds = publishing.every
        )
    };
    let waiting =
        move || tr!("Reading goes on. Messages that wait: {count}.", count = number(backlog.get().0));
    let dropped = move || {
        let dropped = backlog.get().1?;
        let [from, to] = [dropped.from, dropped.to].map(|time| local(time).date_and_clock());
        Some(tr!(
            "The backlog was full, so readings from {from} to {to} were dropped. Messages: {count}.",
            from,
            to,
            count = number(dropped.count)
        ))
    };
    view! {
        <Consent channel what on_decline=Callback::new(move |()| publishing.write().broker = None) />
        <Trouble channel meanwhile=waiting />
        <Show when=move || backlog.get().1.is_some()>
            <Notice tone=Tone::Warning text=move || dropped().unwrap_or_default() />
        </Show>
    }
}
