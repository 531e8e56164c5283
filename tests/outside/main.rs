//! A user of both crates. `scripts/check-crates` builds it outside the checkout, from a git URL.

use meterscope_modbus::{Address, Reply, Request, Span, Timestamp};
use meterscope_profiles::{Catalog, Identity, Measure, Phase, Quantity, Readout};

fn main() {
    // An M2M I/O holds L1's current at 0x1010, in mA.
    let request = Request::Read(Span::holding(Address(0x1010), 2));
    let meter = Catalog::built_in().meter(&Identity::new("abb-m2m", 59, None)).unwrap();
    let mut readout = Readout::new(meter.clone());
    readout.hear(Timestamp::EPOCH, &request, &Reply::Words(vec![0, 4800]));
    let current = meter.index_of(Measure::now(Quantity::Current, Phase::L1)).unwrap();
    assert_eq!(readout.exact(current).as_deref(), Some("4.800"));
}
