//! The phasor diagram. Meters give no voltage angles, so those are assumed.

use crate::analysis::{Electrical, Rotation};
use crate::text::{Keyword, number, tr};
use crate::ui::controls::*;
use crate::ui::figures::phase_table;
use crate::ui::meter_card::Known;
use crate::ui::state::app;
use crate::wording::Label;
use leptos::prelude::*;
use meterscope_profiles::{Measure, Quantity};

const RADIUS: f64 = 100.0;

pub fn phasor(known: &Known) -> Node {
    let unit = known.unit;
    let look = move |see: fn(Electrical) -> String| {
        app().live(|data| data.station.electrical(unit, data.now()).map(see)).unwrap_or_default()
    };
    let caption = |meter: Electrical| match meter.is_signed(Quantity::ActivePower) {
        true => tr!(
            "Voltage angles are assumed, at 120° apart. Current angles are measured from each phase's own voltage."
        ),
        false => tr!(
            "Voltage angles are assumed, at 120° apart. This meter has no power signs, so each current is drawn as if it were import."
        ),
    };
    let angles = |meter: Electrical| {
        let each = meter.phases().iter().filter(|phase| meter.is_loaded(**phase));
        crate::text::join(
            each.filter_map(|phase| {
                Some(format!("φ {} {}°", phase.label(), number(meter.lag(*phase)?.round())))
            }),
            " · ",
        )
    };
    let rows = [Quantity::Voltage, Quantity::Current, Quantity::ActivePower, Quantity::PowerFactor]
        .map(Measure::total);
    tag(
        "figure",
        "phasor",
        [
            drawing(tr!("Phasor diagram"), move || look(diagram)),
            tag("p", "", [live_text(move || look(angles))]),
            if known.single_phase || app().view.get() == crate::link::View::Report {
                nothing()
            } else {
                phase_table(known, "phases minor", &rows)
            },
            tag("figcaption", "hint", [live_text(move || look(caption))]),
        ],
    )
}

fn diagram(meter: Electrical) -> String {
    let largest = |quantity| {
        meter
            .phases()
            .iter()
            .filter_map(|phase| meter.of(quantity, *phase))
            .map(f64::abs)
            .fold(f64::MIN_POSITIVE, f64::max)
    };
    let turn = if Rotation::reported_by(meter) == Some(Rotation::Backward) { -120.0 } else { 120.0 };
    let mut arrows = String::new();
    for (place, phase) in (0..).zip(meter.phases()) {
        let (angle, name) = (f64::from(place) * turn, phase.keyword());
        let share = |quantity| {
            meter
                .of(quantity, *phase)
                .map(|value| value.abs() / largest(quantity))
                .filter(|share| *share > 0.02)
        };
        if let Some(share) = share(Quantity::Voltage) {
            arrows += &arrow(name, "V", angle, RADIUS * share);
        }
        if let Some((share, lag)) =
            share(Quantity::Current).zip(meter.lag(*phase)).filter(|_| meter.is_loaded(*phase))
        {
            arrows += &arrow(name, "I", angle + lag, (0.68 * RADIUS * share).max(14.0));
        }
    }
    format!(
        r#"<svg viewBox="-130 -128 260 240"><g class="grid"><circle r="100"/><circle r="68"/><path d="M-100 0H100M0-100V100"/></g>{arrows}</svg>"#
    )
}

/// Angles run clockwise from twelve o'clock, as a lag does.
fn arrow(phase: &str, kind: &str, degrees: f64, length: f64) -> String {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    let [x, y, turn, tip, neck] =
        [(length + 14.0) * sine, 4.0 - (length + 13.0) * cosine, degrees, -length, 9.0 - length]
            .map(|value| value.round() as i32);
    format!(
        r#"<g data-phase="{phase}" class="{kind}"><g transform="rotate({turn})"><path d="M0 0V{neck}"/><polygon points="0,{tip} 4,{neck} -4,{neck}"/></g><text x="{x}" y="{y}">{kind}{}</text></g>"#,
        &phase[1..]
    )
}
