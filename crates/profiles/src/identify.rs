//! Names a meter from its answers to reads. A device that fits no model, or more than one, is unknown.

use super::format::Identification;
use super::{Catalog, Choice, Firmware, Measure, Meter, Profile, Quantity, Readout, Value, WordOrder};
use meterscope_modbus::{Address, Reply, Request, Span, Timestamp};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

/// Every device answers a read, if only with an exception, which is not true of function 0x11.
/// This one is also where some families keep their identifier.
pub const FIRST_QUESTION: Request = Request::Read(Span::holding(Address(0x300), 1));

/// Which meter a device is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Identity {
    /// The profile's id.
    pub profile: String,
    /// The model's identifier in that profile.
    pub model: u16,
    /// Where the meter tells it.
    pub firmware: Option<Firmware>,
    /// The user's word order, in place of detection.
    pub order: Option<WordOrder>,
    /// The model is the user's choice or the profile's default, not the meter's own word.
    pub assumed: bool,
    /// The make and model that the meter turns out to be, where that is not of the chosen profile.
    pub detected: Option<String>,
    /// Mirror slots that have been set: the addresses of the slot and of the register that it mirrors.
    pub slots: Vec<(Address, Address)>,
}

impl Identity {
    /// A model, as if the meter had named it.
    pub fn new(profile: &str, model: u16, firmware: Option<Firmware>) -> Self {
        Self {
            profile: profile.into(),
            model,
            firmware,
            order: None,
            assumed: false,
            detected: None,
            slots: Vec::new(),
        }
    }
}

/// A device's latest answers. `None` stands for a request that it keeps ignoring.
#[derive(Default)]
pub struct Evidence(Vec<(Request, Option<Reply>)>);

impl Evidence {
    /// More than any identification needs, and a bound on what another master's traffic can add.
    const CAPACITY: usize = 32;

    /// Adds an answer, in place of any earlier one to that request.
    pub fn note(&mut self, request: Request, reply: Option<Reply>) {
        self.0.retain(|(known, _)| *known != request);
        if self.0.len() == Self::CAPACITY {
            let oldest_read = self.0.iter().position(|(known, _)| *known != Request::ReportId);
            self.0.remove(oldest_read.unwrap_or_default());
        }
        self.0.push((request, reply));
    }

    /// The answer to `request`, also when it is part of a longer read; else the request, to be asked.
    fn answer(&self, request: Request) -> Result<Option<Reply>, Request> {
        let found = self.0.iter().rev().find_map(|(known, reply)| match (known, reply, &request) {
            _ if *known == request => Some(reply.clone()),
            (Request::Read(whole), Some(Reply::Words(words)), Request::Read(part))
                if whole.contains(*part) =>
            {
                let words = whole.part(words, *part)?;
                Some(Some(Reply::Words(words.to_vec())))
            }
            _ => None,
        });
        found.ok_or(request)
    }
}

/// What the evidence comes to.
#[derive(Debug, PartialEq)]
pub enum Verdict {
    /// Exactly one model fits.
    Known(Identity),
    /// No model fits, or several do.
    Unknown,
    /// The answer to this is needed first. The identity is what can be assumed without it.
    Ask(Request, Option<Identity>),
}

/// Names a device from its answers so far, or says what to ask next. It only ever asks for reads.
///
/// ```
/// # use meterscope_modbus::{Reply, Request};
/// # use meterscope_profiles::{Catalog, Evidence, Verdict, identify};
/// let (catalog, mut evidence) = (Catalog::built_in(), Evidence::default());
/// // A Conto D2 holds its identifier at 0x300, and its frequency in tenths.
/// let device = |request: &Request| Reply::Words(if request.span().unwrap().start.0 == 0x300 { vec![0x13] } else { vec![500] });
/// while let Verdict::Ask(request, _) = identify(&catalog, None, &evidence) {
///     evidence.note(request.clone(), Some(device(&request)));
/// }
/// let Verdict::Known(identity) = identify(&catalog, None, &evidence) else { panic!() };
/// assert_eq!(catalog.meter(&identity).unwrap().make_and_model(), "IME Conto D2");
/// ```
pub fn identify(catalog: &Catalog, choice: Option<&Choice>, evidence: &Evidence) -> Verdict {
    if let Some(choice) = choice {
        return choice.verdict(catalog, evidence);
    }
    match unaided(catalog, evidence) {
        Ok(Some(identity)) => Verdict::Known(identity),
        Ok(None) => Verdict::Unknown,
        Err(request) => Verdict::Ask(request, None),
    }
}

/// Identifiers are neither unique between brands nor hard to hit by chance, so the frequency
/// must also be where the profile says.
pub(crate) fn unaided(catalog: &Catalog, evidence: &Evidence) -> Result<Option<Identity>, Request> {
    let mut unasked = None;
    for by_register in [true, false] {
        let (mut live, mut idle, mut in_doubt) = (Vec::new(), Vec::new(), false);
        let uses_method = |profile: &Profile| {
            !profile.is_imported()
                && profile
                    .file
                    .identify
                    .as_ref()
                    .is_some_and(|method| method.register.is_some() == by_register)
        };
        for profile in catalog.profiles().iter().filter(|profile| uses_method(profile)) {
            match profile.reported_model(evidence) {
                Ok(Some(identity)) => match frequency(catalog, &identity, evidence)? {
                    Frequency::Mains => live.push(identity),
                    Frequency::NoVoltage => idle.push(identity),
                    Frequency::NotHere => {}
                    Frequency::Unanswered => in_doubt = true,
                },
                Ok(None) => {}
                // A listener cannot ask, and may have heard the other method's answer.
                Err(request) => _ = unasked.get_or_insert(request),
            }
        }
        let mut candidates = if live.is_empty() && !in_doubt { idle } else { live };
        if !candidates.is_empty() {
            return Ok(candidates.pop().filter(|_| candidates.is_empty()));
        }
    }
    unasked.map_or(Ok(None), Err)
}

pub(crate) enum Frequency {
    Mains,
    NoVoltage,
    NotHere,
    Unanswered,
}

pub(crate) fn frequency(
    catalog: &Catalog,
    identity: &Identity,
    evidence: &Evidence,
) -> Result<Frequency, Request> {
    let Some(meter) = catalog.meter(identity) else { return Ok(Frequency::NotHere) };
    let Some(index) = meter.index_of(Measure::total(Quantity::Frequency)) else {
        return Ok(Frequency::NoVoltage);
    };
    let span = meter.registers[index].smallest_read();
    let words = match evidence.answer(Request::Read(span))? {
        Some(Reply::Words(words)) => words,
        Some(Reply::Refused(exception)) if exception.is_lasting() => return Ok(Frequency::NotHere),
        _ => return Ok(Frequency::Unanswered),
    };
    let mut readout = Readout::new(meter);
    readout.absorb(Timestamp::EPOCH, span, &words);
    Ok(match readout.value(index) {
        Value::Number(hertz) if (Decimal::from(40)..=Decimal::from(70)).contains(&hertz) => Frequency::Mains,
        Value::Number(hertz) if !hertz.is_zero() => Frequency::NotHere,
        _ => Frequency::NoVoltage,
    })
}

impl Meter {
    /// Whether this exchange shows that a meter which had named itself has become another.
    #[instability::unstable(feature = "app")]
    pub fn is_belied_by(&self, request: &Request, reply: &Reply) -> bool {
        let is_busy = matches!(reply, Reply::Refused(exception) if !exception.is_lasting());
        !self.identity.assumed && *request == self.probe() && !is_busy && !self.is_named_by(reply)
    }

    /// Whether a reply to its probe names this very model.
    #[instability::unstable(feature = "app")]
    pub fn is_named_by(&self, reply: &Reply) -> bool {
        let evidence = Evidence(vec![(self.probe(), Some(reply.clone()))]);
        self.profile
            .reported_model(&evidence)
            .ok()
            .flatten()
            .is_some_and(|said| said.model == self.identity.model)
    }
}

impl Profile {
    pub(crate) fn id_request(&self, method: &Identification) -> Request {
        method
            .register
            .map_or(Request::ReportId, |at| Request::Read(Span::holding(self.file.wire_address(at), 1)))
    }

    /// The model of this profile that the device says it is.
    pub(crate) fn reported_model(&self, evidence: &Evidence) -> Result<Option<Identity>, Request> {
        let Some(method) = &self.file.identify else { return Ok(None) };
        let (id, firmware) = match evidence.answer(self.id_request(method))? {
            Some(Reply::Words(words)) if words.len() == 1 => (words[0], None),
            Some(Reply::Id(bytes)) => match bytes[..] {
                [id, 0xFF, 0, version] => (id.into(), Some(Firmware(version.into()))),
                [id, high, low, 0] => (id.into(), Some(Firmware(u16::from_be_bytes([high, low])))),
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        Ok(self.file.model(id).map(|_| Identity::new(self.id(), id, firmware)))
    }
}
