//! The one rule by which a reply is trusted.
//!
//! # The model
//!
//! - A device answers each request at most once, and in order. It may refuse, stay silent, or be as late as it likes.
//! - The line may lose a frame, damage it, echo a request, add noise, or repeat a reply straight behind it.
//! - A twin at the same address may answer too, over the first reply or straight beside it.
//! - A second master may ask one thing at a time, and its request may reach us as noise.
//!
//! Within that, a reply is accepted only if our request alone explains it, and nothing unexplained was heard.
//! `model.rs` checks this for every order of events. No master can tell these from an answer:
//!
//! - a twin's reply where the other's is lost, or a copy that comes an exchange later in place of a lost reply;
//! - a reply to a request of which we heard nothing, or which noise has made to look like our reply;
//! - replies out of order, though `overtaken.rs` keeps clear of most;
//! - a lone damaged frame that passes its CRC.

use super::debts::{Claim, Debt, Debts};
use super::tuning::{DAMAGED_IN_A_ROW, READ_REQUEST_BYTES};
use crate::framer::is_idle_noise;
use crate::{Query, Request, Timestamp};
use strum::VariantArray;

/// Why a reply with a valid CRC and the right form is not used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, VariantArray)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Distrust {
    /// An earlier request that is still unanswered would explain it too.
    EarlierRequest,
    /// A different reply came to the same request.
    SecondReply,
    /// Other bytes came that may have been a second reply, or another master's request.
    Noise,
    /// So many replies before it were damaged that it may be damaged too, and pass its CRC by chance.
    DamagedLine,
}

/// All that the decision rests on.
#[derive(Clone, Copy, Debug)]
pub struct Evidence {
    pub claim: Claim,
    pub has_rival: bool,
    pub has_noise: bool,
    pub damaged_in_a_row: u8,
}

impl Distrust {
    pub(crate) fn applies(self, evidence: Evidence) -> bool {
        match self {
            Self::EarlierRequest => evidence.claim == Claim::Earlier,
            Self::SecondReply => evidence.has_rival,
            Self::Noise => evidence.has_noise,
            Self::DamagedLine => evidence.damaged_in_a_row >= DAMAGED_IN_A_ROW,
        }
    }
}

/// Accepts, or rejects for a reason.
pub fn decide(evidence: Evidence) -> Result<(), Distrust> {
    Distrust::VARIANTS.iter().find(|reason| reason.applies(evidence)).map_or(Ok(()), |reason| Err(*reason))
}

/// What bytes that form no frame may have been.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Junk {
    /// Too little for a frame.
    Glitch,
    DamagedReply,
    /// Perhaps a stranger's request, to any unit.
    Unexplained,
}

impl Junk {
    pub fn of(bytes: &[u8], awaited: Option<&Query>) -> Self {
        let is_noise = |byte: &&u8| is_idle_noise(&[**byte]);
        let leading = bytes.iter().take_while(is_noise).count();
        let length = bytes.len() - leading - bytes[leading..].iter().rev().take_while(is_noise).count();
        let is_reply = awaited.is_some_and(|query| {
            let expected = reply_length(query);
            let starts_right = (0..=leading).any(|start| query.is_answered_by(&bytes[start..]));
            // At the length of a read request, only the header tells the two apart.
            let fits =
                length > 0 && expected != READ_REQUEST_BYTES && (length..=bytes.len()).contains(&expected);
            fits || (starts_right && length <= expected)
        });
        match () {
            _ if is_reply => Self::DamagedReply,
            // One byte of a request may itself look like idle noise.
            _ if bytes.len().min(length + 1) >= READ_REQUEST_BYTES => Self::Unexplained,
            _ => Self::Glitch,
        }
    }
}

/// Exact for a read, and usual for anything else.
pub fn reply_length(query: &Query) -> usize {
    if let Request::Read(span) = query.request { 5 + span.byte_count() } else { 8 }
}

/// What is heard between one request and its end. It knows no clock.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Exchange {
    pub query: Query,
    pub asked_at: Timestamp,
    /// A reply to this same request will do, if that was asked since this time. `None` if its age does not matter.
    repeats_count_since: Option<Timestamp>,
    /// The unit's first sound frame. Any later one may be a copy, so only this one pays a debt.
    first_frame: Option<Vec<u8>>,
    /// The first frame with the form of the answer.
    reply: Option<Vec<u8>>,
    has_rival: bool,
    pub has_damaged_reply: bool,
    /// Before the first sound frame, and after it. That frame cannot have been the answer to the later.
    unexplained: [bool; 2],
}

impl Exchange {
    pub fn new(query: Query, asked_at: Timestamp, repeats_count_since: Option<Timestamp>) -> Self {
        let (first_frame, reply, has_rival, has_damaged_reply, unexplained) = Default::default();
        Self {
            query,
            asked_at,
            repeats_count_since,
            first_frame,
            reply,
            has_rival,
            has_damaged_reply,
            unexplained,
        }
    }

    /// Takes a sound reply from the unit that was asked, whatever it answers.
    pub fn hear_frame(&mut self, frame: &[u8]) {
        self.first_frame.get_or_insert_with(|| frame.to_vec());
        if self.query.is_answered_by(frame) {
            self.has_rival |= self.reply.get_or_insert_with(|| frame.to_vec()) != frame;
        }
    }

    pub fn hear_junk(&mut self, bytes: &[u8]) -> Junk {
        let junk = Junk::of(bytes, Some(&self.query));
        self.has_damaged_reply |= junk == Junk::DamagedReply;
        self.unexplained[usize::from(self.first_frame.is_some())] |= junk == Junk::Unexplained;
        junk
    }

    /// An answer that never changes, such as a model number, is checked by other means.
    fn asks_for_values(&self) -> bool {
        matches!(self.query.request, Request::Read(_)) && !self.accepts_stale_reply()
    }

    pub fn accepts_stale_reply(&self) -> bool {
        self.repeats_count_since.is_none()
    }

    /// `None` until something with the form of the answer has come.
    pub fn evidence(&self, debts: &Debts) -> Option<Evidence> {
        Some(Evidence {
            claim: debts.claim(&self.query, self.reply.as_ref()?, self.repeats_count_since),
            has_rival: self.has_rival,
            has_noise: self.has_damaged_reply || self.unexplained.contains(&true),
            damaged_in_a_row: if self.asks_for_values() { debts.damaged_in_a_row } else { 0 },
        })
    }

    /// Enters the request in the unit's debts, and settles what the exchange proves.
    /// Gives the debts that are closed without having been paid.
    pub fn close(self, is_accepted: bool, debts: &mut Debts) -> Vec<Debt> {
        debts.damaged_in_a_row = match self.reply {
            Some(_) if self.asks_for_values() => 0,
            Some(_) => debts.damaged_in_a_row,
            None => (debts.damaged_in_a_row + u8::from(self.has_damaged_reply)).min(DAMAGED_IN_A_ROW),
        };
        debts.owe(Debt { query: Some(self.query), asked_at: self.asked_at });
        let [before, after] = self
            .unexplained
            .map(|is_there| is_there.then_some(Debt { query: None, asked_at: self.asked_at }));
        before.into_iter().for_each(|stranger| debts.owe(stranger));
        let proof = if is_accepted { self.reply } else { self.first_frame };
        let unpaid = proof.map(|frame| debts.settle(&frame)).unwrap_or_default();
        after.into_iter().for_each(|stranger| debts.owe(stranger));
        unpaid
    }
}
