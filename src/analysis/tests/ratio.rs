use super::panel::{Panel, random};
use super::sites::{Family, Kind, Site};
use crate::analysis::{Severity, Status};
use crate::testing::{M2M_IO, Model, SMART_PIU, meter};
use crate::wording::SettingWords;

const ONE_AMP: Model = ("ducati", 29, 312);
const DIRECT: Model = ("ducati", 31, 312);

/// A site with 200/5 CTs.
fn ratio_status(model: Model, set_ratio: u16, plate: Option<&str>) -> Status {
    let mut rng = random();
    let mut sites = std::iter::repeat_with(|| Site::random(Kind::Mixed, &mut rng));
    let site = Site { set_ratio, ..sites.find(|site| site.ct_ratio == 40).unwrap() };
    let mut panel = Panel::of_model(if model == M2M_IO { Family::M2m } else { Family::SmartPiu }, model);
    panel.told.plate = plate.map(|plate| plate.parse().unwrap());
    panel.watch(&site.readings()).status("ratio").clone()
}

#[test]
fn a_ratio_passes_only_against_the_plate() {
    assert!(matches!(ratio_status(M2M_IO, 40, None), Status::Unchecked(_)));
    assert!(ratio_status(M2M_IO, 40, Some("200/5 A")).is_passed());
    assert!(ratio_status(ONE_AMP, 200, Some("200/1")).is_passed());
    let fivefold = ratio_status(M2M_IO, 200, Some("200/5"));
    let fault = fivefold.finding().unwrap();
    assert_eq!(
        (fault.severity, &*fault.remedy[0]),
        (Severity::Fault, "Set the CT ratio to 40 under Set-up.")
    );
    assert!(fault.cause.contains("5.00 times"));
    assert!(ratio_status(ONE_AMP, 40, Some("200/5")).finding().unwrap().cause.contains("overloads"));
    assert_eq!(ratio_status(M2M_IO, 1, None).finding().unwrap().title, "The CT ratio is still 1");
}

#[test]
fn a_direct_meter_needs_no_ct() {
    assert!(
        matches!(ratio_status(DIRECT, 1, None), Status::Passed(Some(basis)) if basis.contains("needs no CT"))
    );
    assert_eq!(ratio_status(DIRECT, 40, None).finding().unwrap().severity, Severity::Warning);
}

#[test]
fn a_typed_ratio_is_explained_for_the_models_own_input() {
    let typed = |model, text| {
        let meter = meter(model);
        let setting = meter.settings().iter().find(|setting| setting.is_ct_ratio).unwrap();
        setting.parse(text).map(|ratio| setting.ct_for(ratio))
    };
    assert_eq!(typed(ONE_AMP, "200/1").unwrap(), "A ratio of 200 is for a CT marked 200/1 A.");
    assert!(typed(ONE_AMP, "200/5").unwrap_err().contains("1 A input"));
    assert!(typed(SMART_PIU, "200/5").unwrap().contains("40 is for a CT marked 200/5 A"));
    assert!(typed(M2M_IO, "200/1").unwrap().contains("200/1 A"));
    assert!(typed(DIRECT, "40").unwrap().contains("needs no CT"));
}

#[test]
fn each_ducati_has_the_input_that_its_name_gives() {
    for model in &crate::testing::catalog().profile("ducati").unwrap().file().models {
        let in_name = model.name.split(' ').find_map(|word| word.strip_suffix('A')?.parse().ok());
        assert_eq!(model.input_amps.map(|input| input.amps()), in_name, "{}", model.name);
    }
}
