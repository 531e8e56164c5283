use crate::testing::{M2M_IO, meter};
use crate::wording::SettingWords;

#[test]
fn a_ct_ratio_can_be_typed_as_on_the_rating_plate() {
    let meter = meter(M2M_IO);
    let parse =
        |id, typed| meter.settings().iter().find(|setting| setting.id == id).unwrap().parse(typed).ok();
    let typed = ["40", "200/5", "200 / 5 A", "40/1", "201/5", "200/0", "200/", "50000/5"];
    assert_eq!(
        typed.map(|typed| parse("ct-ratio", typed)),
        [Some(40), Some(40), Some(40), Some(40), None, None, None, None]
    );
    assert_eq!(parse("vt-ratio", "400/100"), None);
}
