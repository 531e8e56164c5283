//! The spectrum of each phase's current or voltage.

use crate::analysis::Electrical;
use crate::text::{Keyword, join, rounded, tr};
use crate::ui::controls::*;
use crate::ui::figures::{phase_label, phase_table};
use crate::ui::meter_card::{Known, meter_cards};
use crate::ui::reading::{Precision, reading};
use crate::ui::state::app;
use crate::wording::Label;
use leptos::prelude::*;
use meterscope_profiles::{Measure, Phase, Quantity};

#[derive(Clone, Copy, PartialEq)]
struct Shown {
    of: Quantity,
    absolute: bool,
}

impl Shown {
    fn unit(self) -> &'static str {
        if self.of == Quantity::Current { "A" } else { "V" }
    }

    fn module(self, phase: Phase, order: u8) -> Measure {
        let quantity =
            if self.of == Quantity::Current { Quantity::CurrentHarmonic } else { Quantity::VoltageHarmonic };
        Measure { harmonic: Some(order), ..Measure::now(quantity, phase) }
    }

    fn value(self, meter: Electrical, phase: Phase, order: u8) -> Option<f64> {
        if self.absolute {
            meter.harmonic(self.of, phase, order)
        } else {
            meter.value(self.module(phase, order))
        }
    }
}

pub fn harmonics() -> Node {
    let (of, absolute) = (RwSignal::new(Quantity::Current), RwSignal::new(false));
    let controls = row([
        pick(tr!("Spectrum of"), [Quantity::Current, Quantity::Voltage].map(|of| (of, of.label())), of),
        pick(
            tr!("Scale"),
            [(false, tr!("Percent of the fundamental")), (true, tr!("Amperes or volts"))],
            absolute,
        ),
    ]);
    let body = move |known: Known| match known.meter.registers.iter().any(|register| register.is_harmonic()) {
        true => keyed(
            move || Shown { of: of.get(), absolute: absolute.get() },
            move |shown| spectrum(&known, shown),
        ),
        false => hint(tr!("This model gives no harmonic spectrum.")),
    };
    all([controls, meter_cards("stack", body)])
}

fn spectrum(known: &Known, shown: Shown) -> Node {
    let unit = known.unit;
    let look = move |see: &dyn Fn(Electrical) -> Option<String>| {
        app().live(|data| see(data.station.electrical(unit, data.now())?))
    };
    let doubt = move |meter: Electrical| {
        if Phase::LINES.iter().all(|phase| meter.value(shown.module(*phase, 1)).is_none()) {
            return Some(tr!("No spectrum yet. The meter needs at least 20 V and 0.3 A, at 50 or 60 Hz."));
        }
        let (phase, (fundamental, rms)) = Phase::LINES
            .into_iter()
            .find_map(|phase| Some((phase, meter.harmonic_mismatch(shown.of, phase)?)))?;
        let [fundamental, rms] = [fundamental, rms].map(|value| rounded(value, 1, shown.unit()));
        Some(tr!(
            "Do not trust the absolute values: H1 on {phase} works out at {fundamental}, but the meter reads {rms}.",
            phase = phase.label(),
            fundamental,
            rms
        ))
    };
    let doubt = keyed(
        move || look(&doubt).filter(|_| app().peek(|data| data.station.is_online(unit))),
        |doubt| doubt.map_or_else(nothing, |doubt| notice(Tone::Warning, String::new(), doubt, Vec::new())),
    );
    let line = |order: u8| {
        let cells = Phase::LINES.into_iter().flat_map(|phase| {
            let absolute = move |meter: Electrical| {
                Some(rounded(meter.harmonic(shown.of, phase, order)?, 2, shown.unit()))
            };
            let percent =
                known.measure(shown.module(phase, order)).map(|slot| reading(slot, Precision::Exact));
            [
                tag("td", "", percent),
                tag("td", "hint", [live_text(move || look(&absolute).unwrap_or("—".into()))]),
            ]
        });
        tag("tr", "", [say("th", "", format!("H{order}"))].into_iter().chain(cells))
    };
    let headings = Phase::LINES
        .into_iter()
        .flat_map(|phase| ["%", shown.unit()].map(|unit| format!("{}, {unit}", phase.label())));
    let thd = if shown.of == Quantity::Current { Quantity::CurrentThd } else { Quantity::VoltageThd };
    all([
        doubt,
        phase_table(known, "phases minor", &[shown.of, thd].map(Measure::total)),
        row(Phase::LINES.map(phase_label).into_iter().chain([hint(tr!(
            "Left to right in each group. H1 is cut short where it would dwarf the rest."
        ))])),
        scrolling(
            tr!("Harmonic spectrum"),
            drawing(tr!("Harmonic spectrum"), move || {
                look(&|meter| Some(bars(meter, shown))).unwrap_or_default()
            }),
        ),
        table("figures", [tr!("Order")].into_iter().chain(headings).collect(), all((1..=31).map(line))),
    ])
}

fn bars(meter: Electrical, shown: Shown) -> String {
    const HEIGHT: f64 = 200.0;
    let bars: Vec<_> = (1..=31)
        .flat_map(|order| {
            (0..3).filter_map(move |place| {
                Some((order, place, shown.value(meter, Phase::LINES[place], order)?))
            })
        })
        .collect();
    if bars.is_empty() {
        return String::new();
    }
    let tallest = bars
        .iter()
        .map(|(order, _, value)| if *order == 1 { value / 50.0 } else { *value })
        .fold(0.001, f64::max);
    let decade = 10f64.powf((tallest / 4.0).log10().floor());
    let step = [1.0, 2.0, 5.0, 10.0]
        .into_iter()
        .map(|size| size * decade)
        .find(|step| 4.0 * step > tallest)
        .unwrap_or(decade);
    let height = |value: f64| (HEIGHT * value / (4.0 * step)).min(HEIGHT + 12.0).round() as i32;
    let unit = if shown.absolute { shown.unit() } else { "%" };
    let grid = (0..=4).map(|line| {
        let (value, decimals) = (step * f64::from(line), (-step.log10().floor()).max(0.0) as usize);
        format!(
            r#"<path class="grid" d="M60 {y}H1000"/><text class="tick" x="54" y="{y}">{}</text>"#,
            rounded(value, decimals, unit),
            y = -height(value)
        )
    });
    let orders = (1..=31).map(|order| format!(r#"<text x="{}" y="18">{order}</text>"#, 50 + 30 * order));
    let bars = bars.iter().map(|(order, place, value)| {
        let (x, height) = (38 + 30 * usize::from(*order) + 8 * place, height(*value));
        format!(
            r#"<rect data-phase="{}" x="{x}" y="{}" width="7" height="{height}"/>"#,
            Phase::LINES[*place].keyword(),
            -height
        )
    });
    format!(
        r#"<svg class="spectrum" viewBox="0 -215 1000 240">{}</svg>"#,
        join(grid.chain(orders).chain(bars), "")
    )
}
