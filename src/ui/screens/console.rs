//! Any request to any Modbus device.

use super::words::reply_view;
use crate::analysis::function_name;
use crate::bus::{Outcome, Report, Role, Step};
use crate::change::Change;
use crate::modbus::hex::{parse_bytes, parse_number};
use crate::modbus::{Query, Reply, Request, Span, Table, seal};
use crate::text::{excerpt, tr};
use crate::ui::controls::*;
use crate::ui::guard::write_lock;
use crate::ui::state::{app, local};
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;

const FUNCTIONS: [u8; 10] = [0x01, 0x02, 0x03, 0x04, 0x07, 0x11, 0x05, 0x06, 0x0F, 0x10];
/// Stands in the list of functions for a frame that is typed whole.
const RAW: u8 = 0;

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
    /// Values to write, or the bytes of a raw frame.
    data: RwSignal<String>,
}

impl Draft {
    fn table(self) -> Option<Table> {
        match self.function.get() {
            function @ 1..=4 => Some(Table::ALL[usize::from(function) - 1]),
            0x05 | 0x0F => Some(Table::Coils),
            0x06 | 0x10 => Some(Table::Holding),
            _ => None,
        }
    }

    fn is_plain_read(self) -> bool {
        matches!(self.function.get(), 1..=4 | 0x11)
    }

    fn values(self, most: u32) -> Result<Vec<u16>, String> {
        let typed = self.data.get();
        let value = |word: &str| {
            let negative = word.parse::<i16>().ok().filter(|_| most > 1).map(|number| number as u16);
            let value =
                parse_number(word).filter(|value| *value <= most).map(|value| value as u16).or(negative);
            value.ok_or_else(|| {
                tr!(
                    "“{text}” is not a whole number from {min} to {max}",
                    text = excerpt(word),
                    min = 0,
                    max = most
                )
            })
        };
        // A comma counts as a separator only before a space: "1,5" may be a decimal number.
        typed.replace(", ", " ").split_whitespace().map(value).collect()
    }

    /// The CRC is added, unless the bytes already end in it.
    fn raw_query(self) -> Result<Query, String> {
        let bytes = parse_bytes(&self.data.get()).map_err(|cause| cause.to_string())?;
        let completed = Query::decode(&seal(bytes.clone()));
        // A request's last two bytes may pass for a CRC by chance.
        let is_whole = completed.as_ref().is_some_and(|query| !matches!(query.request, Request::Other(..)));
        Query::decode(&bytes)
            .filter(|_| !is_whole)
            .or(completed)
            .ok_or_else(|| tr!("A frame needs at least a unit and a function."))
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

    fn address_box(self, label: String, spelling: Spelling) -> Node {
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
        let query = if self.function.get() == RAW { self.raw_query() } else { self.composed_query() }?;
        query.validate().map_err(|cause| cause.to_string())?;
        Ok(query)
    }

    fn composed_query(self) -> Result<Query, String> {
        let one = |values: Vec<u16>| {
            if let [value] = values[..] {
                Ok(value)
            } else {
                Err(tr!("This function writes exactly one value."))
            }
        };
        let unit = parse_number(&self.unit.get())
            .and_then(|unit| unit.try_into().ok())
            .ok_or_else(|| tr!("A unit is a number from 0 to 255."))?;
        let start = || {
            self.wire_address().ok_or_else(|| tr!("The address must be from 0 to 65535 on the wire, and its 4xxxx spelling must start with the function's own digit."))
        };
        let request = match (self.function.get(), self.table()) {
            (0x05, _) => Request::WriteCoil(start()?, one(self.values(1)?)? == 1),
            (0x06, _) => Request::WriteRegister(start()?, one(self.values(0xFFFF)?)?),
            (0x0F, _) => {
                Request::WriteCoils(start()?, self.values(1)?.into_iter().map(|bit| bit == 1).collect())
            }
            (0x10, _) => Request::WriteRegisters(start()?, self.values(0xFFFF)?),
            (0x07, _) => Request::ReadStatus,
            (_, None) => Request::ReportId,
            (_, Some(table)) => {
                let count =
                    parse_number(&self.count.get()).and_then(|count| count.try_into().ok()).unwrap_or(0);
                Request::Read(Span { table, start: start()?, count })
            }
        };
        Ok(Query { unit, request })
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

pub fn console() -> Node {
    let app = app();
    let first_unit = app.link.read_untracked().meters.first().map_or(1, |spec| spec.unit);
    let draft = Draft {
        unit: RwSignal::new(first_unit.to_string()),
        function: RwSignal::new(0x03),
        address: RwSignal::new((Spelling::Wire, "0".into())),
        count: RwSignal::new("2".into()),
        data: RwSignal::new(String::new()),
    };
    let (answer, mistake, status) = (RwSignal::new(None), RwSignal::new(None), RwSignal::new(String::new()));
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
                // On a line of its own, so that the link is not kept locked during the wait.
                let wait = (app.link.read_untracked().interval() / 1000).clamp(100, 5000);
                TimeoutFuture::new(wait as u32).await;
                // Function 07 clears a flag in some meters, so it is never polled.
                if repeat.try_get_untracked() != Some(true) || query.request == Request::ReadStatus {
                    break;
                }
            }
        });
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
        when(
            move || draft.is_plain_read(),
            move || checkbox(tr!("Repeat"), repeat.into(), move |on| repeat.set(on)),
        ),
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
