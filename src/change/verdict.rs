//! Whether a write was taken. Only what is read back can confirm one: an acknowledgement may be
//! an echo, and some meters acknowledge what they then ignore.

use super::Procedure;
use super::answers::Answers;
use super::procedure::Item;
use crate::bus::{Report, Role, is_acknowledgement};
use crate::text::{join, tr};
use crate::wording::{Label, SettingWords};
use meterscope_modbus::{Address, Exception, Outcome, Reply, Request, Span, UnitId};
use meterscope_profiles::{Meter, Quantity, Statistic};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Confirmed,
    NotTaken,
    Unverified,
}

impl Verdict {
    pub fn label(self) -> String {
        match self {
            Self::Confirmed => tr!("Confirmed"),
            Self::NotTaken => tr!("Not taken"),
            Self::Unverified => tr!("Could not be verified"),
        }
    }
}

/// How one item of a procedure is verified.
#[derive(Clone, PartialEq)]
pub enum Check {
    /// By the setting's id.
    Setting(String, u16),
    Contents(Span, Vec<u16>),
    /// To this unit, where it answers this request.
    Moved(UnitId, Request),
    Mirrors {
        slot: usize,
        source: usize,
    },
    Cleared(Vec<usize>),
    Reverted,
    Impossible,
}

/// What the bus has to be told after a write.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Consequence {
    Moved(UnitId),
    /// A slot's wire address, and that of the register that it mirrors, if that is still known.
    Slot(Address, Option<Address>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub verdict: Verdict,
    pub detail: String,
    pub acknowledged: bool,
    /// The meter has said that it was busy, so the same write may well work later.
    pub was_busy: bool,
    pub consequence: Option<Consequence>,
}

type Proof = Option<(Verdict, String)>;

impl Procedure {
    /// One finding for each item. Without a report, nobody knows how far the procedure came.
    pub fn judge(&self, report: Option<&Report>) -> Vec<Finding> {
        let unknown = vec![Some(Outcome::Interrupted); self.steps.len()];
        let outcomes = report.map_or(&unknown, |report| &report.outcomes);
        let first_read_back =
            self.steps.iter().rposition(|step| step.role == Role::Write).map_or(0, |last| last + 1);
        let after = self
            .order
            .answers(&self.steps[first_read_back..], outcomes.get(first_read_back..).unwrap_or_default());
        let halt = report.and_then(|report| report.halt).map(|halt| halt.to_string());
        let finding = |item: &Item| {
            let outcome = outcomes.get(item.step).cloned().flatten();
            let Some(outcome) = outcome else {
                let cause = halt.clone().unwrap_or_else(|| tr!("The write before it was not acknowledged."));
                let detail = tr!("It was not sent. {cause}", cause);
                return Finding {
                    verdict: Verdict::NotTaken,
                    detail,
                    acknowledged: false,
                    was_busy: false,
                    consequence: None,
                };
            };
            let acknowledged = is_acknowledgement(&outcome);
            let (verdict, detail) = weigh(&outcome, self.proof(&item.check, &after), halt.as_deref());
            let consequence = match (&item.check, self.order.meter()) {
                (Check::Moved(unit, _), _) if verdict == Verdict::Confirmed => {
                    Some(Consequence::Moved(*unit))
                }
                (&Check::Mirrors { slot, source }, Some(meter)) => {
                    let known = verdict == Verdict::Confirmed
                        || (acknowledged && mirrors(&after, slot, source) == Some(true));
                    Some(Consequence::Slot(
                        meter.registers[slot].address(),
                        known.then(|| meter.registers[source].address()),
                    ))
                }
                _ => None,
            };
            let was_busy =
                verdict == Verdict::NotTaken && outcome.reply() == Some(&Reply::Refused(Exception::BUSY));
            Finding { verdict, detail, acknowledged, was_busy, consequence }
        };
        self.items.iter().map(finding).collect()
    }

    fn proof(&self, check: &Check, after: &Answers) -> Proof {
        let read_back = |taken: bool, value: String| match taken {
            true => (Verdict::Confirmed, tr!("It now reads {value}.", value)),
            false => (Verdict::NotTaken, tr!("It reads {value}.", value)),
        };
        let meter = self.order.meter();
        match check {
            Check::Setting(id, wanted) => {
                let setting = meter?.settings().iter().find(|setting| setting.id == *id)?;
                after.setting(setting).map(|value| read_back(value == *wanted, setting.describe(value)))
            }
            Check::Contents(span, wanted) => {
                after.contents(*span).map(|words| read_back(words == *wanted, join(words, " ")))
            }
            Check::Moved(unit, contact) => {
                match (after.reply_from(*unit, contact), after.reply_from(self.order.unit, contact)) {
                    (Some(_), None) => {
                        Some((Verdict::Confirmed, tr!("The meter now answers at unit {unit}.", unit)))
                    }
                    (None, Some(_)) => Some((
                        Verdict::NotTaken,
                        tr!("The meter still answers at unit {unit}.", unit = self.order.unit),
                    )),
                    _ => None,
                }
            }
            &Check::Mirrors { slot, source } => (mirrors(after, slot, source)?
                && !mirrors(&self.before, slot, source)?)
            .then(|| (Verdict::Confirmed, tr!("The slot now follows that reading."))),
            Check::Cleared(registers) => cleared(meter?, registers, &self.before, after),
            Check::Reverted => {
                let changed = |setting| {
                    self.before
                        .setting(setting)
                        .zip(after.setting(setting))
                        .is_some_and(|(old, new)| old != new)
                };
                meter?
                    .settings()
                    .iter()
                    .any(changed)
                    .then(|| (Verdict::Confirmed, tr!("The settings have changed back.")))
            }
            Check::Impossible => None,
        }
    }
}

/// What is read back counts first, whatever the meter has answered.
fn weigh(outcome: &Outcome, proof: Proof, halt: Option<&str>) -> (Verdict, String) {
    let refusal = if let Some(Reply::Refused(exception)) = outcome.reply() { Some(*exception) } else { None };
    let refused =
        |exception: Exception| tr!("The device refused: {exception}.", exception = exception.label());
    match (proof, refusal) {
        (Some(proof @ (Verdict::Confirmed, _)), _) | (Some(proof), None) => proof,
        (proof, Some(Exception::ACCEPTED)) => {
            let working =
                tr!("The meter accepted the write, and may still be working on it. Look again in a moment.");
            (Verdict::Unverified, join([working].into_iter().chain(proof.map(|(_, detail)| detail)), " "))
        }
        (_, Some(Exception::BUSY)) => {
            (Verdict::NotTaken, tr!("The meter was busy, and did not act on it. You can try again."))
        }
        (Some((verdict, _)), Some(exception)) => (verdict, refused(exception)),
        (None, Some(exception)) if exception.is_lasting() => (Verdict::NotTaken, refused(exception)),
        // It may have failed halfway.
        (None, Some(exception)) => (Verdict::Unverified, refused(exception)),
        (None, None) => (Verdict::Unverified, why_unverified(outcome, halt)),
    }
}

fn why_unverified(outcome: &Outcome, halt: Option<&str>) -> String {
    match (halt, outcome) {
        (Some(halt), _) => tr!("{halt} Check the meter before you try again.", halt),
        (_, Outcome::Answered(Reply::Other(bytes)) | Outcome::Odd(bytes)) => {
            tr!("The device answered with {bytes}.", bytes = crate::hex_text::bytes(bytes))
        }
        _ if is_acknowledgement(outcome) => {
            tr!("The write was acknowledged, but nothing that can be read shows its effect.")
        }
        _ => tr!(
            "No acknowledgement came, and nothing that was read shows an effect. Check the meter before you try again."
        ),
    }
}

/// The two are read moments apart, so they may differ a little.
fn mirrors(answers: &Answers, slot: usize, source: usize) -> Option<bool> {
    let (slot, source) = (answers.raw(slot)?, answers.raw(source)?);
    Some(slot.abs_diff(source) <= (source & 0x7FFF_FFFF) / 50)
}

/// Counters and maxima fall only when they are reset. Demand falls by itself, so only a collapse counts there.
fn cleared(meter: &Meter, registers: &[usize], before: &Answers, after: &Answers) -> Proof {
    let (mut counters_fell, mut counters_stayed, mut peaks_fell) = (false, false, false);
    for index in registers {
        let register = &meter.registers[*index];
        let Some((old, new)) = before.value(*index).zip(after.value(*index)) else { continue };
        if register.counts_energy() || register.quantity() == Some(Quantity::RunTime) {
            counters_fell |= new < old;
            // A counter that was nearly empty may have been reset and have caught up again.
            counters_stayed |=
                register.measure().is_some() && new >= old && old > register.scale() * Decimal::TEN;
        } else {
            peaks_fell |= match register.measure().map(|measure| measure.statistic) {
                Some(Statistic::Min) => new > old,
                Some(Statistic::Demand) => new.abs() < old.abs() / Decimal::from(20),
                _ => new < old,
            };
        }
    }
    match (counters_fell, counters_stayed, peaks_fell) {
        (true, true, _) => {
            Some((Verdict::Unverified, tr!("Some counters have started again, and some have not.")))
        }
        (false, true, _) => Some((Verdict::NotTaken, tr!("The counters still hold their values."))),
        (true, false, _) | (_, _, true) => Some((Verdict::Confirmed, tr!("The values have started again."))),
        _ => None,
    }
}
