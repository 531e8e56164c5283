//! The guided test: a known resistive load is switched on and off on each phase in turn.
//! The step that it makes shows the wiring, whatever else is running.

mod proof;
mod steps;
mod trial;

use super::{Rotation, lowest};
use crate::analysis::Electrical;
use meterscope_profiles::Quantity;
pub use proof::Proof;
use steps::Step;
pub use steps::Trace;
use trial::Trial;
pub use trial::{PhaseResult, Response, SIZE_TOLERANCE};

/// After this many refreshes with no step, the user is told why there may be none.
const PATIENCE: u32 = 30;

/// What the user is to do next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prompt {
    /// Keep the load off, while the background is measured.
    Wait,
    SwitchOn {
        phase: usize,
        is_repeat: bool,
    },
    SwitchOff {
        input: usize,
    },
    Done,
    /// A phase gave no clear response.
    CannotTell,
    /// No wiring gives the three responses.
    Inconsistent,
}

#[derive(Clone)]
pub struct GuidedTest {
    /// The load's rating.
    pub watts: f64,
    /// By phase.
    pub results: Vec<Option<PhaseResult>>,
    /// How far the background moves by itself, in the meter's watts.
    pub wander: f64,
    is_signed: bool,
    is_ready: bool,
    trial: Option<Trial>,
    refreshes_without_step: u32,
    proof: Option<Proof>,
}

impl GuidedTest {
    pub(super) fn new(watts: f64, meter: Electrical) -> Self {
        Self {
            watts,
            results: vec![None; meter.phases().len()],
            wander: 0.0,
            is_signed: meter.is_signed(Quantity::ActivePower),
            is_ready: false,
            trial: None,
            refreshes_without_step: 0,
            proof: None,
        }
    }

    fn phase(&self) -> Option<usize> {
        self.results.iter().position(Option::is_none)
    }

    pub fn prompt(&self) -> Prompt {
        match (self.phase(), &self.trial) {
            (Some(_), _) if !self.is_ready => Prompt::Wait,
            (Some(_), Some(trial)) if let Some(input) = trial.switched_on() => Prompt::SwitchOff { input },
            (Some(phase), trial) => {
                Prompt::SwitchOn { phase, is_repeat: trial.as_ref().is_some_and(|trial| trial.pulses() > 0) }
            }
            (None, _) if self.proof.is_some() => Prompt::Done,
            (None, _) if self.responses().is_some() => Prompt::Inconsistent,
            (None, _) => Prompt::CannotTell,
        }
    }

    /// Whether the step that is waited for is overdue.
    pub fn is_stalled(&self) -> bool {
        self.phase().is_some() && self.refreshes_without_step >= PATIENCE
    }

    /// For a step that was some other load's.
    pub fn disown_step(&mut self) {
        self.trial.iter_mut().for_each(Trial::forget_open_steps);
    }

    /// Gives up on the present phase.
    pub fn skip_phase(&mut self) {
        self.conclude_phase(PhaseResult::CannotTell);
    }

    /// Forgets what one phase has shown so far.
    pub fn repeat_phase(&mut self, phase: usize) {
        self.results.get_mut(phase).into_iter().for_each(|result| *result = None);
        (self.trial, self.proof, self.refreshes_without_step) = (None, None, 0);
    }

    fn conclude_phase(&mut self, result: PhaseResult) {
        if let Some(phase) = self.phase() {
            (self.results[phase], self.trial, self.refreshes_without_step) = (Some(result), None, 0);
        }
    }

    pub(super) fn proof(&self) -> Option<&Proof> {
        self.proof.as_ref()
    }

    /// By phase, once every phase has one.
    pub(super) fn responses(&self) -> Option<Vec<Response>> {
        let response = |result: &Option<PhaseResult>| match result {
            Some(PhaseResult::Seen(response)) => Some(*response),
            _ => None,
        };
        self.results.iter().map(response).collect()
    }

    /// Call after each refresh, with a trace for each input.
    pub(super) fn observe(&mut self, traces: &mut [Trace], meter: Electrical) {
        if self.phase().is_none() {
            return;
        }
        self.is_ready = traces.iter().all(Trace::is_ready);
        self.wander = traces.iter().map(Trace::wander).fold(0.0, f64::max);
        self.refreshes_without_step += 1;
        // A ratio that is far too small shrinks the step, and the meter's full scale with it.
        let least = (0.15 * self.watts).min(meter.full_scale().map_or(f64::MAX, |amps| 3.0 * amps));
        let changes: Vec<_> = traces.iter().map(Trace::change).collect();
        let steps = traces.iter_mut().enumerate().filter_map(|(input, trace)| trace.take_step(input, least));
        // A step at all three inputs is a three-phase load.
        let is_local = |step: &Step| changes.len() == 1 || lowest(&changes) < 0.6 * step.change.norm();
        let mut steps: Vec<_> = steps.filter(is_local).collect();
        // The load may go from one phase to the next between two refreshes.
        let switched_on = self.trial.as_ref().and_then(Trial::switched_on);
        steps.sort_by_key(|step| Some(step.input) != switched_on);
        steps.into_iter().for_each(|step| self.take(step));
        self.proof = self.responses().and_then(|all| Proof::of(&all, Rotation::reported_by(meter)));
    }

    fn take(&mut self, step: Step) {
        let Some(phase) = self.phase() else { return };
        self.refreshes_without_step = 0;
        let trial = self.trial.get_or_insert_with(|| Trial::new(phase, self.watts, self.is_signed));
        if let Some(result) = trial.observe(step) {
            self.conclude_phase(result);
        }
    }
}
