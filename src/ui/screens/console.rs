//! Any request to any Modbus device.

use super::words::reply_view;
use crate::analysis::function_name;
use crate::bus::{Outcome, Report, Role, Step};
use crate::modbus::hex::parse_number;
use crate::modbus::{Query, Reply, Request, Span, Table};
use crate::text::tr;
use crate::ui::controls::*;
use crate::ui::state::{app, local};
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;

const READS: [u8; 6] = [0x01, 0x02, 0x03, 0x04, 0x07, 0x11];

/// The three ways to write an address.
#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    Wire,
    OneBased,
    Classic,
}

#[derive(Clone, Copy)]
struct Draft {
    unit: RwSignal<String>,
    function: RwSignal<u8>,
    /// What was typed last, and in which box.
    address: RwSignal<(Spelling, String)>,
    count: RwSignal<String>,
}

impl Draft {
    fn table(self) -> Option<Table> {
        match self.function.get() {
            function @ 1..=4 => Some(Table::ALL[usize::from(function) - 1]),
            _ => None,
        }
    }

    fn wire_address(self) -> Option<u16> {
        let (spelling, typed) = self.address.get();
        let wire = match spelling {
            Spelling::Wire => parse_number(&typed)?,
            Spelling::OneBased => parse_number(&typed)?.checked_sub(1)?,
            Spelling::Classic => {
                let prefix = self.table()?.classic_address(0).chars().next()?;
                typed
                    .trim()
                    .strip_prefix(prefix)
                    .filter(|digits| digits.len() >= 4)?
                    .parse::<u32>()
                    .ok()?
                    .checked_sub(1)?
            }
        };
        wire.try_into().ok()
    }

    fn address_box(self, label: String, spelling: Spelling) -> AnyView {
        let shown =
            Signal::derive(move || match (self.address.get(), self.wire_address().zip(self.table())) {
                ((typed_in, typed), _) if typed_in == spelling => typed,
                (_, None) => String::new(),
                (_, Some((wire, table))) => match spelling {
                    Spelling::Wire => wire.to_string(),
                    Spelling::OneBased => (u32::from(wire) + 1).to_string(),
                    Spelling::Classic => table.classic_address(wire),
                },
            });
        input_with(label, Input::Number, String::new(), shown, move |typed| {
            self.address.set((spelling, typed))
        })
    }

    fn query(self) -> Result<Query, String> {
        let unit = parse_number(&self.unit.get())
            .and_then(|unit| unit.try_into().ok())
            .ok_or_else(|| tr!("A unit is a number from 0 to 255."))?;
        let start = || {
            self.wire_address().ok_or_else(|| tr!("The address must be from 0 to 65535 on the wire, and its 4xxxx spelling must start with the function's own digit."))
        };
        let request = match (self.function.get(), self.table()) {
            (0x07, _) => Request::ReadStatus,
            (_, None) => Request::ReportId,
            (_, Some(table)) => {
                let count =
                    parse_number(&self.count.get()).and_then(|count| count.try_into().ok()).unwrap_or(0);
                Request::Read(Span { table, start: start()?, count })
            }
        };
        let query = Query { unit, request };
        query.validate().map_err(|cause| cause.to_string())?;
        Ok(query)
    }
}

/// The reply to a script of one step, or why there is none.
pub fn sole_reply(report: Option<Report>) -> Result<Reply, String> {
    let report = report.ok_or_else(|| tr!("The adapter is not connected."))?;
    match (report.halt, report.outcomes.into_iter().next().flatten()) {
        (Some(halt), _) => Err(halt.to_string()),
        (_, Some(Outcome::Answered(Reply::Refused(exception)))) => {
            Err(tr!("The device refused: {exception}.", exception))
        }
        (_, Some(Outcome::Answered(reply))) => Ok(reply),
        (_, Some(Outcome::Garbled)) => Err(tr!("Only damaged bytes came back. See the line's health.")),
        (_, Some(Outcome::Doubtful)) => {
            Err(tr!("A reply came, but it may belong to another request or device. Try again."))
        }
        _ => Err(tr!("No reply. Check the unit address, the line settings, and A and B.")),
    }
}

pub fn console() -> AnyView {
    let app = app();
    let first_unit = app.roster.read_untracked().first().map_or(1, |listed| listed.unit);
    let draft = Draft {
        unit: RwSignal::new(first_unit.to_string()),
        function: RwSignal::new(0x03),
        address: RwSignal::new((Spelling::Wire, "0".into())),
        count: RwSignal::new("2".into()),
    };
    let (answer, mistake, status) = (RwSignal::new(None), RwSignal::new(None), RwSignal::new(String::new()));
    let (repeat, round) = (RwSignal::new(false), StoredValue::new(0u32));
    let send = move || {
        let query = draft.query().inspect_err(|cause| mistake.set(Some(cause.clone())));
        answer.set(None);
        round.update_value(|round| *round += 1);
        let (Ok(query), this_round) = (query, round.get_value()) else { return };
        status.set(tr!("Waiting for the reply."));
        // Leaving the screen disposes of `round`, which ends the loop too.
        let is_current = move || round.try_get_value() == Some(this_round);
        spawn_local(async move {
            while is_current() {
                let reply = sole_reply(app.run(vec![Step { query: query.clone(), role: Role::Read }]).await);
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
                TimeoutFuture::new((app.link.read_untracked().interval() / 1000).clamp(100, 5000) as u32)
                    .await;
                // Function 07 clears a flag in some meters, so it is never polled.
                if repeat.try_get_untracked() != Some(true) || query.request == Request::ReadStatus {
                    break;
                }
            }
        });
    };
    let functions = READS.map(|function| (function, format!("{function:02X} {}", function_name(function))));
    let addressed = move || {
        all([
            draft.address_box(tr!("Wire address"), Spelling::Wire),
            draft.address_box(tr!("One-based"), Spelling::OneBased),
            draft.address_box("4xxxx".into(), Spelling::Classic),
            input(tr!("Count"), Input::Number, draft.count),
        ])
    };
    let fields = vec![
        input(tr!("Unit"), Input::Number, draft.unit),
        pick(tr!("Function"), functions, draft.function),
        when(move || draft.table().is_some(), addressed),
        when(
            move || draft.function.get() != 0x07,
            move || checkbox(tr!("Repeat"), repeat.into(), move |on| repeat.set(on)),
        ),
    ];
    let advice = hint(tr!(
        "The wire counts from 0. Many manuals count from 1, or from 40001: type the address in whichever box matches yours."
    ));
    all([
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
