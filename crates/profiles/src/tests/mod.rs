mod format;
mod identify;
mod readings;

use crate::{Catalog, Firmware, Identity, Meter};
use meterscope_modbus::Timestamp;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

const START: Timestamp = Timestamp::from_micros(1_767_225_600_000_000);
const SECOND: Duration = Duration::from_secs(1);

/// A model by profile, identifier and firmware in hundredths.
type Model = (&'static str, u16, u16);
const M2M_IO: Model = ("abb-m2m", 59, 112);
const DMTME: Model = ("abb-m2m", 80, 112);
const DUCA_LCD: Model = ("ducati", 76, 104);
const CONTO: Model = ("ime-conto-d2", 0x13, 0);
const MF9: Model = ("schrack-mf9", 0x1114, 0);

fn catalog() -> &'static Catalog {
    static CATALOG: LazyLock<Catalog> = LazyLock::new(Catalog::built_in);
    &CATALOG
}

fn meter((profile, model, firmware): Model) -> Arc<Meter> {
    catalog().meter(&Identity::new(profile, model, (firmware > 0).then_some(Firmware(firmware)))).unwrap()
}
