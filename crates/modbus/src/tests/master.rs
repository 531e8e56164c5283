//! The promises of the calling contract. The app's tests run the master on a simulated line.

use super::seeded;
use crate::time::{ms, secs};
use crate::*;
use proptest::prelude::*;

fn read(start: u16) -> Ask {
    Ask::new(UnitId(1), Request::Read(Span::holding(Address(start), 1)))
}

fn opened() -> Master {
    let mut master = Master::default();
    master.opened(Timestamp::EPOCH, LineSettings::default());
    master
}

/// Drives the master until it is idle. Gives what it sent, and its outcomes.
fn drive(
    master: &mut Master,
    now: &mut Timestamp,
    mut answer: impl FnMut(&[u8]) -> Vec<u8>,
) -> (Vec<Query>, Vec<Outcome>) {
    let (mut sent, mut outcomes) = (Vec::new(), Vec::new());
    loop {
        let due = master.due_query(*now);
        let request = master.poll_transmit(*now);
        assert_eq!(due.as_ref().map(Query::encode), request);
        sent.extend(due);
        if let Some(reply) = request.map(|request| answer(&request)).filter(|reply| !reply.is_empty()) {
            *now += ms(30);
            master.handle_bytes(*now, &reply);
        }
        while let Some(event) = master.poll_event() {
            if let Event::Outcome(outcome) = event {
                outcomes.push(outcome);
            }
        }
        let Some(deadline) = master.poll_timeout() else { return (sent, outcomes) };
        *now = deadline.max(*now);
        master.handle_timeout(*now);
    }
}

#[test]
fn it_takes_one_valid_request_at_a_time() {
    let mut master = opened();
    let broadcast = Ask::new(UnitId::BROADCAST, Request::ReportId);
    assert_eq!(master.ask(broadcast), Err(AskError::Invalid(InvalidQuery::BroadcastRead)));
    assert_eq!([master.ask(read(0)), master.ask(read(1))], [Ok(()), Err(AskError::Busy)]);
    master.withdraw();
    assert_eq!(master.ask(read(1)), Err(AskError::Busy));
    assert_eq!(
        drive(&mut master, &mut Timestamp::default(), |_| Vec::new()),
        (vec![], vec![Outcome::Interrupted])
    );
    assert_eq!(master.ask(read(1)), Ok(()));
}

#[test]
fn a_late_reply_is_not_the_answer_to_the_next_read() {
    let (mut master, mut now) = (opened(), Timestamp::EPOCH);
    master.ask(read(0)).unwrap();
    assert_eq!(drive(&mut master, &mut now, |_| Vec::new()).1, [Outcome::Silent]);
    master.ask(read(7)).unwrap();
    let late = Reply::Words(vec![111]).encode(UnitId(1), 3);
    let (_, outcomes) =
        drive(&mut master, &mut now, |request| if request[1] == 3 { late.clone() } else { Vec::new() });
    assert_eq!(outcomes, [Outcome::Doubtful(Distrust::EarlierRequest)]);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn whatever_comes_back_a_write_is_sent_once_and_ends_once(noise in prop::collection::vec(any::<u8>(), 0..600)) {
        let (mut master, mut now) = (opened(), Timestamp::EPOCH);
        let write = Ask::new(UnitId(1), Request::WriteRegisters(Address(4), vec![40]));
        master.ask(write.clone()).unwrap();
        let (sent, outcomes) = drive(&mut master, &mut now, |_| noise.clone());
        prop_assert_eq!((sent, outcomes.len()), (vec![write.query().clone()], 1));
        prop_assert!(now < Timestamp::EPOCH + secs(4));
    }
}
