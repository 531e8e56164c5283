//! Requests that the page makes itself, between the polls.

use super::App;
use crate::bus::{Command, Halt, Report, Role, Script, Step};
use crate::text::tr;
use crate::wording::Label;
use futures::channel::oneshot;
use leptos::prelude::*;
use meterscope_modbus::{Outcome, Query, Reply};

impl App {
    /// `None` when the worker ended first, so that nobody knows how far the script came.
    pub async fn run(self, steps: Vec<Step>) -> Option<Report> {
        let (done, report) = oneshot::channel();
        let id = self.worker.try_update_value(|worker| {
            worker.last_script += 1;
            worker.client.as_ref()?;
            worker.awaited.insert(worker.last_script, done);
            Some(worker.last_script)
        })??;
        self.command(Command::Run(Script { id, steps }));
        report.await.ok()
    }

    /// The reply to one read, or why there is none.
    pub async fn ask(self, query: Query) -> Result<Reply, String> {
        let report = self.run(vec![Step { query: query.clone(), role: Role::Read }]).await;
        let report = report.ok_or_else(|| Halt::Disconnected.to_string())?;
        match (report.halt, report.outcomes.into_iter().next().flatten()) {
            (Some(halt), _) => Err(halt.to_string()),
            (_, Some(Outcome::Answered(Reply::Refused(exception)))) => {
                Err(tr!("The device refused: {exception}.", exception = exception.label()))
            }
            (_, Some(Outcome::Answered(reply))) => Ok(reply),
            (_, Some(Outcome::Odd(frame))) => Err(tr!(
                "The reply {bytes} has a valid CRC, but breaks the standard.",
                bytes = crate::hex_text::bytes(&frame)
            ) + " "
                + &crate::analysis::oddity(Some(&query), &frame)),
            (_, Some(Outcome::Garbled)) => Err(tr!("Only damaged bytes came back. See the line's health.")),
            (_, Some(Outcome::Doubtful(_))) => {
                Err(tr!("A reply came, but it may belong to another request or device. Try again."))
            }
            _ => Err(tr!("No reply. Check the unit address, the line settings, and A and B.")),
        }
    }
}
