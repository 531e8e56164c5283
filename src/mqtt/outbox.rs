//! What waits to be sent: the latest of each standing fact, and a bounded backlog of the rest.

use super::Message;
use meterscope_modbus::Timestamp;
use std::collections::{BTreeMap, VecDeque};

const MOST_BACKLOG_BYTES: usize = 20_000_000;
const MOST_BACKLOG: usize = 20_000;
const BATCH_BYTES: usize = 200_000;
const BATCH: usize = 300;

/// The oldest of the backlog, which had to make room.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dropped {
    pub count: u64,
    pub from: Timestamp,
    pub to: Timestamp,
}

#[derive(Default)]
pub struct Outbox {
    /// By topic, each with whether the broker has still to hear it.
    standing: BTreeMap<String, (String, bool)>,
    backlog: VecDeque<(Timestamp, Message)>,
    bytes: usize,
    /// How many of the backlog are in the batch that awaits its acknowledgement.
    under_way: Option<usize>,
    pub dropped: Option<Dropped>,
}

impl Outbox {
    /// A retained fact. It is sent when it changes, and again on each new connection. An empty one takes it back.
    pub fn keep(&mut self, topic: String, payload: String) {
        if self.standing.get(&topic).is_none_or(|(kept, _)| *kept != payload) {
            self.standing.insert(topic, (payload, true));
        }
    }

    /// For a fact that the broker may have lost, as to another client's will.
    pub fn repeat(&mut self, topic: &str) {
        self.standing.get_mut(topic).into_iter().for_each(|(_, is_due)| *is_due = true);
    }

    pub fn push(&mut self, at: Timestamp, message: Message) {
        self.bytes += message.payload.len();
        self.backlog.push_back((at, message));
        while self.bytes > MOST_BACKLOG_BYTES || self.backlog.len() > MOST_BACKLOG {
            let Some(at) = self.pop() else { break };
            self.under_way = self.under_way.map(|count| count.saturating_sub(1));
            let before = self.dropped.unwrap_or(Dropped { count: 0, from: at, to: at });
            self.dropped = Some(Dropped { count: before.count + 1, to: at, ..before });
        }
    }

    fn pop(&mut self) -> Option<Timestamp> {
        let (at, message) = self.backlog.pop_front()?;
        self.bytes -= message.payload.len();
        Some(at)
    }

    pub fn waiting(&self) -> usize {
        self.backlog.len()
    }

    /// The broker may have forgotten everything, and what was under way may be lost.
    pub fn connected(&mut self) {
        self.under_way = None;
        self.standing.values_mut().for_each(|(_, is_due)| *is_due = true);
    }

    /// Empty until the last one has been acknowledged. No topic is in it twice, so that a batch which is sent again
    /// never puts an older count after a newer one.
    pub fn next_batch(&mut self) -> Vec<Message> {
        let (mut batch, mut bytes) = (Vec::<Message>::new(), 0);
        if self.under_way.is_some() {
            return batch;
        }
        for (topic, (payload, is_due)) in self.standing.iter_mut().filter(|(_, (_, is_due))| *is_due) {
            if bytes < BATCH_BYTES && batch.len() < BATCH {
                (bytes, *is_due) = (bytes + payload.len(), false);
                batch.push(Message { topic: topic.clone(), payload: payload.clone(), retain: true });
            }
        }
        let facts = batch.len();
        for (_, message) in &self.backlog {
            if bytes >= BATCH_BYTES
                || batch.len() >= BATCH
                || batch.iter().any(|other| other.topic == message.topic)
            {
                break;
            }
            bytes += message.payload.len();
            batch.push(message.clone());
        }
        self.under_way = (!batch.is_empty()).then(|| batch.len() - facts);
        batch
    }

    pub fn acknowledged(&mut self) {
        for _ in 0..self.under_way.take().unwrap_or(0) {
            self.pop();
        }
    }

    /// Nothing that waits is sent any more.
    pub fn clear(&mut self) {
        *self = Self { under_way: self.under_way.map(|_| 0), ..Self::default() };
    }
}
