use super::*;
use crate::record::{Player, Station, Traffic, Watched, capture};
use crate::testing::*;
use crate::time::ms;
use meterscope_modbus::{Timestamp, UnitId};

fn invitation() -> Invitation {
    Invitation::new("wss://broker/mqtt".parse().unwrap(), [1; 16], [2; 32])
}

/// Each half second's message, from a line with two meters.
fn stream(rig: &mut Rig, pieces: usize) -> Vec<Message> {
    let (mut sender, mut outbox) = (Sender::new(invitation(), rig.now, false), Outbox::default());
    for _ in 0..pieces {
        let (summary, mut text) = (capture::summary(&rig.station, rig.now), String::new());
        rig.events.clear();
        rig.run(ms(500));
        rig.events.iter().for_each(|(at, event)| capture::write_event(&mut text, *at, event));
        capture::write_event(&mut text, rig.now, &crate::bus::Event::Period(rig.station.period));
        sender.send_traffic(summary, &text, rig.now, &mut outbox);
    }
    sent(&mut outbox).into_iter().map(|message| Message { retain: false, ..message }).collect()
}

fn watch(messages: impl IntoIterator<Item = Message>) -> (Watched, u32) {
    let (mut inbox, mut watched) = (Inbox::default(), Watched::default());
    for message in messages {
        assert!(inbox.take(&message, START));
        inbox.drain(START).iter().for_each(|(text, follows_gap)| watched.add(text, *follows_gap));
    }
    inbox.drain(Timestamp::MAX).iter().for_each(|(text, follows_gap)| watched.add(text, *follows_gap));
    (watched, inbox.gaps)
}

fn values(station: &Station) -> Vec<Option<String>> {
    let readouts = station.meters.values().filter_map(|seen| seen.readout.as_ref());
    readouts
        .flat_map(|readout| (0..readout.meter().registers.len()).map(|index| readout.exact(index)))
        .collect()
}

#[test]
fn a_desk_that_joins_late_sees_what_the_customer_sees() {
    let mut rig = Rig::watching(&[(1, M2M_IO), (2, MF9)]);
    let all = stream(&mut rig, 800);
    // The broker has the last message of each topic, and hands them out in its own order.
    let retained: std::collections::BTreeMap<_, _> =
        all.into_iter().map(|message| (message.topic.clone(), Message { retain: true, ..message })).collect();
    let (watched, gaps) = watch(retained.into_values());
    let seen = Player::final_state(watched.recording, catalog());
    assert_eq!((values(&seen), gaps), (values(&rig.station), 0));
    assert!(values(&seen).iter().flatten().count() > 100);
}

#[test]
fn retained_pieces_that_come_slowly_leave_no_gap() {
    let mut all = stream(&mut Rig::watching(&[(1, M2M_IO)]), 10);
    let (live, mut inbox, mut now) = (all.pop().unwrap(), Inbox::default(), START);
    for message in all.iter().rev() {
        inbox.take(&Message { retain: true, ..message.clone() }, now);
        now += ms(900);
        assert_eq!(inbox.drain(now), []);
    }
    inbox.take(&live, now);
    assert_eq!((inbox.drain(now).len(), inbox.gaps), (all.len() + 1, 0));
}

#[test]
fn a_piece_that_comes_again_or_late_is_not_taken() {
    let all = stream(&mut Rig::watching(&[(1, M2M_IO)]), 20);
    let repeated = all.iter().enumerate().flat_map(|(index, message)| [message, &all[index / 2]]).cloned();
    assert_eq!(watch(repeated).0.recording.count(), watch(all).0.recording.count());
}

#[test]
fn after_a_gap_no_reply_is_taken_for_the_answer_to_another_request() {
    let mut rig = Rig::watching(&[(1, M2M_IO), (2, MF9)]);
    rig.command(crate::bus::Command::SetInterval(ms(0)));
    let all = stream(&mut rig, 120);
    let (watched, gaps) =
        watch(all.into_iter().enumerate().filter(|(index, _)| index % 3 != 2).map(|(_, message)| message));
    let (mut player, mut station, mut good) = (Player::new(watched.recording), Station::new(catalog()), 0);
    for now in (1..600).map(|tenths| START + ms(100) * tenths) {
        player.seek(now, &mut station, &mut Traffic::default(), None);
        let volts = station
            .electrical(UnitId(1), now)
            .and_then(|meter| meter.each(meterscope_profiles::Quantity::Voltage));
        assert!(volts.iter().flatten().all(|volts| (225.0..236.0).contains(volts)), "{volts:?}");
        good += volts.iter().count();
    }
    assert!(gaps == 39 && good > 20, "{gaps} {good}");
}

#[test]
fn an_old_head_does_not_undo_the_end_and_the_end_sends_nothing_that_waited() {
    let (mut sender, mut outbox, mut inbox) =
        (Sender::new(invitation(), START, false), Outbox::default(), Inbox::default());
    sender.send_head("one".into(), &mut outbox);
    let head = sent(&mut outbox);
    sender.send_traffic(String::new(), "secret\n", START, &mut outbox);
    sender.end(&mut outbox);
    let last: Vec<_> = sent(&mut outbox).into_iter().filter(|message| !message.payload.is_empty()).collect();
    last.iter().chain(&head).for_each(|message| _ = inbox.take(message, START));
    assert_eq!((last.len(), inbox.head), (1, Some(Body::Ended)));
}

#[test]
fn the_head_is_sent_again_well_within_the_hour_that_a_broker_keeps_it() {
    let (mut sender, mut outbox, mut heads) = (Sender::new(invitation(), START, false), Outbox::default(), 0);
    for _half_second in 0..3600 {
        sender.send_head("same".into(), &mut outbox);
        sender.send_traffic(String::new(), "quiet\n", START, &mut outbox);
        heads += sent(&mut outbox).iter().filter(|message| message.topic.ends_with("head")).count();
    }
    assert!((2..10).contains(&heads), "{heads}");
}

#[test]
fn the_demos_traffic_never_joins_a_real_lines() {
    let piece = |minute: u32, is_demo, text: &str| {
        let mut outbox = Outbox::default();
        let mut sender = Sender::new(invitation(), START + ms(60_000) * minute, is_demo);
        sender.send_head(text.into(), &mut outbox);
        sender.send_traffic(String::new(), text, START, &mut outbox);
        sent(&mut outbox)
    };
    let [before, real, after] = [piece(0, true, "demo"), piece(1, false, "real"), piece(2, true, "demo")];
    for order in [[&before, &real, &after], [&after, &before, &real], [&real, &after, &before]] {
        let mut inbox = Inbox::default();
        assert!(order.into_iter().flatten().all(|message| inbox.take(message, START)));
        assert_eq!(inbox.drain(Timestamp::MAX), [("real".into(), true)]);
        assert_eq!((inbox.head, inbox.gaps), (Some(Body::Head("real".into())), 0));
    }
}

#[test]
fn an_invitation_is_whole_or_refused() {
    let fragment = invitation().fragment(Role::Share);
    assert_eq!(Invitation::parse(&fragment).unwrap().unwrap().fragment(Role::Share), fragment);
    assert!(Invitation::parse(&fragment[..fragment.len() - 2]).unwrap().unwrap_err().contains("cut off"));
    assert_eq!(Invitation::parse("#top"), None);
}
