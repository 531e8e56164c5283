//! Requests that go out together, with no poll between: a console read, or a whole write procedure.

use super::Refusal;
use crate::bus::tuning::*;
use crate::text::tr;
use meterscope_modbus::{Ask, Exception, Outcome, Query, Reply, Request};
use serde::{Deserialize, Serialize};
use std::time::Duration;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Role {
    /// The script goes on whatever the answer is.
    Read,
    /// The script stops unless this is answered: with this reply, where one is given.
    Require(Option<Reply>),
    /// The script stops unless this meets silence.
    RequireVacant,
    /// Sent once. Unless it is acknowledged, later writes are left out.
    Write,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub query: Query,
    pub role: Role,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Script {
    pub id: u32,
    pub steps: Vec<Step>,
}

/// Why a script ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub enum Halt {
    #[error("{0}")]
    Blocked(Refusal),
    #[error("{}", tr!("The meter did not answer the check before the write."))]
    NoAnswer,
    #[error("{}", tr!("The meter's value has changed since it was shown. Review the change again."))]
    Changed,
    #[error("{}", tr!("Another device answers at the new address."))]
    Occupied,
    #[error("{}", tr!("The adapter is not connected."))]
    Disconnected,
    #[error("{}", tr!("Another master is using the line."))]
    OtherMaster,
    #[error("{}", tr!("The line is busy with a scan, or is never quiet."))]
    Busy,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub id: u32,
    /// One for each step, and `None` for a step that was left out.
    pub outcomes: Vec<Option<Outcome>>,
    pub halt: Option<Halt>,
}

/// Whether a device has said that it takes a write. Exception 05 says that too.
pub fn is_acknowledgement(outcome: &Outcome) -> bool {
    matches!(
        outcome.reply(),
        Some(Reply::Written(..) | Reply::Other(_) | Reply::Refused(Exception::ACCEPTED))
    )
}

pub struct Runner {
    pub steps: Vec<Step>,
    report: Report,
    attempts: u8,
    /// The silence before the next read.
    settling: Duration,
    write_failed: bool,
}

impl Runner {
    pub fn new(script: Script) -> Self {
        let report = Report { id: script.id, outcomes: Vec::new(), halt: None };
        Self { steps: script.steps, report, attempts: 0, settling: Duration::ZERO, write_failed: false }
    }

    /// `None` once the script is over.
    pub fn next(&mut self) -> Option<Ask> {
        let query = loop {
            let step = self.steps.get(self.report.outcomes.len()).filter(|_| self.report.halt.is_none())?;
            if !(self.write_failed && step.query.request.is_write()) {
                break &step.query;
            }
            self.report.outcomes.push(None);
        };
        let ask = Ask::new(query.unit, query.request.clone());
        Some(match query.request.is_write() {
            // An exception may follow what looked like the acknowledgement but was an echo.
            true => ask
                .with_timeout(WRITE_TIMEOUT)
                .listening_for_twin()
                .after_pause(if self.settling == SETTLING_WHILE_BUSY { self.settling } else { BEFORE_WRITE }),
            false if !self.settling.is_zero() => ask.after_pause(self.settling),
            // Any sign of life counts, and a fence would only double the wait.
            false if self.steps[self.report.outcomes.len()].role == Role::RequireVacant => {
                ask.accepting_stale_reply()
            }
            false => ask,
        })
    }

    /// The gate has refused the step that is next, so that and all later ones are left out.
    pub fn block(&mut self, refusal: Refusal) {
        self.report.halt = Some(Halt::Blocked(refusal));
    }

    pub fn finished(&mut self, outcome: Outcome) {
        if self.report.halt.is_some() {
            return;
        }
        let Some(Step { query, role }) = self.steps.get(self.report.outcomes.len()) else { return };
        let repeatable = matches!(query.request, Request::Read(_) | Request::ReportId);
        let is_busy = matches!(outcome.reply(), Some(Reply::Refused(Exception::ACCEPTED | Exception::BUSY)));
        let has_written =
            self.steps[..self.report.outcomes.len()].iter().any(|step| step.role == Role::Write);
        let retry = match (role, &outcome) {
            (Role::RequireVacant, _) => outcome == Outcome::Silent,
            _ => {
                matches!(outcome, Outcome::Silent | Outcome::Garbled | Outcome::Doubtful(_))
                    || (is_busy && has_written)
            }
        };
        self.attempts += 1;
        if repeatable && retry && self.attempts < READ_ATTEMPTS {
            if is_busy {
                self.settling = SETTLING_WHILE_BUSY;
            }
            return;
        }
        self.report.halt = match (role, &outcome) {
            (_, Outcome::Interrupted) => Some(Halt::Busy),
            (Role::RequireVacant, Outcome::Silent) | (Role::Read | Role::Write, _) => None,
            (Role::RequireVacant, _) => Some(Halt::Occupied),
            (Role::Require(Some(expected)), Outcome::Answered(reply)) if reply != expected => {
                Some(Halt::Changed)
            }
            (Role::Require(_), Outcome::Answered(_)) => None,
            (Role::Require(_), _) => Some(Halt::NoAnswer),
        };
        self.settling = match (query.request.is_write(), is_busy) {
            (false, _) => Duration::ZERO,
            (true, false) => SETTLING,
            (true, true) => SETTLING_WHILE_BUSY,
        };
        self.write_failed |= query.request.is_write() && !is_acknowledgement(&outcome);
        self.attempts = 0;
        self.report.outcomes.push(Some(outcome));
    }

    pub fn into_report(mut self, halt: Option<Halt>) -> Report {
        self.report.outcomes.resize(self.steps.len(), None);
        self.report.halt = halt.or(self.report.halt);
        self.report
    }
}
