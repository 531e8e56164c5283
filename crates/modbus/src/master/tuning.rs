//! Every time and count that the master is tuned by, each with its reason.
//!
//! Only the first group bears on which replies are trusted. The others decide when to send and how long to wait.

use crate::time::{ms, secs};
use std::time::Duration;

// What the model of the line in `trust.rs` assumes.

/// The bytes of a read request. Anything shorter is a glitch.
pub const READ_REQUEST_BYTES: usize = 8;
/// How long a device may take to answer a request that reached us only as noise. Manuals give 1 s at most.
pub const STRANGER_ANSWERED_WITHIN: Duration = secs(2);
/// One damaged reply in 65,536 passes the CRC. After this many in a row, that is too likely for a lone sound one.
pub const DAMAGED_IN_A_ROW: u8 = 3;
/// A reply to the same request may be this much older than the request: about one refresh.
pub const OLDEST_REPEAT: Duration = secs(1);
/// No device queues more requests than this, nor more copies of one.
pub const MOST_DEBTS: usize = 64;
pub const MOST_REPEATS: usize = 8;
/// A listener cannot send a fence. It takes a debt for lost once the unit has answered everything for this long.
pub const OVERHEARD_DEBT: Duration = secs(5);

// Sending.

/// Browsers round their clock to 0.1 ms.
pub const CLOCK_MARGIN: Duration = Duration::from_micros(100);
/// Modbus over Serial Line V1.02, 2.4.1: the turnaround delay.
pub const AFTER_BROADCAST: Duration = ms(200);
/// A fence that is itself owed closes only the debts before its own, so several may be needed.
pub const MOST_FENCES: u8 = 32;
/// Answered reads of different lengths that are kept to serve as fences. One is usually enough.
pub const FENCES_KEPT: usize = 4;

// Receiving.

/// Longer than the 33 ms that adapters have been seen to leave inside a frame.
pub const END_OF_JUNK: Duration = ms(60);
/// Bytes that start like the reply get several of those gaps.
pub const END_OF_CUT_OFF_REPLY: Duration = ms(150);
/// An FTDI's latency timer goes up to 255 ms.
pub const LATEST_ECHO: Duration = ms(300);
/// A scan sends about this many requests while one such echo is on its way.
pub const ECHOES_KEPT: usize = 3;
/// Answered reads without an echo, after which an adapter that once echoed is taken to have stopped.
pub const READS_TO_RULE_OUT_ECHO: u8 = 8;

// Waiting for a reply.

/// The usual default of Modbus masters, and the longest delay that the meters' manuals give.
pub const FIRST_TIMEOUT: Duration = secs(1);
/// Meters like the MF9 answer in anything from 20 to 300 ms.
pub const SHORTEST_TIMEOUT: Duration = ms(400);
/// Beyond the longest delay seen, for a busy computer.
pub const TIMEOUT_MARGIN: Duration = ms(150);
/// Slower devices need a timeout from the user.
pub const LONGEST_DELAY: Duration = secs(2);
/// One very late reply says little, so the timeout grows towards it by this much.
pub const DELAY_STEP: Duration = ms(600);
/// What a unit that has never answered is briefly given: a typical meter's delay.
pub const BRIEF_DELAY: Duration = ms(30);
/// Two and a half ticks of an adapter's usual 16 ms latency timer.
pub const JITTER: Duration = ms(40);
/// A line that is never quiet holds a request up for at most this long.
pub const LONGEST_OVERRUN: Duration = secs(2);

// Listening for a second device at one address.

/// Two meters of one make answer within a few tens of milliseconds of each other.
pub const LINGER: Duration = ms(60);
/// Waiting longer than this after every reply would stall the line.
pub const LONGEST_LINGER: Duration = ms(250);
/// A second reply later than this is not put down to the same request.
pub const LATEST_RIVAL: Duration = secs(2);
/// A device that catches up gives two replies once or twice. One that keeps doing so is two devices.
pub const DOUBLES_OF_A_TWIN: u8 = 3;
/// About half a minute of polling, after which a second device is taken to be gone.
pub const REPLIES_WATCHED_FOR_A_TWIN: u16 = 200;
/// Below this delay, the adapter's batching hides whether a reply came early.
pub const SHORTEST_TELLING_DELAY: Duration = ms(4);

// Keeping clear of replies that come out of order, which the model does not cover.

/// Each length that is avoided makes plans dearer, so only so many are, and not for ever.
pub const MOST_OVERTAKEN: usize = 12;
pub const LENGTH_AVOIDED_FOR: Duration = secs(300);
/// Where no other length will do, an overtaken reply gets one timeout to arrive.
pub const OVERTAKEN_FOR: Duration = FIRST_TIMEOUT;
/// For this long after a miss, whatever arrives may be the missed reply, or a part of it.
pub const UNSETTLED_FOR: Duration = LONGEST_DELAY;

// Learning the pauses that a device needs.

/// Each is about twice the last, and just above a figure that manuals give: 10, 20, 50, 100 and 200 ms.
pub const PAUSES: [Duration; 6] = [ms(0), ms(12), ms(25), ms(55), ms(110), LONGEST_PAUSE];
/// A lossy line can teach any of the pauses, so a longer one takes the firmer evidence of a rest.
pub const LONGEST_PAUSE: Duration = ms(220);
/// One or two misses may be chance.
pub const MISSES_BEFORE_LONGER_PAUSE: u8 = 3;
/// Where the pause has been seen to do, misses are more likely replies lost at random.
pub const MISSES_AGAINST_A_PROVEN_PAUSE: u8 = 8;
/// Misses that lie more answers apart than one refresh has are unrelated.
pub const ANSWERS_BETWEEN_RELATED_MISSES: u32 = 8;
/// A trial of a shorter pause costs three timeouts, which this keeps to a few percent. It doubles up to four times.
pub const ANSWERS_BEFORE_SHORTER_PAUSE: u32 = 100;
pub const MOST_DOUBLINGS: u32 = 4;
/// Gaps that differ by less are the same to a browser's clock.
pub const SAME_GAP: Duration = ms(1);
/// For devices that take two requests a second, or one, and stop for a while when they get more.
pub const RESTS: [Duration; 3] = [ms(0), ms(550), secs(1)];
/// Requests ignored, in at least two outages, before a rest is learnt. It is never tried without again.
pub const MISSES_BEFORE_LONGER_REST: u8 = 6;
