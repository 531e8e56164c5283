//! Says what is wired wrong. Thresholds and assumptions are in docs/checks.md.

mod arrangement;
mod energy;
mod inspector;
mod load;
mod supply;

use super::Electrical;
use crate::profile::{Phase, Quantity};
use crate::text::{rounded, tr};
pub use inspector::Inspector;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Fault,
    Warning,
    /// Worth knowing, and often as it should be.
    Note,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub severity: Severity,
    /// It holds no readings, so it also tells one finding from another.
    pub title: String,
    pub evidence: String,
    pub cause: String,
    pub remedy: String,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    Passed,
    Found(Finding),
    /// More time is needed.
    Watching,
    /// With the reason.
    Unchecked(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    /// Stable, for tests and scripts.
    pub id: &'static str,
    pub name: String,
    pub status: Status,
}

impl Check {
    pub fn finding(&self) -> Option<&Finding> {
        if let Status::Found(finding) = &self.status { Some(finding) } else { None }
    }
}

/// The error is why the check cannot be made.
type Outcome = Result<Status, String>;

fn found(severity: Severity, title: String, evidence: String, cause: String, remedy: String) -> Outcome {
    Ok(Status::Found(Finding { severity, title, evidence, cause, remedy }))
}

/// A reading that a check cannot do without.
fn need<T>(meter: Electrical, quantity: Quantity, value: Option<T>) -> Result<T, String> {
    value.ok_or_else(|| match meter.has(quantity) {
        true => tr!("A reading of “{quantity}” is missing or stale.", quantity = quantity.label()),
        false => tr!("The meter has no reading of “{quantity}”.", quantity = quantity.label()),
    })
}

/// The worst of the phases. It passes only when none is missing.
fn worst_beyond(
    meter: Electrical,
    quantity: Quantity,
    phases: &[Phase],
    limit: f64,
) -> Result<Option<f64>, String> {
    let each = || phases.iter().map(|phase| meter.of(quantity, *phase));
    match each().flatten().reduce(f64::max) {
        Some(worst) if worst > limit => Ok(Some(worst)),
        _ => need(meter, quantity, each().all(|value| value.is_some()).then_some(None)),
    }
}

fn kilo(watts: f64, unit: &str) -> String {
    rounded(watts / 1000.0, if watts.abs() < 1000.0 { 2 } else { 1 }, unit)
}

/// "L1 230 V, L2 229 V, L3 0 V"
fn by_phase(values: &[f64], decimals: usize, unit: &str) -> String {
    let each = Phase::LINES
        .iter()
        .zip(values)
        .map(|(phase, value)| format!("{} {}", phase.label(), rounded(*value, decimals, unit)));
    crate::text::join(each, ", ")
}

/// The largest departure from the mean, in percent of it.
fn unbalance(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| 100.0 * (value - mean).abs() / mean).fold(0.0, f64::max)
}

/// The evidence of an unbalance.
fn spread(values: &[f64], decimals: usize, unit: &str) -> String {
    let percent = rounded(unbalance(values), 1, "%");
    tr!("{values}: up to {percent} from their mean.", values = by_phase(values, decimals, unit), percent)
}
