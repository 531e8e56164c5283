//! Any readings over time, across meters.

use crate::bus::Point;
use crate::link::MAX_TRENDS;
use crate::record::{SLOTS, Series, Summary};
use crate::text::{rounded, tr};
use crate::time::{ms, rough, secs};
use crate::ui::controls::*;
use crate::ui::points::{point_label, point_picker, slot_of};
use crate::ui::reading::{Precision, reading};
use crate::ui::state::{app, local};
use crate::web::chart::{Chart, Trace};
use leptos::prelude::*;
use meterscope_modbus::Timestamp;
use meterscope_profiles::Phase;
use std::time::Duration;

const SPANS: [Duration; 5] = [secs(60), secs(600), secs(3600), secs(8 * 3600), secs(24 * 3600)];
const DASHES: [&[u8]; 4] = [&[], &[7, 4], &[2, 3], &[10, 3, 2, 3]];

/// The stretch of time on screen.
#[derive(Clone, Copy)]
struct Window {
    /// Up to now. Zero is all that there is.
    span: RwSignal<Duration>,
    zoom: RwSignal<Option<(Timestamp, Timestamp)>>,
    cursor: RwSignal<Option<Timestamp>>,
}

impl Window {
    fn range(self) -> (Timestamp, Timestamp) {
        let (now, began) = app().live(|data| {
            (data.now(), data.history.tracks.iter().filter_map(|track| track.series.began()).min())
        });
        self.zoom.get().unwrap_or(match self.span.get() {
            Duration::ZERO => (began.unwrap_or(now).min(now - SPANS[0]), now),
            span => (now - span, now),
        })
    }

    /// Moves each end by so many quarters of the width.
    fn shift(self, start: i32, end: i32) {
        let (from, to) = self.range();
        let moved = |at: Timestamp, quarters: i32| {
            let by = (to - from) / 4 * quarters.unsigned_abs();
            if quarters < 0 { at - by } else { at + by }
        };
        self.zoom_to(Some((moved(from, start), moved(to, end))));
    }

    fn zoom_to(self, range: Option<(Timestamp, Timestamp)>) {
        self.zoom.set(range.map(|(from, to)| (from, to.clamp(from + ms(500), from + 4 * SPANS[4]))));
    }
}

pub fn trends() -> Node {
    let (app, chosen, mistake) = (app(), RwSignal::new(None), RwSignal::new(None));
    let window = Window {
        span: RwSignal::new(Duration::ZERO),
        zoom: RwSignal::new(None),
        cursor: RwSignal::new(None),
    };
    let add = move || {
        let points =
            chosen.get().into_iter().fold(app.charted(), |points, point| toggled(points, point, true));
        mistake.set(
            (points.len() > MAX_TRENDS)
                .then(|| tr!("A chart holds at most {most} readings.", most = MAX_TRENDS)),
        );
        if points.len() <= MAX_TRENDS {
            app.link.update(|link| link.trends = points);
        }
    };
    let spans = [(Duration::ZERO, tr!("Everything"))]
        .into_iter()
        .chain(SPANS.map(|span| (span, tr!("The last {time}", time = rough(span)))));
    let controls = row([
        select(
            tr!("Show"),
            spans,
            move || window.span.get(),
            move |span| {
                window.span.set(span);
                window.zoom.set(None);
            },
        ),
        button(tr!("Zoom in"), "", move || window.shift(1, -1)),
        button(tr!("Zoom out"), "", move || window.shift(-2, 2)),
        button(tr!("Earlier"), "", move || window.shift(-2, -2)),
        button(tr!("Later"), "", move || window.shift(2, 2)),
        button_if(tr!("Reset zoom"), "", Signal::derive(move || window.zoom.read().is_some()), move || {
            window.zoom.set(None)
        }),
    ]);
    let chart = keyed(traces, move |traces| match traces.is_empty() {
        true => empty(tr!("Nothing to chart yet"), tr!("Add a reading below, once a meter answers.")),
        false => chart(traces, window),
    });
    all([
        tag("section", "panel", [controls, chart]),
        panel(
            tr!("Add a reading"),
            [form(vec![point_picker(chosen)], tr!("Add"), "", add), problem_of(mistake)],
        ),
    ])
}

/// Each phase keeps its colour. Dashes tell apart the traces that share one.
fn traces() -> Vec<(Point, Trace)> {
    let mut traces: Vec<(Point, Trace)> = Vec::new();
    for point in app().charted() {
        let row = slot_of(point).map(|slot| slot.register().row().clone());
        let colour = match row.as_ref().and_then(|row| row.is).map(|measure| measure.phase) {
            Some(Phase::L1 | Phase::L12) => "--l1",
            Some(Phase::L2 | Phase::L23) => "--l2",
            Some(Phase::L3 | Phase::L31) => "--l3",
            Some(Phase::Total) => "--ink",
            Some(Phase::Neutral) | None => "--accent",
        };
        let dash = DASHES[traces.iter().filter(|(_, trace)| trace.colour == colour).count() % DASHES.len()];
        traces.push((point, Trace { unit: row.map(|row| row.unit).unwrap_or_default(), colour, dash }));
    }
    traces
}

fn chart(traces: Vec<(Point, Trace)>, window: Window) -> Node {
    let (host, summaries) =
        (NodeRef::<leptos::html::Div>::new(), RwSignal::new(Vec::<Option<Summary>>::new()));
    let (points, looks): (Vec<_>, Vec<_>) = traces.iter().cloned().unzip();
    let plot = StoredValue::new_local(None);
    Effect::new(move || {
        let Some(host) = host.get() else { return };
        let ((from, to), columns) = (window.range(), (host.client_width() as usize / 3).clamp(100, 1200));
        let (mut values, mut figures) = (Vec::with_capacity(points.len() * columns * SLOTS), Vec::new());
        for point in &points {
            let thinned = app().peek(|data| {
                data.history.series(*point).unwrap_or(&Series::default()).thin(from, to, columns)
            });
            values.extend(thinned.values);
            figures.push(thinned.summary);
        }
        summaries.set(figures);
        let new = || {
            Chart::new(
                &host,
                &looks,
                move |range| window.zoom_to(range),
                move |at| _ = window.cursor.try_set(at),
            )
        };
        plot.write_value().get_or_insert_with(new).draw(from, to, &values);
    });
    let cursor = live_text(move || {
        window.cursor.get().map_or_else(
            || tr!("Drag across the chart to zoom. Point at it to read values."),
            |at| local(at).date_and_clock(),
        )
    });
    let headings = vec![
        tr!("Reading"),
        tr!("Now"),
        tr!("At the cursor"),
        tr!("Minimum"),
        tr!("Mean"),
        tr!("Maximum"),
        String::new(),
    ];
    let rows = traces.into_iter().enumerate().map(|(index, (point, trace))| {
        legend_row(point, trace, window, move || summaries.read().get(index).copied().flatten())
    });
    all([
        view! { <div class="chart" role="img" aria-label=tr!("Trends") node_ref=host /> }.node(),
        tag("p", "hint", [cursor]),
        table("figures legend folds", headings, all(rows)),
    ])
}

fn legend_row(
    point: Point,
    trace: Trace,
    window: Window,
    summary: impl Fn() -> Option<Summary> + Copy + Send + Sync + 'static,
) -> Node {
    let slot = slot_of(point);
    let decimals = slot.as_ref().map_or(0, |slot| {
        if slot.register().row().encoding.is_float() { 3 } else { slot.register().decimals() }
    });
    let figure = |value: Box<dyn Fn() -> Option<f64> + Send + Sync>| {
        let unit = trace.unit.clone();
        tag(
            "td",
            "",
            [live_text(move || value().map_or("—".into(), |value| rounded(value, decimals, &unit)))],
        )
    };
    let at_cursor = move || {
        let (at, (from, to)) = (window.cursor.get()?, window.range());
        app().peek(|data| data.history.series(point)?.at(at, (to - from) / 300))
    };
    let dashes = crate::text::join(trace.dash, " ");
    let swatch = format!(
        r#"<svg viewBox="0 0 28 8"><path d="M0 4H28" stroke="var({})" stroke-width="2" stroke-dasharray="{dashes}"/></svg>"#,
        trace.colour
    );
    let name = view! { <th><span class="swatch" aria-hidden="true" inner_html=swatch />{live_text(move || point_label(point))}</th> };
    let remove = move || {
        let others = toggled(app().charted(), point, false);
        app().link.update(|link| link.trends = others);
    };
    tag(
        "tr",
        "",
        [
            name.node(),
            view! { <td data-meter=point.unit.0>{all(slot.map(|slot| reading(slot, Precision::Exact)))}</td> }
                .node(),
            figure(Box::new(at_cursor)),
            figure(Box::new(move || Some(summary()?.min))),
            figure(Box::new(move || Some(summary()?.mean))),
            figure(Box::new(move || Some(summary()?.max))),
            tag(
                "td",
                "",
                [when(|| app().charted().len() > 1, move || button(tr!("Remove"), "quiet", remove))],
            ),
        ],
    )
}
