//! The uses of a broker: publishing this line, following others, and watching a customer's.

use super::plan_fields::PlanFields;
use crate::link::{Following, Link, Plan, Publishing, parse_sites};
use crate::mqtt::Broker;
use crate::text::{join, tr};
use crate::time::{rough, secs};
use crate::ui::components::{
    Button, Checkbox, CopyButton, Form, Mistake, Panel, Select, TextField, use_draft,
};
use crate::ui::state::{Address, Brokers, Connection, Problems, Publication, Source, Watching};
use crate::web::page;
use leptos::prelude::*;

const INTERVALS: [u32; 6] = [1, 5, 10, 30, 60, 300];

fn as_sentence(cause: String) -> String {
    tr!("That will not do: {cause}.", cause)
}

#[component]
pub fn PublishScreen() -> impl IntoView {
    let (brokers, connection) = (expect_context::<Brokers>(), expect_context::<Connection>());
    let typed = use_draft("broker", || {
        let known = || Some(brokers.grants.read().brokers.last()?.broker.clone());
        brokers.publishing.get().broker.map(|broker| broker.to_string()).or_else(known).unwrap_or_default()
    });
    let broker = Signal::derive(move || typed.read().parse().map_err(as_sentence));
    view! {
        <Panel title=tr!("Your MQTT broker")>
            <div class="row wide-fields">
                <TextField label=tr!("Address") example="wss://broker.example:8884/mqtt" value=typed />
            </div>
            <p class="hint">
                {tr!(
                    "Meterscope has no server. All of this goes through your own broker, over WebSocket, once you have allowed it."
                )}
            </p>
            <Allowed />
        </Panel>
        <Show when=move || connection.source.get() != Source::Replay>
            <PublishThisLine broker />
        </Show>
        <FollowSites broker />
        <Show when=move || !connection.is_live()>
            <WatchLive broker />
        </Show>
    }
}

#[component]
fn Allowed() -> impl IntoView {
    let (brokers, problems) = (expect_context::<Brokers>(), expect_context::<Problems>());
    let each = move || brokers.grants.read().listed();
    let row = move |(broker, may_publish): (String, bool)| {
        let text = if may_publish {
            tr!("Allowed, also to publish: {broker}", broker)
        } else {
            tr!("Allowed: {broker}", broker)
        };
        let withdraw = move |_| {
            brokers
                .change_grants(|grants| grants.withdraw(&broker))
                .unwrap_or_else(|cause| problems.report(cause))
        };
        view! {
            <div class="row centred">
                <span class="address">{text}</span>
                <Button on:click=withdraw>{tr!("Withdraw")}</Button>
            </div>
        }
    };
    view! { <For each key=Clone::clone children=row /> }
}

#[component]
fn PublishThisLine(broker: Signal<Result<Broker, String>>) -> impl IntoView {
    let (publishing, channel) =
        (expect_context::<Brokers>().publishing, expect_context::<Publication>().channel);
    let present = publishing.get_untracked();
    let site = use_draft("publish site", || join(&present.site, ""));
    let (every, discovery, mistake) = (
        use_draft("publish every", || present.every),
        use_draft("publish discovery", || present.discovery),
        RwSignal::new(None),
    );
    let intervals =
        INTERVALS.into_iter().chain(Some(every.get_untracked()).filter(|own| !INTERVALS.contains(own)));
    let intervals = Vec::from_iter(intervals.map(|seconds| (seconds, rough(secs(seconds.into())))));
    let start = move || {
        let (broker, site) = (Some(broker.get()?), Some(site.read().trim().parse().map_err(as_sentence)?));
        publishing.set(Publishing { broker, site, every: every.get(), discovery: discovery.get() });
        Ok(())
    };
    let state = move || {
        let (broker, site) = (publishing.get().broker?, publishing.get().site?);
        Some(match channel.is_online() {
            true => tr!(
                "Publishing to {broker} as “{site}”. This page's link and the kiosk's go on with that.",
                broker,
                site
            ),
            false => tr!("It starts once the broker is allowed and answers, and a line is connected."),
        })
    };
    view! {
        <Panel title=tr!("Publish this line")>
            <Form on_submit=move || mistake.set(start().err())>
                <TextField label=tr!("Site's name") example="plant-1" value=site />
                <Select label=tr!("Every") options=intervals value=every />
                <Checkbox label=tr!("Announce the meters to Home Assistant") value=discovery />
                <Button primary=true submit=true>
                    {tr!("Publish")}
                </Button>
                <Show when=move || publishing.read().broker.is_some()>
                    <Button on:click=move |_| {
                        publishing.set(Publishing::default())
                    }>{tr!("Stop publishing")}</Button>
                </Show>
            </Form>
            <Mistake cause=mistake />
            <p class="hint address" role="status">
                {state}
            </p>
        </Panel>
    }
}

#[component]
fn FollowSites(broker: Signal<Result<Broker, String>>) -> impl IntoView {
    let (present, sites, as_kiosk) = (
        expect_context::<Address>().link,
        use_draft("follow sites", String::new),
        use_draft("follow as kiosk", || false),
    );
    let address = Memo::new(move |_| {
        let following = Following {
            broker: Some(broker.get()?),
            sites: parse_sites(&sites.read().replace(' ', ",")).map_err(as_sentence)?,
        };
        let Link { display, theme, language, .. } = present.get();
        Ok::<_, String>(page::address_with(
            &Link { following, kiosk: as_kiosk.get(), display, theme, language, ..Link::default() }.query(),
        ))
    });
    let link = move || address.get().unwrap_or_default();
    view! {
        <Panel title=tr!("Follow sites")>
            <div class="row">
                <TextField label=tr!("Sites, or none for all") example="plant-1, plant-2" value=sites />
                <Checkbox label=tr!("As a kiosk") value=as_kiosk />
            </div>
            <Mistake cause=move || address.get().err().filter(|_| broker.read().is_ok()) />
            <Show when=move || address.read().is_ok()>
                <p class="inset code address">{link}</p>
                <div class="row centred">
                    <a href=link target="_blank">
                        {tr!("Open in a new tab")}
                    </a>
                    <CopyButton label=tr!("Copy link") text=link />
                </div>
            </Show>
            <p class="hint">
                {tr!(
                    "With a broker's address above, this makes a link that shows what those sites publish. It needs no adapter, and works on a phone."
                )}
            </p>
        </Panel>
    }
}

#[component]
fn WatchLive(broker: Signal<Result<Broker, String>>) -> impl IntoView {
    let (watching, plan, mistake) =
        (expect_context::<Watching>(), use_draft("desk's plan", Plan::default), RwSignal::new(None));
    let invite = move |_| {
        mistake.set(broker.get().and_then(|broker| watching.invite(broker)).err());
        if mistake.read().is_none() {
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    };
    view! {
        <Panel title=tr!("Watch a customer's line live")>
            <p class="hint">
                {tr!(
                    "Fill in what you know, and send the link. The customer connects and agrees, and you see what they see."
                )}
            </p>
            <PlanFields purpose="desk" plan />
            <div class="row">
                <Button primary=true on:click=invite>
                    {tr!("Make a link")}
                </Button>
            </div>
            <Mistake cause=mistake />
        </Panel>
    }
}
