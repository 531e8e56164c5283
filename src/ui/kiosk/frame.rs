//! What every kiosk is made of, whether its meters are on its own line or followed through a broker.

use crate::link::Panel;
use crate::present::kiosk::Layout;
use crate::text::tr;
use crate::ui::components::Chip;
use crate::ui::state::{Connection, Kiosk};
use crate::web::clock;
use leptos::prelude::*;
use leptos_use_interval::use_interval;
use leptos_use_window_size::{UseWindowSizeReturn, use_window_size};

const PAGE_MS: u64 = 12_000;

/// Tiles in pages that turn by themselves.
#[derive(Clone, Copy)]
pub struct Pages {
    pub layout: Memo<Layout>,
    pub turns: Signal<usize>,
}

impl Pages {
    pub fn current(self) -> usize {
        self.turns.get() % self.layout.get().pages
    }
}

pub fn use_pages(tiles: impl Fn() -> usize + Send + Sync + 'static) -> Pages {
    let (UseWindowSizeReturn { width, height }, turns) = (use_window_size(), use_interval(PAGE_MS).counter);
    Pages {
        layout: Memo::new(move |_| Layout::new(tiles(), width.get(), height.get())),
        turns: Signal::derive(move || turns.get() as usize),
    }
}

#[component]
pub fn KioskFrame(pages: Pages, #[prop(into)] notices: ViewFnOnce, children: Children) -> impl IntoView {
    let (connection, display) = (expect_context::<Connection>(), expect_context::<Kiosk>().display);
    let title =
        move || Some(display.get().title).filter(|title| !title.is_empty()).unwrap_or("Meterscope".into());
    let page_number = move || {
        let count = pages.layout.get().pages;
        (count > 1).then(|| format!("{} / {count}", pages.current() + 1))
    };
    let seconds = use_interval(1000).counter;
    view! {
        <main class="kiosk">
            <header>
                <h1>{title}</h1>
                <Show when=move || connection.is_demo()>
                    <Chip>{tr!("Demo")}</Chip>
                </Show>
                <span>{page_number}</span>
                <time>{move || seconds.with(|_| clock::wall_clock().hour_and_minute())}</time>
            </header>
            <div class="notices">{notices.run()}</div>
            <div class="meters" style:grid-template=move || pages.layout.get().grid_template()>
                {children()}
            </div>
        </main>
    }
}

/// One entry of a tile's description list.
#[component]
pub fn Labelled(panel: Panel, children: Children) -> impl IntoView {
    view! {
        <div>
            <dt>{panel.label()}</dt>
            <dd>{children()}</dd>
        </div>
    }
}
