//! Any request to any Modbus device.

mod draft;
mod reply;

use crate::analysis::function_name;
use crate::change::Change;
use crate::text::tr;
use crate::ui::controls::*;
use crate::ui::guard::{write_lock, write_mistake};
use crate::ui::state::{app, local};
use draft::{Draft, RAW, Spelling};
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;
use meterscope_modbus::{Request, UnitId};
use reply::reply_view;

const FUNCTIONS: [u8; 10] = [0x01, 0x02, 0x03, 0x04, 0x07, 0x11, 0x05, 0x06, 0x0F, 0x10];

pub fn console() -> Node {
    let app = app();
    let first_unit = app.link.read_untracked().meters.first().map_or(UnitId(1), |spec| spec.unit);
    let draft = Draft {
        unit: RwSignal::new(first_unit.to_string()),
        function: RwSignal::new(0x03),
        address: RwSignal::new((Spelling::Wire, "0".into())),
        count: RwSignal::new("2".into()),
        data: RwSignal::new(String::new()),
    };
    let (answer, mistake, status) = (RwSignal::new(None), write_mistake(), RwSignal::new(String::new()));
    let (repeat, round) = (RwSignal::new(false), StoredValue::new(0u32));
    let send = move || {
        let query = draft.query().inspect_err(|cause| mistake.set(Some(cause.clone())));
        answer.set(None);
        round.update_value(|round| *round += 1);
        let (Ok(query), this_round) = (query, round.get_value()) else { return };
        if query.request.is_write() {
            status.set(String::new());
            return mistake.set(app.propose(query.unit, Change::Raw(query.request)).err());
        }
        status.set(tr!("Waiting for the reply."));
        // Leaving the screen disposes of `round`, which ends the loop too.
        let is_current = move || round.try_get_value() == Some(this_round);
        spawn_local(async move {
            while is_current() {
                let reply = app.ask(query.clone()).await;
                if !is_current() {
                    break;
                }
                let time = local(app.peek(|data| data.now())).clock();
                status.set(if reply.is_ok() {
                    tr!("Unit {unit} answered at {time}.", unit = query.unit, time)
                } else {
                    String::new()
                });
                mistake.set(reply.as_ref().err().cloned());
                answer.set(reply.ok().map(|reply| (query.clone(), reply)));
                // On a line of its own, so that the link is not kept locked during the wait.
                let wait = app.link.read_untracked().interval().as_millis().clamp(100, 5000);
                TimeoutFuture::new(wait as u32).await;
                // Function 07 clears a flag in some meters, so it is never polled.
                let repeats = repeat.try_get_untracked() == Some(true) && untrack(|| draft.is_plain_read());
                if !repeats || query.request == Request::ReadStatus {
                    break;
                }
            }
        });
    };
    let set_repeat = move |on| {
        repeat.set(on);
        if on && answer.read_untracked().is_some() {
            send();
        }
    };
    let functions =
        FUNCTIONS.map(|function| (function, format!("{function:02X} {}", function_name(function))));
    let functions = functions.into_iter().chain([(RAW, tr!("Raw frame"))]);
    let addressed = move || {
        all([
            draft.address_box(tr!("Wire address"), Spelling::Wire),
            draft.address_box(tr!("One-based"), Spelling::OneBased),
            draft.address_box("4xxxx".into(), Spelling::Classic),
        ])
    };
    let fields = vec![
        pick(tr!("Function"), functions, draft.function),
        when(move || draft.function.get() != RAW, move || input(tr!("Unit"), Input::Number, draft.unit)),
        when(move || draft.table().is_some(), addressed),
        keyed(
            move || draft.function.get(),
            move |function| match function {
                1..=4 => input(tr!("Count"), Input::Number, draft.count),
                0x05 | 0x06 => input(tr!("Value"), Input::Number, draft.data),
                0x0F | 0x10 => input(tr!("Values, with spaces between"), Input::Text, draft.data),
                RAW => input(tr!("Unit, function and data, in hex"), Input::Text, draft.data),
                _ => nothing(),
            },
        ),
        when(move || draft.is_plain_read(), move || checkbox(tr!("Repeat"), repeat.into(), set_repeat)),
    ];
    let advice = hint(tr!(
        "The wire counts from 0. Many manuals count from 1, or from 40001: type the address in whichever box matches yours."
    ));
    all([
        when(move || !draft.is_plain_read() && draft.function.get() != 0x07, write_lock),
        panel(tr!("Request"), [form(fields, tr!("Send"), "primary", send), advice]),
        panel(
            tr!("Reply"),
            [
                problem_of(mistake),
                tag("p", "hint", [live_text(move || status.get())]),
                reply_view(answer),
                when(
                    move || answer.read().is_none() && mistake.read().is_none() && status.read().is_empty(),
                    || empty(tr!("Nothing sent yet"), tr!("Fill in a request, and press Send.")),
                ),
            ],
        ),
    ])
}
