//! What the user says that a meter is, and whether the meter bears that out.

use super::identify::{Frequency, frequency, unaided};
use super::{Catalog, Evidence, Identity, Profile, Verdict, WordOrder};
use meterscope_modbus::Request;
use serde::{Deserialize, Serialize};

/// What the user says that a meter is. [`identify`](crate::identify) still checks it against the other makes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Choice {
    /// The profile's id.
    pub profile: String,
    /// In place of the model that the meter reports, or of the profile's first.
    pub model: Option<u16>,
    /// In place of the profile's word order.
    pub order: Option<WordOrder>,
}

impl Choice {
    /// What it stands for where the meter cannot be asked.
    #[instability::unstable(feature = "app")]
    pub fn assumed(&self, catalog: &Catalog) -> Option<Identity> {
        match self.verdict(catalog, &Evidence::default()) {
            Verdict::Known(identity) => Some(identity),
            Verdict::Ask(_, assumed) => assumed,
            Verdict::Unknown => None,
        }
    }

    /// A read that the meter answers if the choice is right, even if it ignores all that it does not know.
    #[instability::unstable(feature = "app")]
    pub fn first_read(&self, catalog: &Catalog) -> Option<Request> {
        catalog.meter(&self.assumed(catalog)?)?.first_read()
    }

    pub(crate) fn verdict(&self, catalog: &Catalog, evidence: &Evidence) -> Verdict {
        let Some(profile) = catalog.profile(&self.profile) else { return Verdict::Unknown };
        let chosen = |reported: Option<Identity>| {
            let said = reported.as_ref().map(|identity| identity.model);
            let model = self.model.or(said).or(profile.file.models.first().map(|model| model.id))?;
            let firmware = reported.and_then(|identity| identity.firmware);
            let assumed = said != Some(model);
            Some(Identity { order: self.order, assumed, ..Identity::new(profile.id(), model, firmware) })
        };
        let reported = match profile.reported_model(evidence) {
            Ok(reported) => reported,
            Err(request) => return Verdict::Ask(request, chosen(None)),
        };
        match other_make(catalog, profile, reported.is_some(), evidence) {
            Ok(detected) => chosen(reported)
                .map_or(Verdict::Unknown, |identity| Verdict::Known(Identity { detected, ..identity })),
            Err(request) => Verdict::Ask(request, chosen(reported)),
        }
    }
}

/// Makers share addresses, so another make's words can pass for readings. An imported map may be of any meter.
fn other_make(
    catalog: &Catalog,
    chosen: &Profile,
    is_named: bool,
    evidence: &Evidence,
) -> Result<Option<String>, Request> {
    let found = if chosen.is_imported() { None } else { unaided(catalog, evidence)? };
    let Some(other) = found.filter(|found| found.profile != chosen.id()) else { return Ok(None) };
    // Where the identifier fits both, only a mains frequency outweighs the user's word.
    let is_sure = !is_named || matches!(frequency(catalog, &other, evidence)?, Frequency::Mains);
    Ok(catalog.meter(&other).filter(|_| is_sure).map(|meter| meter.make_and_model()))
}
