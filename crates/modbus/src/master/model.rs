//! Checks the rule of `trust.rs` for every order of events that its model allows.
//!
//! The bounds: three reads, of which two have one reply length; two requests waiting at the device; three open debts.
//! There is no bound on the number of exchanges or faults. Echoes are the framer's job, and never get this far.

use super::debts::{Debt, Debts};
use super::trust::{Distrust, Exchange, decide};
use super::tuning::DAMAGED_IN_A_ROW;
use crate::{Address, Exception, Query, Reply, Request, Span, Timestamp, UnitId};
use stateright::{Checker, Model, Property};
use std::collections::VecDeque;
use strum::VariantArray;

const MOST_WAITING: usize = 2;
const MOST_OPEN: usize = 3;
/// Exchanges on a clean line, within which a read must succeed again.
const PATIENCE: usize = 10;

/// An address, and a number of words. Every word that the device holds equals the address.
type Read = (u16, u16);
const OURS: [Read; 3] = [(1, 1), (2, 1), (3, 2)];
const A_STRANGERS: [Read; 2] = [(8, 1), (9, 2)];
const FALSE_VALUE: u16 = 99;
const NOISE: [u8; 8] = [0x4C, 0xC4, 0x54, 0x02, 0xB0, 0xDA, 0x38, 0x96];

const UNIT: UnitId = UnitId(1);
const NOW: Timestamp = Timestamp::EPOCH;

fn query((start, count): Read) -> Query {
    Query { unit: UNIT, request: Request::Read(Span::holding(Address(start), count)) }
}

fn reply((value, count): Read) -> Vec<u8> {
    Reply::Words(vec![value; count.into()]).encode(UNIT, 3)
}

/// The code tells which read was refused.
fn refusal((start, _): Read) -> Vec<u8> {
    Reply::Refused(Exception(start as u8)).encode(UNIT, 3)
}

fn damaged(mut frame: Vec<u8>) -> Vec<u8> {
    frame[3] ^= 0x40;
    frame
}

/// What becomes of the reply to the oldest request that the device holds.
#[derive(Clone, Copy, Debug, PartialEq, VariantArray)]
enum Fate {
    Sound,
    Refused,
    Lost,
    Damaged,
    Duplicated,
    TwinFirst,
    TwinSecond,
    WreckedBesideTwin,
    /// Damaged, with a CRC that is right by chance.
    Forged,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Action {
    Ask(Read),
    /// Leaving this for later is what makes a reply late, and `Fate::Lost` covers a lost request too.
    Answer(Fate),
    Noise,
    StrangerAsksAsNoise(Read),
    StrangerAsksClearly(Read),
    Conclude,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct World {
    debts: Debts,
    exchange: Option<Exchange>,
    /// Frames that have the form of the answer: the first, which is the one that would be used.
    candidate: Option<Vec<u8>>,
    waiting: VecDeque<Read>,
    took_wrong_value: bool,
}

impl World {
    fn hear_frame(&mut self, frame: Vec<u8>) {
        if let Some(exchange) = &mut self.exchange {
            exchange.hear_frame(&frame);
            if exchange.query.is_answered_by(&frame) {
                self.candidate.get_or_insert(frame);
            }
        }
    }

    fn hear_junk(&mut self, bytes: &[u8]) {
        match &mut self.exchange {
            Some(exchange) => _ = exchange.hear_junk(bytes),
            None => self.debts.owe(Debt { query: None, asked_at: NOW }),
        }
    }

    fn ask(&mut self, read: Read) {
        self.exchange = Some(Exchange::new(query(read), NOW, Some(NOW)));
        self.waiting.push_back(read);
    }

    fn answer(&mut self, fate: Fate) -> Option<()> {
        let read = self.waiting.pop_front()?;
        let (sound, false_one) = (reply(read), reply((FALSE_VALUE, read.1)));
        let frames = match fate {
            Fate::Sound => vec![sound],
            Fate::Refused => vec![refusal(read)],
            Fate::Lost => vec![],
            Fate::Duplicated => vec![sound.clone(), sound],
            Fate::TwinFirst => vec![false_one, sound],
            Fate::TwinSecond => vec![sound, false_one],
            Fate::Forged if self.debts.damaged_in_a_row < DAMAGED_IN_A_ROW => return None,
            Fate::Forged => vec![false_one],
            Fate::Damaged | Fate::WreckedBesideTwin => {
                self.hear_junk(&damaged(sound));
                Vec::from_iter((fate == Fate::WreckedBesideTwin).then_some(false_one))
            }
        };
        frames.into_iter().for_each(|frame| self.hear_frame(frame));
        Some(())
    }

    /// Says whether a reply was accepted.
    fn conclude(&mut self, left_out: Option<Distrust>) -> Option<bool> {
        let exchange = self.exchange.take()?;
        let is_accepted = exchange.evidence(&self.debts).is_some_and(|evidence| match left_out {
            None => decide(evidence).is_ok(),
            Some(left_out) => {
                !Distrust::VARIANTS.iter().any(|rule| *rule != left_out && rule.applies(evidence))
            }
        });
        let (span, candidate) = (exchange.query.request.span()?, self.candidate.take());
        let read = (span.start.0, span.count);
        self.took_wrong_value |=
            is_accepted && ![Some(reply(read)), Some(refusal(read))].contains(&candidate);
        exchange.close(is_accepted, &mut self.debts);
        Some(is_accepted)
    }

    /// On a line that has become clean, with a fence wherever the master would send one.
    fn gets_to_read(mut self, wanted: Read) -> bool {
        let fences = [OURS[0], OURS[2]];
        let (queries, mut may_fence) = (fences.map(query), true);
        self.conclude(None);
        (0..PATIENCE).any(|_| {
            let fence = self
                .debts
                .fence_among(&queries)
                .filter(|_| may_fence && self.debts.shadow(&query(wanted), Some(NOW)));
            let read = fences.into_iter().find(|read| Some(&query(*read)) == fence).unwrap_or(wanted);
            self.ask(read);
            while self.answer(Fate::Sound).is_some() {}
            let is_accepted = self.conclude(None) == Some(true);
            may_fence = is_accepted || read == wanted;
            is_accepted && read == wanted
        })
    }
}

struct Line {
    left_out: Option<Distrust>,
}

impl Model for Line {
    type State = World;
    type Action = Action;

    fn init_states(&self) -> Vec<World> {
        vec![World::default()]
    }

    fn actions(&self, world: &World, actions: &mut Vec<Action>) {
        let (is_idle, has_stranger) =
            (world.exchange.is_none(), world.waiting.iter().any(|read| A_STRANGERS.contains(read)));
        actions.extend([Action::Noise, Action::Conclude]);
        actions.extend(Fate::VARIANTS.iter().copied().map(Action::Answer));
        actions.extend(OURS.map(Action::Ask).into_iter().filter(|_| is_idle));
        actions.extend(A_STRANGERS.map(Action::StrangerAsksAsNoise).into_iter().filter(|_| !has_stranger));
        actions
            .extend(Some(Action::StrangerAsksClearly(A_STRANGERS[0])).filter(|_| is_idle && !has_stranger));
    }

    fn next_state(&self, world: &World, action: Action) -> Option<World> {
        let mut world = world.clone();
        match action {
            Action::Ask(read) => world.ask(read),
            Action::Answer(fate) => world.answer(fate)?,
            Action::Noise => world.hear_junk(&NOISE),
            Action::StrangerAsksAsNoise(read) => {
                world.hear_junk(&NOISE);
                world.waiting.push_back(read);
            }
            Action::StrangerAsksClearly(read) => {
                world.ask(read);
                world.conclude(self.left_out);
            }
            Action::Conclude => _ = world.conclude(self.left_out)?,
        }
        Some(world)
    }

    fn within_boundary(&self, world: &World) -> bool {
        world.waiting.len() <= MOST_WAITING && world.debts.open().count() <= MOST_OPEN
    }

    fn properties(&self) -> Vec<Property<Self>> {
        let safety = Property::<Self>::always("no wrong value", |_, world| !world.took_wrong_value);
        let liveness = Property::<Self>::always("polling resumes", |_, world| {
            world.exchange.is_some() || OURS.into_iter().all(|read| world.clone().gets_to_read(read))
        });
        if self.left_out.is_none() { vec![safety, liveness] } else { vec![safety] }
    }
}

#[test]
fn slow_no_wrong_value_is_accepted_and_polling_always_resumes() {
    let checker = Line { left_out: None }.checker().spawn_bfs().join();
    println!("{} states", checker.unique_state_count());
    checker.assert_properties();
}

#[test]
fn each_reason_for_distrust_is_needed() {
    for reason in Distrust::VARIANTS {
        let checker = Line { left_out: Some(*reason) }.checker().spawn_bfs().join();
        println!("Without {reason:?}: {:?}", checker.assert_any_discovery("no wrong value").into_actions());
    }
}
