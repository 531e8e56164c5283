//! Every frame in words, live or pasted. Only the rows in sight exist on the page.

use crate::analysis::Row;
use crate::hex_text;
use crate::record::{Filter, Show, Traffic, decode_pasted};
use crate::text::{amount, join, number, tr};
use crate::time::SECOND;
use crate::ui::controls::*;
use crate::ui::meter_options::model_options;
use crate::ui::state::{Source, app, local};
use leptos::prelude::*;
use meterscope_modbus::{Timestamp, UnitId};
use std::sync::Arc;

/// As `.frames button` in the style sheet.
const ROW_HEIGHT: usize = 30;
const ROWS_DRAWN: usize = 32;
const MOST_COPIED: usize = 5000;

pub fn traffic() -> Node {
    let connected = app().source.get_untracked() != Source::None;
    all([if connected { panel(tr!("Frames"), [frames(None)]) } else { nothing() }, pasted()])
}

fn pasted() -> Node {
    let (typed, choice) = (RwSignal::new(String::new()), RwSignal::new(None));
    let example = "03 03 00 11 00 02 95 EC\n03 03 04 00 00 01 E0 D9 EB".into();
    let decoded = keyed(
        move || (typed.get(), choice.get()),
        |(typed, choice)| match decode_pasted(&typed, &app().catalog.get(), choice.as_ref()) {
            Ok(traffic) if traffic.end() == 0 => hint(tr!(
                "Paste a request and its reply, or a whole log. Spaces, commas, 0x and a trailing h are all understood."
            )),
            Ok(traffic) => frames(Some(Arc::new(traffic))),
            Err(cause) => problem(cause.to_string()),
        },
    );
    let bytes =
        input_with(tr!("Hex bytes"), Input::Lines, example, typed.into(), move |text| typed.set(text));
    panel(
        tr!("Decode pasted hex"),
        [row([bytes, pick(tr!("Decode as"), model_options(tr!("Any device")), choice)]), decoded],
    )
}

/// The pasted frames, or else the line's.
#[derive(Clone, Copy)]
struct Frames(StoredValue<Option<Arc<Traffic>>>);

impl Frames {
    fn is_pasted(self) -> bool {
        self.0.read_value().is_some()
    }

    fn with<T>(self, look: impl FnOnce(&Traffic) -> T) -> T {
        match self.0.get_value() {
            Some(pasted) => look(&pasted),
            None => app().peek(|data| look(&data.traffic)),
        }
    }

    fn row(self, number: u64) -> Option<Row> {
        self.with(|traffic| traffic.get(number).cloned())
    }

    /// Time, direction, latency and meaning.
    fn columns(self, number: u64, row: &Row) -> [String; 4] {
        let latency = row.delay.map(|delay| amount(delay.as_millis(), "ms")).unwrap_or_default();
        match self.is_pasted() {
            true => [
                (number + 1).to_string(),
                if row.frame.kind.is_request() { tr!("Request") } else { tr!("Reply") },
                latency,
                row.meaning(),
            ],
            false => [local(row.frame.at).clock_ms(), row.direction(), latency, row.meaning()],
        }
    }
}

fn frames(pasted: Option<Arc<Traffic>>) -> Node {
    let frames = Frames(StoredValue::new(pasted));
    let (paused, selected) = (RwSignal::new(false), RwSignal::new(frames.is_pasted().then_some(0)));
    let (unit, show, bytes) =
        (RwSignal::new(String::new()), RwSignal::new(Show::Everything), RwSignal::new(String::new()));
    let filter = Memo::new(move |_| {
        let unit = match unit.read().trim() {
            "" => None,
            typed => Some(typed.parse().map(UnitId).map_err(|_| tr!("A unit is a number from 0 to 255."))?),
        };
        Ok::<_, String>(Filter {
            unit,
            show: show.get(),
            bytes: hex_text::parse_bytes(&bytes.read()).map_err(|cause| cause.to_string())?,
        })
    });
    // A replay that jumps numbers its frames afresh.
    let moment = Memo::new(move |before: Option<&(Timestamp, u32)>| {
        let now = app().live(|data| {
            data.player.as_ref().filter(|_| !frames.is_pasted()).map_or(Timestamp::EPOCH, |player| player.now)
        });
        let (then, jumps) = before.copied().unwrap_or((now, 0));
        (now, jumps + u32::from(!(then..then + SECOND).contains(&now)))
    });
    let jumps = Memo::new(move |_| moment.get().1);
    Effect::new(move || {
        if jumps.get() > 0 {
            selected.set(None);
            paused.set(false);
        }
    });
    let end = Memo::new(move |before: Option<&u64>| {
        app().tick.track();
        before.copied().filter(|_| paused.get()).unwrap_or_else(|| frames.with(Traffic::end))
    });
    // Live frames come newest first; pasted ones keep their order.
    let numbers = Memo::new(move |_| {
        let mut numbers =
            frames.with(|traffic| traffic.matching(&filter.get().unwrap_or_default(), end.get()));
        if !frames.is_pasted() {
            numbers.reverse();
        }
        numbers
    });
    let copied = move || {
        let mut latest: Vec<_> = numbers.read().iter().take(MOST_COPIED).copied().collect();
        latest.sort_unstable();
        let line = |number| {
            frames.row(number).map(|row| {
                format!("{}\t{}", frames.columns(number, &row).join("\t"), hex_text::bytes(&row.frame.bytes))
            })
        };
        join(latest.into_iter().filter_map(line), "\n")
    };
    let kinds = [
        (Show::Everything, tr!("Everything")),
        (Show::Problems, tr!("Problems")),
        (Show::Writes, tr!("Writes")),
    ];
    let controls = [
        input(tr!("Unit"), Input::Number, unit),
        pick(tr!("Show"), kinds, show),
        input(tr!("With bytes"), Input::Text, bytes),
        if frames.is_pasted() { nothing() } else { toggle_button(tr!("Pause"), tr!("Resume"), paused) },
        copy_button(tr!("Copy"), "", copied),
    ];
    let count = live_text(move || match numbers.read().len() {
        0 => tr!("No frame matches yet."),
        count => tr!("Frames: {count}. Select one to see its bytes.", count = number(count)),
    });
    all([
        if frames.with(Traffic::end) < 10 && frames.is_pasted() { nothing() } else { row(controls) },
        dynamic(move || filter.get().err().map_or_else(nothing, problem)),
        keyed(move || jumps.get(), move |_| list(frames, numbers, selected, paused)),
        tag("p", "hint", [count]),
        keyed(
            move || selected.get(),
            move |number| number.and_then(|number| frames.row(number)).map_or_else(nothing, fields),
        ),
    ])
}

fn list(
    frames: Frames,
    numbers: Memo<Vec<u64>>,
    selected: RwSignal<Option<u64>>,
    paused: RwSignal<bool>,
) -> Node {
    let first = RwSignal::new(0);
    let top = Memo::new(move |_| first.get().min(numbers.read().len().saturating_sub(ROWS_DRAWN)));
    let on_scroll = move |event| {
        let scrolled = event_target::<web_sys::Element>(&event).scroll_top() as usize / ROW_HEIGHT;
        first.set(scrolled.saturating_sub(4));
        // Rows that move cannot be read.
        if scrolled > 0 && !paused.get() {
            paused.set(true);
        }
    };
    let in_sight =
        move || numbers.read().iter().skip(top.get()).take(ROWS_DRAWN).copied().collect::<Vec<_>>();
    let line = move |number: u64| {
        let row = frames.row(number)?;
        let select = move |_| {
            selected.set(Some(number));
            paused.set(true);
        };
        let columns = frames.columns(number, &row).map(|words| say("span", "", words));
        Some(
            view! { <button class:problem=row.is_problem() aria-pressed=move || (selected.get() == Some(number)).to_string() on:click=select>{all(columns)}</button> },
        )
    };
    let pixels = |rows: usize| format!("{}px", rows * ROW_HEIGHT);
    view! {
        <div class="frames" class:pasted=frames.is_pasted() role="group" aria-label=tr!("Frames") on:scroll=on_scroll>
            <div style:height=move || pixels(numbers.read().len()) style:padding-top=move || pixels(top.get())>
                <For each=in_sight key=|number| *number children=line />
            </div>
        </div>
    }
    .node()
}

fn fields(row: Row) -> Node {
    let lines: Vec<_> = row
        .fields()
        .into_iter()
        .map(|field| tag("tr", "", [say("td", "code", field.bytes), say("td", "", field.meaning)]))
        .collect();
    if lines.is_empty() {
        hint(row.meaning())
    } else {
        table("fields", vec![tr!("Bytes"), tr!("Meaning")], all(lines))
    }
}
