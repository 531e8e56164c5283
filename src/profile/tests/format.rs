use crate::modbus::{Span, Table};
use crate::profile::catalog::BUILT_IN;
use crate::profile::{Catalog, Identity, Profile, Readout, StoredProfiles};

#[test]
fn every_built_in_profile_parses() {
    assert!(BUILT_IN.len() >= 4);
    for text in BUILT_IN {
        Profile::parse(text).unwrap();
    }
}

#[test]
fn a_mistake_is_named_with_its_line() {
    let mistakes = [
        (r#"{ at = 1, is = "volts", type = "u16" }"#, "volts"),
        (r#"{ at = 1, name = "x", type = "u24" }"#, "u24"),
        (r#"{ at = 1, type = "u16" }"#, "`is` or `name`"),
        (r#"{ at = 1, is = "voltage", type = "u16", unit = "mV" }"#, "mV"),
        (r#"{ at = 65535, name = "x", type = "u32" }"#, "range"),
        (r#"{ at = 1, name = "x", type = "u16", only = "pro" }"#, "pro"),
        (r#"{ at = 1, name = "x", type = "u16", sign = 900 }"#, "too far apart"),
        (r#"{ at = 1, name = "x", type = "u16", wraps = { at = 1, counts = 9 } }"#, "no plain register"),
        (r#"{ at = 1, name = "x", type = "u16", scael = 2 }"#, "scael"),
    ];
    for (row, cause) in mistakes {
        let text = format!(
            "format = 1\nid = 'x'\nbrand = 'X'\nmodels = [{{ id = 1, name = 'X' }}]\nregisters = [\n{row}\n]"
        );
        let error = Profile::parse(&text).unwrap_err();
        assert!(error.line == 6 && error.cause.contains(cause), "{row}: {error}");
    }
}

/// The stored sample is also the worked example of the manual.
#[test]
fn a_version_1_profile_opens_whole_and_reads_as_documented() {
    let stored: StoredProfiles =
        serde_json::from_str(include_str!("../../../tests/samples/profiles-v1.json")).unwrap();
    assert!(include_str!("../../../docs/profiles.md").contains(&stored.profiles[0]));
    let (catalog, problems) = Catalog::built_in().with_imported(&stored.profiles);
    let mut readout = Readout::new(catalog.meter(&Identity::new("acme-3000", 1, None)).unwrap());
    let input = |start, count| Span { table: Table::Input, start, count };
    readout.absorb(0, input(0, 8), &[0x4366, 0x199A, 0, 0, 0, 0, 0x86A0, 0x0001]);
    readout.absorb(0, input(72, 4), &[0xFFFF; 4]);
    readout.absorb(
        0,
        Span::holding(10, 14),
        &[615, 0b1000, 0, 0, 0, 0, 0, 0, 0, 0, 0x4142, 0x2D31, 0x3700, 0],
    );
    let values: Vec<_> = (0..6).map(|index| readout.exact(index).unwrap()).collect();
    assert_eq!(values, ["21.5", "1", "AB-17", "230.1", "100.000", "184467440737095516.15"]);
    assert_eq!(problems, [""; 0]);
}

#[test]
fn an_imported_profile_neither_writes_nor_replaces_a_built_in_one() {
    let texts =
        [BUILT_IN[0].replace("id = \"abb-m2m\"", "id = \"copy\""), BUILT_IN[0].replace("M2M I/O", "Other")];
    let (catalog, _) = Catalog::built_in().with_imported(&texts);
    let meter = |profile| catalog.meter(&Identity::new(profile, 59, None)).unwrap();
    assert!(meter("copy").settings.is_empty() && meter("copy").commands().is_empty());
    assert_eq!(meter("abb-m2m").model, "M2M I/O");
}
