//! Bytes that real RS485 lines delivered, as reported to other Modbus projects.

use super::bytes;
use crate::time::ms;
use crate::{
    Ask, Distrust, Event, Exception, FrameKind, LineSettings, Master, Outcome, Query, Reply, Timestamp,
};

struct Bench {
    master: Master,
    now: Timestamp,
    frames: Vec<FrameKind>,
}

impl Default for Bench {
    fn default() -> Self {
        let mut master = Master::default();
        master.opened(Timestamp::EPOCH, LineSettings::default());
        Self { master, now: Timestamp::EPOCH, frames: Vec::new() }
    }
}

impl Bench {
    fn tick(&mut self) -> Option<Vec<u8>> {
        self.now += ms(1);
        self.master.handle_timeout(self.now);
        self.master.poll_transmit(self.now)
    }

    /// Asks, and delivers the chunks 33 ms apart once the request has gone out. A fence gets no answer.
    fn exchange(&mut self, request: &str, chunks: &[&str]) -> Outcome {
        let Query { unit, request: asked } = Query::decode(&bytes(request)).unwrap();
        self.master.ask(Ask::new(unit, asked)).unwrap();
        while self.tick() != Some(bytes(request)) {}
        for chunk in chunks {
            (0..33).for_each(|_| _ = self.tick());
            self.master.handle_bytes(self.now, &bytes(chunk));
        }
        let limit = self.now + ms(1200);
        loop {
            self.tick();
            assert!(self.now < limit, "it hangs");
            while let Some(event) = self.master.poll_event() {
                match event {
                    Event::Frame(frame) => self.frames.push(frame.kind),
                    Event::Outcome(outcome) => return outcome,
                }
            }
        }
    }
}

fn outcome(request: &str, chunks: &[&str]) -> Outcome {
    Bench::default().exchange(request, chunks)
}

fn words(words: &[u16]) -> Outcome {
    Outcome::Answered(Reply::Words(words.to_vec()))
}

/// libmodbus issue 304.
#[test]
fn leading_00() {
    assert_eq!(outcome("01 03 01 00 00 01 85 F6", &["00 01 03 02 6D 60 94 FC"]), words(&[0x6D60]));
}

/// minimalmodbus issue 61.
#[test]
fn zeros_around_an_exception() {
    let refused = Outcome::Answered(Reply::Refused(Exception::ADDRESS));
    assert_eq!(outcome("04 03 01 21 00 01 D5 A9", &["00 04 83 02 D0 F0 00"]), refused);
}

/// node-modbus-rtu issue 6.
#[test]
fn echo_only() {
    let mut bench = Bench::default();
    assert_eq!(bench.exchange("01 03 00 5E 00 02 A5 D9", &["01 03 00 5E 00 02 A5 D9"]), Outcome::Silent);
    assert_eq!(bench.frames, [FrameKind::Request, FrameKind::Echo, FrameKind::NoReply]);
}

/// eModbus issue 326.
#[test]
fn echo_glued_to_the_reply() {
    let received = outcome("02 02 00 00 00 08 79 FF", &["02 02 00 00 00 08 79 FF 02 02 01 01 60 0C"]);
    assert_eq!(received, Outcome::Answered(Reply::Bits(vec![1])));
}

/// modbus-serial-monitor issue 4.
#[test]
fn split_32_32_5() {
    let chunks = [
        "0B 03 40 45 CE 0B D7 00 00 00 00 00 00 00 00 00 00 00 00 45 CE 0B D7 45 CE 6A B8 00 00 00 00 00",
        "00 00 00 00 00 00 00 45 CE 6A B8 41 3D C2 8F 00 00 00 00 00 00 00 00 00 00 00 00 41 3D C2 8F 00",
        "00 00 00 F2 19",
    ];
    let Outcome::Answered(Reply::Words(words)) = outcome("0B 03 40 00 00 20 51 78", &chunks) else {
        panic!()
    };
    assert_eq!((words.len(), words[0], words[29]), (32, 0x45CE, 0xC28F));
}

/// FluentModbus pull request 75.
#[test]
fn crc_valid_one_byte_early() {
    assert_eq!(outcome("01 04 00 00 00 01 31 CA", &["01 04 02 03 01 78", "00"]), words(&[769]));
    assert_eq!(outcome("01 04 00 00 00 01 31 CA", &["01 04 02 03 01 78"]), Outcome::Garbled);
}

/// ESPHome issue 2893.
#[test]
fn wrong_byte_count() {
    assert_eq!(outcome("F7 03 50 0A 00 05 A0 5D", &["F7 03 4A 5D DA"]), Outcome::Garbled);
}

/// libmodbus issue 116.
#[test]
fn only_zeros_are_noise_and_not_silence() {
    assert_eq!(outcome("01 04 00 00 00 12 70 07", &["00 00 00 00 00"]), Outcome::Garbled);
    assert_eq!(outcome("01 04 00 00 00 12 70 07", &[]), Outcome::Silent);
}

/// Made up to fit pymodbus pull request 2636.
#[test]
fn late_reply() {
    let (old, new) = ("01 03 04 00 00 00 E6 7B B9", "01 03 04 00 00 13 88 F7 65");
    for chunks in [&[old, new][..], &[old]] {
        let mut bench = Bench::default();
        assert_eq!(bench.exchange("01 03 00 00 00 02 C4 0B", &[]), Outcome::Silent);
        bench.now += ms(3_600_000);
        assert_eq!(
            bench.exchange("01 03 00 10 00 02 C5 CE", chunks),
            Outcome::Doubtful(Distrust::EarlierRequest)
        );
        assert!((0..2).any(|_| bench.exchange("01 03 00 10 00 02 C5 CE", &[new]) == words(&[0, 0x1388])));
    }
}
