//! A page with no line, which shows the sites that publish to a broker.

mod kiosk;
mod site;

use crate::link::{Link, View};
use crate::present::fleet::Shown;
use crate::text::{Keyword, join, tr};
use crate::ui::broker::{ChangeUser, Consent, Trouble};
use crate::ui::components::{Brand, Chip, Empty, Gradually, Tone};
use crate::ui::frame::{PreferenceFields, ProblemNotices};
use crate::ui::state::{FleetTally, Followed};
use crate::web::page;
pub use kiosk::FollowKiosk;
use leptos::prelude::*;
use site::SiteSection;

fn settings_address() -> String {
    page::address_with(&Link { route: View::Publish.into(), ..Link::default() }.query())
}

#[component]
pub fn FollowPage() -> impl IntoView {
    let Followed { order, tally, channel, .. } = expect_context();
    let tone = move || match tally.get() {
        FleetTally { need_attention: 1.., .. } => Tone::Fault,
        FleetTally { silent_sites: 1.., .. } => Tone::Warning,
        _ => Tone::Plain,
    };
    let headline = move || {
        let FleetTally { meters, need_attention, silent_sites } = tally.get();
        let parts = [
            Some(tr!("Sites: {sites}, meters: {meters}", sites = order.read().len(), meters)),
            (need_attention > 0).then(|| tr!("Need attention: {count}", count = need_attention)),
            (silent_sites > 0).then(|| tr!("Silent sites: {count}", count = silent_sites)),
        ];
        // A count stays with its word.
        join(parts.into_iter().flatten(), " · ").replace(": ", ":\u{a0}")
    };
    view! {
        <div class="workspace following">
            <header class="bar">
                <Brand />
                <div class="status">
                    <Show when=move || channel.is_online()>
                        <Chip tone=Tone::Good>{tr!("Following")}</Chip>
                    </Show>
                </div>
                <a href=settings_address()>{tr!("Brokers")}</a>
            </header>
            <main>
                <h1 data-tone=move || tone().keyword() tabindex="-1">
                    {move || if order.read().is_empty() { tr!("Follow sites") } else { headline() }}
                </h1>
                <Notices />
                <For each=move || order.get() key=Clone::clone let:name>
                    <Gradually>
                        <SiteSection name=name.clone() />
                    </Gradually>
                </For>
            </main>
            <footer>
                <PreferenceFields />
            </footer>
        </div>
    }
}

#[component]
fn Notices() -> impl IntoView {
    let Followed { channel, order, .. } = expect_context();
    let what =
        tr!("This page will show what sites publish there. It sends nothing but your user and password.");
    view! {
        <ProblemNotices />
        <Consent
            channel
            what
            on_decline=Callback::new(|()| _ = window().location().assign(&settings_address()))
        />
        <Trouble channel />
        <Show when=move || channel.is_online() && order.read().is_empty()>
            <Empty
                title=tr!("No site has published yet")
                advice=tr!("If one has, the broker's access rules may not let this user read it.")
            >
                <ChangeUser channel />
            </Empty>
        </Show>
    }
}

/// One reading, with the page attributes of docs/links.md.
#[component]
fn Figure(of: Shown) -> impl IntoView {
    let Shown { key, exact, unit, quality, digits, suffix } = of;
    view! {
        <data data-key=key value=exact data-unit=unit data-quality=quality.keyword()>
            {digits}
            <small>{suffix}</small>
        </data>
    }
}
