use super::*;
use crate::time::secs;
use meterscope_modbus::UnitId;

fn saved(rig: &Rig, unit: u8) -> SavedSettings {
    SavedSettings::of(rig.station.readout(UnitId(unit)).unwrap(), rig.now, SECOND).unwrap()
}

#[test]
fn version_1_settings_are_compared_and_applied() {
    let file = SavedSettings::parse(include_bytes!("../../../tests/samples/settings-v1.json")).unwrap();
    let mut rig = ready(&[(1, M2M_IO), (2, DMTME), (3, MF9)]);
    let changes = |rig: &Rig, unit| {
        let differences =
            file.differences(rig.station.readout(UnitId(unit)).unwrap().meter(), &saved(rig, unit));
        differences.into_iter().map(|difference| difference.change.ok()).collect::<Vec<_>>()
    };
    assert_eq!(changes(&rig, 2), [None, Some((2, 3))], "a CT ratio of 1500 is too much for a DMTME");
    assert_eq!(changes(&rig, 3), [Some((0, 1500)), None, None], "only the ratio crosses families");
    let change = Change::Set(changes(&rig, 1).into_iter().map(Option::unwrap).collect());
    let procedure = prepare(&mut rig, 1, change).unwrap();
    assert!(carry_out(&mut rig, &procedure).iter().all(|finding| finding.verdict == Verdict::Confirmed));
    rig.run(secs(5));
    assert_eq!(saved(&rig, 1), file);
}

#[test]
fn the_unit_address_is_neither_saved_nor_copied() {
    let rig = ready(&[(3, SMART_PIU)]);
    let own = saved(&rig, 3);
    assert_eq!(
        own.settings.iter().map(|setting| &setting.id).collect::<Vec<_>>(),
        ["ct-ratio", "vt-ratio", "averaging-minutes"]
    );
    let edited = serde_json::to_string(&own).unwrap().replace("ct-ratio", "unit-address");
    let differences = SavedSettings::parse(edited.as_bytes()).unwrap().differences(&meter(SMART_PIU), &own);
    assert!(differences.len() == 1 && differences[0].change.is_err());
}

#[test]
fn a_foreign_or_newer_settings_file_is_named_as_such() {
    let cause = |text: &str| SavedSettings::parse(text.as_bytes()).unwrap_err();
    assert!(cause("ct=5").contains("not made by Meterscope"));
    assert!(cause(r#"{"version": 2}"#).contains("newer"));
    let empty =
        r#"{"format": "meterscope-settings", "version": 1, "profile": "x", "model": "X", "settings": []}"#;
    assert!(cause(empty).contains("no settings"));
    let sample = include_str!("../../../tests/samples/settings-v1.json");
    let as_windows_saves_it: Vec<u8> =
        "\u{feff}".encode_utf16().chain(sample.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    assert_eq!(SavedSettings::parse(&as_windows_saves_it), SavedSettings::parse(sample.as_bytes()));
}

#[test]
fn a_version_1_write_log_opens_whole() {
    let sample = include_str!("../../../tests/samples/write-log-v1.json");
    let log = WriteLog::parse(sample).unwrap();
    assert_eq!(serde_json::to_value(&log).unwrap(), sample.parse::<serde_json::Value>().unwrap());
    assert!(
        log.is_unsaved(|entry| entry.unit == UnitId(255))
            && !log.is_unsaved(|entry| entry.unit == UnitId(12))
    );
}
