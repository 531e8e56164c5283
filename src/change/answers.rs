//! What a meter held, before or after a write.

use crate::bus::Step;
use meterscope_modbus::{Outcome, Query, Reply, Request, Span, Timestamp, UnitId, unpack_bits};
use meterscope_profiles::unstable::{Setting, SettingKind};
use meterscope_profiles::{Readout, WordOrder};
use rust_decimal::Decimal;

#[derive(Clone)]
pub struct Answers {
    unit: UnitId,
    replies: Vec<(Query, Reply)>,
    /// Holds these replies, and nothing older.
    readout: Option<Readout>,
}

impl Answers {
    pub fn new(
        unit: UnitId,
        template: Option<&Readout>,
        steps: &[Step],
        outcomes: &[Option<Outcome>],
    ) -> Self {
        let answered = steps
            .iter()
            .zip(outcomes)
            .filter_map(|(step, outcome)| Some((step.query.clone(), outcome.as_ref()?.reply()?.clone())));
        let (replies, mut readout): (Vec<_>, _) = (answered.collect(), template.cloned());
        if let Some(readout) = &mut readout {
            readout.forget_all();
            replies
                .iter()
                .filter(|(query, _)| query.unit == unit)
                .for_each(|(query, reply)| readout.hear(Timestamp::EPOCH, &query.request, reply));
        }
        Self { unit, replies, readout }
    }

    pub fn reply_from(&self, unit: UnitId, request: &Request) -> Option<&Reply> {
        self.replies
            .iter()
            .find(|(query, _)| query.unit == unit && query.request == *request)
            .map(|(_, reply)| reply)
    }

    /// The words of a read, or its bits as 0 and 1.
    pub fn contents(&self, span: Span) -> Option<Vec<u16>> {
        match self.reply_from(self.unit, &Request::Read(span))? {
            Reply::Words(words) => Some(words.clone()),
            Reply::Bits(bytes) => Some(unpack_bits(bytes, span.count).into_iter().map(u16::from).collect()),
            _ => None,
        }
    }

    /// Whether the meter said anything about these addresses, if only that it lacks them.
    pub fn was_answered(&self, span: Span) -> bool {
        self.replies.iter().any(|(query, reply)| match (&query.request, reply) {
            (Request::Read(read), Reply::Refused(_)) => *read == span,
            (Request::Read(read), _) => read.contains(span),
            _ => false,
        })
    }

    pub fn value(&self, index: usize) -> Option<Decimal> {
        self.readout.as_ref()?.value(index).number()
    }

    pub fn raw(&self, index: usize) -> Option<u64> {
        let words = self.readout.as_ref()?.raw_words(index);
        (!words.is_empty()).then(|| WordOrder::Abcd.join(words))
    }

    pub fn setting(&self, setting: &Setting) -> Option<u16> {
        match setting.kind {
            SettingKind::UnitAddress => Some(self.unit.0.into()),
            SettingKind::Output => {
                let outputs = self.contents(setting.read_back(self.readout.as_ref()?.meter())?)?;
                outputs.get(usize::from(setting.target.start.0)).copied()
            }
            _ => self.value(setting.shown_by()?)?.try_into().ok(),
        }
    }
}
