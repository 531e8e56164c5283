//! Limits on readings, and the times that they were crossed.

use crate::link::{MAX_DELAY_SECONDS, MAX_LIMITS};
use crate::record::{Crossing, Limit};
use crate::text::{amount, parse_decimal, tr, whole_number};
use crate::time::rough;
use crate::ui::controls::*;
use crate::ui::points::{known_meter, point_label, point_picker, slot_of};
use crate::ui::state::{app, local};
use leptos::prelude::*;
use rust_decimal::Decimal;

const MOST_LISTED: usize = 200;

fn in_unit(limit: &Limit, value: Decimal) -> String {
    amount(value, &slot_of(limit.point).map(|slot| slot.register().unit().to_owned()).unwrap_or_default())
}

/// Without a good reading, nothing shows whether a crossing goes on.
fn is_read(limit: &Limit) -> bool {
    slot_of(limit.point).and_then(|slot| slot.with(|_, reading| reading.good())).flatten().is_some()
}

fn describe(limit: &Limit) -> String {
    let (reading, threshold) = (point_label(limit.point), in_unit(limit, limit.threshold));
    if limit.above {
        tr!("{reading} above {threshold}", reading, threshold)
    } else {
        tr!("{reading} below {threshold}", reading, threshold)
    }
}

/// Each limit that is crossed now, or that names a reading which does not exist: tone, limit and state.
pub fn alerts() -> Vec<(Tone, String, String)> {
    let watched: Vec<_> = app().live(|data| {
        data.history.watches().map(|watch| (watch.limit, watch.crossed_at(data.now()))).collect()
    });
    let told =
        |(limit, crossing)| alert(limit, crossing).map(|(tone, state)| (tone, describe(&limit), state));
    watched.into_iter().filter_map(told).collect()
}

pub fn alert_notices(alerts: Vec<(Tone, String, String)>) -> Node {
    all(alerts.into_iter().map(|(tone, what, state)| notice(tone, what, state, Vec::new())))
}

pub fn crossed_limits() -> Node {
    keyed(alerts, alert_notices)
}

fn alert(limit: Limit, crossing: Option<Crossing>) -> Option<(Tone, String)> {
    let (app, unit) = (app(), limit.point.unit);
    let Some(crossing) = crossing else {
        let is_unlisted = app.is_polling() && !app.is_scanning() && app.link.read().meter(unit).is_none();
        let is_missing = slot_of(limit.point).is_none() && (is_unlisted || known_meter(unit).is_some());
        return is_missing
            .then(|| (Tone::Warning, tr!("This limit is not watched: there is no such reading.")));
    };
    let time = local(crossing.began).date_and_clock();
    Some(match is_read(&limit) {
        true => (Tone::Fault, tr!("Limit crossed since {time}", time)),
        false => (Tone::Warning, tr!("Crossed at {time}. There is no reading now.", time)),
    })
}

pub fn limits() -> Node {
    let set = || app().link.read().limits.iter().map(|limit| (*limit, describe(limit))).collect::<Vec<_>>();
    let set = keyed(set, |limits| {
        let line = |(limit, words): (Limit, String)| {
            let remove = button(tr!("Remove"), "quiet", move || {
                app().link.update(|link| link.limits.retain(|other| *other != limit))
            });
            let figures = [in_unit(&limit, limit.hysteresis), amount(limit.delay_seconds, "s")]
                .map(|figure| say("td", "", figure));
            tag("tr", "", [say("th", "", words), all(figures), tag("td", "", [remove])])
        };
        match limits.is_empty() {
            true => empty(
                tr!("No limits yet"),
                tr!("Add one below. Limits are part of the link, so a kiosk shows them too."),
            ),
            false => table(
                "figures legend folds",
                vec![tr!("Limit"), tr!("Hysteresis"), tr!("Delay"), String::new()],
                all(limits.into_iter().map(line)),
            ),
        }
    });
    all([
        crossed_limits(),
        panel(tr!("Limits"), [set, new_limit()]),
        panel(tr!("Crossings"), [keyed(crossings, crossing_table)]),
    ])
}

fn new_limit() -> Node {
    let (point, above, mistake) = (RwSignal::new(None), RwSignal::new(true), RwSignal::new(None));
    let [threshold, hysteresis, delay] = ["", "0", "5"].map(|typed| RwSignal::new(typed.to_owned()));
    let add = move || {
        let limit = Limit {
            point: point.get().ok_or_else(|| tr!("Add a reading below, once a meter answers."))?,
            above: above.get(),
            threshold: parse_decimal(&threshold.get())?,
            hysteresis: parse_decimal(&hysteresis.get())?.abs(),
            delay_seconds: whole_number(&delay.get(), 0..=MAX_DELAY_SECONDS)?,
        };
        if app().link.read().limits.len() >= MAX_LIMITS {
            return Err(tr!("A link holds at most {most} limits.", most = MAX_LIMITS));
        }
        app().link.update(|link| link.limits = toggled(link.limits.clone(), limit, true));
        Ok(())
    };
    let unit = move || {
        point
            .get()
            .and_then(slot_of)
            .map(|slot| slot.register().unit().to_owned())
            .filter(|unit| !unit.is_empty())
    };
    let amounts = keyed(unit, move |unit| {
        let labelled = |label: String| unit.as_ref().map_or(label.clone(), |unit| format!("{label}, {unit}"));
        all([
            input(labelled(tr!("Threshold")), Input::Number, threshold),
            input(labelled(tr!("Hysteresis")), Input::Number, hysteresis),
        ])
    });
    let fields = vec![
        point_picker(point),
        pick(tr!("When"), [(true, tr!("Above")), (false, tr!("Below"))], above),
        amounts,
        input(tr!("Delay") + ", s", Input::Number, delay),
    ];
    all([form(fields, tr!("Add limit"), "", move || mistake.set(add().err())), problem_of(mistake)])
}

/// Newest first, as far as they had happened at the time on screen.
fn crossings() -> Vec<(Limit, Crossing)> {
    app().live(|data| {
        let now = data.now();
        let each = data
            .history
            .watches()
            .flat_map(|watch| watch.crossings.iter().map(|crossing| (watch.limit, *crossing)));
        let so_far = each.filter(|(_, crossing)| crossing.began <= now).map(|(limit, crossing)| {
            (limit, Crossing { ended: crossing.ended.filter(|end| *end <= now), ..crossing })
        });
        let mut latest: Vec<_> = so_far.collect();
        latest.sort_by_key(|(_, crossing)| std::cmp::Reverse(crossing.began));
        latest.truncate(MOST_LISTED);
        latest
    })
}

fn crossing_table(crossings: Vec<(Limit, Crossing)>) -> Node {
    let line = |&(limit, crossing): &(Limit, Crossing)| {
        let lasted = move || match crossing.ended {
            Some(end) => rough(end - crossing.began),
            None if is_read(&limit) => tr!("Still crossed"),
            None => tr!("No reading now"),
        };
        let [what, began, worst] =
            [describe(&limit), local(crossing.began).date_and_clock(), in_unit(&limit, crossing.extreme)]
                .map(|words| say("td", "", words));
        tag("tr", "", [what, began, tag("td", "", [live_text(lasted)]), worst])
    };
    match crossings.is_empty() {
        true => hint(tr!("No limit has been crossed.")),
        false => table(
            "log folds",
            vec![tr!("Limit"), tr!("Began"), tr!("Lasted"), tr!("Worst value")],
            all(crossings.iter().map(line)),
        ),
    }
}
