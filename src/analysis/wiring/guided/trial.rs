//! The test of one phase: the load goes on and off until enough of its pulses agree.

use super::steps::Step;
use num_complex::Complex64;

/// After this many pulses with no verdict, the background is too restless.
const MOST_PULSES: usize = 5;
/// How far a pulse's angle may be from a multiple of 60°, which leaves as much again to the next.
const ANGLE_TOLERANCE: f64 = 20.0;
/// How far a load may be from its rating: mains voltage alone moves a kettle by this much.
pub const SIZE_TOLERANCE: f64 = 0.15;

/// Where one phase's load showed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Response {
    pub input: usize,
    /// Its lag, in sixths of a turn.
    pub turn: i32,
    /// As the meter measured it.
    pub watts: f64,
    /// How far the background may have moved that.
    pub error: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PhaseResult {
    Seen(Response),
    /// No step showed, or the steps did not agree.
    CannotTell,
}

#[derive(Clone)]
pub struct Trial {
    phase: usize,
    watts: f64,
    is_signed: bool,
    /// Steps that nothing has undone yet, oldest first.
    open: Vec<Step>,
    /// A step that was undone, averaged with its undoing.
    pulses: Vec<Response>,
}

impl Trial {
    pub fn new(phase: usize, watts: f64, is_signed: bool) -> Self {
        Self { phase, watts, is_signed, open: Vec::new(), pulses: Vec::new() }
    }

    pub fn pulses(&self) -> usize {
        self.pulses.len()
    }

    /// The input at which the load seems to be on now.
    pub fn switched_on(&self) -> Option<usize> {
        self.open.last().map(|step| step.input)
    }

    pub fn forget_open_steps(&mut self) {
        self.open.clear();
    }

    pub fn observe(&mut self, step: Step) -> Option<PhaseResult> {
        let is_as_rated = |watts: f64| (watts / self.watts - 1.0).abs() <= 2.0 * SIZE_TOLERANCE;
        let is_doubtful = (step.size_through_zero - step.change.norm()).abs() > SIZE_TOLERANCE * self.watts;
        if !self.is_signed && is_doubtful && is_as_rated(step.size_through_zero) {
            return None;
        }
        let undoes = |on: &Step| {
            on.input == step.input && (on.change + step.change).norm() <= 0.3 * on.change.norm() + on.error
        };
        let Some(place) = self.open.iter().rposition(undoes) else {
            // The test load is resistive, so a step at another angle is some other load.
            if self.turn_of(step.change).is_some() {
                self.open.truncate(MOST_PULSES);
                self.open.push(step);
            }
            return None;
        };
        let on = self.open[place];
        self.open.clear();
        let change = (on.change - step.change) / 2.0;
        let error = on.error.max(step.error) / 2f64.sqrt();
        self.pulses.extend(self.turn_of(change).map(|turn| Response {
            input: step.input,
            turn,
            watts: change.norm(),
            error,
        }));
        self.verdict()
    }

    fn turn_of(&self, change: Complex64) -> Option<i32> {
        let sixths = change.arg().to_degrees() / 60.0;
        let turn = (sixths.round() as i32).rem_euclid(6);
        let unreversed = if turn % 2 == 1 && !self.is_signed { (turn + 3) % 6 } else { turn };
        (60.0 * (sixths - sixths.round()).abs() <= ANGLE_TOLERANCE).then_some(unreversed)
    }

    fn verdict(&self) -> Option<PhaseResult> {
        let last = *self.pulses.last()?;
        let agrees = |other: &&Response| {
            (other.input, other.turn) == (last.input, last.turn)
                && (other.watts / last.watts - 1.0).abs() <= 0.3
        };
        let agreeing: Vec<_> = self.pulses.iter().filter(agrees).collect();
        let count = agreeing.len() as f64;
        let mean = |of: fn(&Response) -> f64| agreeing.iter().map(|pulse| of(pulse)).sum::<f64>() / count;
        let response = Response {
            watts: mean(|pulse| pulse.watts),
            error: mean(|pulse| pulse.error) / count.sqrt(),
            ..last
        };

        // A thermostat can pass for the load once. So whatever would blame the wiring must show again.
        let is_as_rated = (response.watts / self.watts - 1.0).abs() <= SIZE_TOLERANCE;
        let surprises = usize::from((last.input, last.turn) != (self.phase, 0)) + usize::from(!is_as_rated);
        let others = self.pulses.len() - agreeing.len();
        let is_precise = response.error <= 0.08 * response.watts || agreeing.len() >= 3;
        if agreeing.len() > surprises + others && is_precise {
            Some(PhaseResult::Seen(response))
        } else {
            (self.pulses.len() >= MOST_PULSES).then_some(PhaseResult::CannotTell)
        }
    }
}
