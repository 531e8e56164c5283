//! What a master may change in a meter, the limits on it, and the requests that do it.

use super::format::SettingRow;
use super::{CommandRole, CommandRow, CurrentInput, Meter, Quantity, SettingKind, WordOrder};
use crate::modbus::{Request, Span, Table};
use crate::text::{join, tr};

/// Meters with outputs accept no other read of their coils.
const OUTPUTS: Span = Span { table: Table::Coils, start: 0, count: 8 };

#[derive(Clone, Debug)]
pub struct Setting {
    pub id: String,
    pub name: String,
    pub kind: SettingKind,
    pub unit: String,
    /// Where the value is written.
    pub target: Span,
    /// The register that shows the setting or, for a slot, the mirrored value.
    pub register: Option<usize>,
    /// The block that must be written whole to change it.
    pub block: Option<Span>,
    pub range: (u16, u16),
    /// When there are any, the only values allowed.
    pub choices: Vec<(u16, String)>,
    pub effect: Option<String>,
    pub is_ct_ratio: bool,
    input: Option<CurrentInput>,
    copies: Vec<u16>,
}

impl Setting {
    pub(super) fn new(meter: &Meter, row: &SettingRow) -> Self {
        let wire = |at| meter.profile.wire_address(at);
        let index = row.read.and_then(|at| meter.index_at(wire(at)));
        let register = index.map(|index| &meter.registers[index]);
        let range = row.range.unwrap_or((0, u16::MAX));
        let choices = match (row.kind, register) {
            (SettingKind::Output, _) => vec![(0, tr!("Off")), (1, tr!("On"))],
            (SettingKind::Slot, _) => (meter.registers.iter())
                .map(|source| {
                    (
                        source.address().saturating_add(meter.profile.first_address),
                        source.label(meter.single_phase),
                    )
                })
                .filter(|(address, _)| (range.0..=range.1).contains(address))
                .collect(),
            (_, Some(register)) if row.choices.is_empty() => register.row.choices.clone(),
            _ => row.choices.clone(),
        };
        Self {
            id: row.id.clone(),
            name: row.name.clone().or(register.map(|register| register.label(false))).unwrap_or_default(),
            kind: row.kind,
            unit: register.map(|register| register.row.unit.clone()).unwrap_or_default(),
            target: match row.kind {
                SettingKind::Output => Span { start: row.at, count: 1, ..OUTPUTS },
                _ => Span::holding(wire(row.at), row.words.unwrap_or(1).clamp(1, 2)),
            },
            register: index,
            block: register
                .and_then(|register| register.row.block)
                .map(|(start, count)| Span::holding(start, count)),
            range,
            choices,
            effect: row.effect.clone(),
            is_ct_ratio: register.is_some_and(|register| register.quantity() == Some(Quantity::CtRatio)),
            input: meter.input,
            copies: row.copies.iter().copied().map(wire).collect(),
        }
    }

    /// The register whose value is this setting.
    pub fn shown_by(&self) -> Option<usize> {
        self.register.filter(|_| self.kind == SettingKind::Value)
    }

    /// The read that tells the present value. Write-only settings have none.
    pub fn read_back(&self, meter: &Meter) -> Option<Span> {
        match self.kind {
            SettingKind::Output => Some(OUTPUTS),
            _ => self.shown_by().map(|index| meter.registers[index].smallest_read()),
        }
    }

    pub fn check(&self, value: u64) -> Result<u16, String> {
        let allowed = |value: &u16| match &self.choices[..] {
            [] => (self.range.0..=self.range.1).contains(value),
            choices => choices.iter().any(|(choice, _)| choice == value),
        };
        u16::try_from(value).ok().filter(allowed).ok_or_else(|| match self.choices.is_empty() {
            true => tr!(
                "{name} must be a whole number from {min} to {max} on this meter.",
                name = self.name,
                min = self.range.0,
                max = self.range.1
            ),
            false => tr!("{value} is not one of the choices for {name}.", value, name = self.name),
        })
    }

    /// A CT ratio may be typed as on the rating plate: 200/5 A.
    pub fn parse(&self, typed: &str) -> Result<u16, String> {
        let number = |text: &str| text.trim_matches([' ', 'A', 'a']).parse::<u64>().ok();
        let value = match typed.split_once(['/', ':']).filter(|_| self.is_ct_ratio) {
            Some((primary, secondary)) => {
                let plate = number(primary).zip(number(secondary));
                if let Some((input, (_, secondary))) = self.input.zip(plate) {
                    input.accepts(secondary.try_into().unwrap_or(u32::MAX))?;
                }
                plate
                    .filter(|(primary, secondary)| primary.checked_rem(*secondary) == Some(0))
                    .map(|(primary, secondary)| primary / secondary)
            }
            None => typed.trim().parse().ok(),
        };
        self.check(value.unwrap_or(u64::MAX))
    }

    /// How a CT ratio may be typed for this model.
    pub fn ct_example(&self) -> &'static str {
        match self.input.map(CurrentInput::amps) {
            Some(1) => "200/1 = 200",
            Some(6..) => "1",
            _ => "200/5 = 40",
        }
    }

    /// The CT that a ratio is for, on this model.
    pub fn ct_for(&self, ratio: u16) -> String {
        let primary = 5 * u32::from(ratio);
        match self.input.map(CurrentInput::amps) {
            Some(1) => tr!("A ratio of {ratio} is for a CT marked {ratio}/1 A.", ratio),
            Some(rating @ 6..) => tr!(
                "This model takes {rating} A directly, and needs no CT. Its currents and powers will be multiplied by {ratio}.",
                rating,
                ratio
            ),
            _ => tr!(
                "A ratio of {ratio} is for a CT marked {primary}/5 A, or one marked {ratio}/1 A.",
                ratio,
                primary
            ),
        }
    }

    pub fn describe(&self, value: u16) -> String {
        match self.choices.iter().find(|(choice, _)| *choice == value) {
            Some((_, name)) => name.clone(),
            None => format!("{value} {}", self.unit).trim_end().into(),
        }
    }

    /// Every place where a register write reaches this setting.
    fn targets(&self) -> impl Iterator<Item = Span> {
        let copies = self.copies.iter().map(|start| Span { start: *start, ..self.target });
        copies.chain([self.target]).filter(|target| !target.table.holds_bits())
    }

    pub fn words(&self, value: u16) -> Vec<u16> {
        WordOrder::Abcd.split(value.into(), self.target.count)
    }
}

impl Meter {
    /// The requests that write `words` at a wire address, after the unlock key where one is needed.
    pub fn write(&self, address: u16, words: Vec<u16>) -> Vec<Request> {
        let writing = &self.profile.writing;
        let request = |address, words: Vec<u16>| match words[..] {
            [word] if writing.single_register => Request::WriteRegister(address, word),
            _ => Request::WriteRegisters(address, words),
        };
        let unlock = writing.unlock.map(|(at, key)| request(self.profile.wire_address(at), vec![key]));
        unlock.into_iter().chain([request(address, words)]).collect()
    }

    /// The read that tells the state of the outputs, if there are any.
    pub fn outputs(&self) -> Option<Span> {
        self.settings.iter().any(|setting| setting.kind == SettingKind::Output).then_some(OUTPUTS)
    }

    pub fn commands(&self) -> &[CommandRow] {
        &self.profile.writing.commands
    }

    /// The registers that a command starts again.
    pub fn cleared_by(&self, command: &CommandRow) -> Vec<usize> {
        let measured =
            self.measures().filter(|(measure, _)| command.clears(*measure)).map(|(_, index)| index);
        // Counters outside the vocabulary, such as pulse inputs, may go with the rest.
        let all_energy = command.clears.iter().any(|pattern| pattern == "energy");
        let others = (0..self.registers.len()).filter(|index| self.registers[*index].row.is.is_none());
        measured.chain(others.filter(|index| all_energy && self.registers[*index].counts_energy())).collect()
    }

    pub fn keeps_changes_in_ram(&self) -> bool {
        self.commands().iter().any(|command| command.role == CommandRole::Save)
    }

    /// The settings that a write would change, with their new values.
    pub fn settings_in(&self, request: &Request) -> Vec<(&Setting, u64)> {
        let Some((span, words)) = written_words(request) else { return Vec::new() };
        let value = |setting: &Setting| setting.targets().find_map(|target| part(span, &words, target));
        self.settings
            .iter()
            .filter_map(|setting| Some((setting, WordOrder::Abcd.join(value(setting)?))))
            .collect()
    }

    /// The commands that a hand-made write would set off.
    pub fn commands_in(&self, request: &Request) -> Vec<&CommandRow> {
        let Some((span, words)) = written_words(request) else { return Vec::new() };
        let sets_off =
            |command: &&CommandRow| part(span, &words, self.command_span(command)) == Some(&command.write);
        self.commands().iter().filter(sets_off).collect()
    }

    fn command_span(&self, command: &CommandRow) -> Span {
        Span::holding(self.profile.wire_address(command.at), command.write.len() as u16)
    }

    /// Checks a write from any screen against this model's limits. Addresses that the profile does not list pass.
    pub fn vet(&self, request: &Request) -> Result<(), String> {
        if matches!(request, Request::Other(..)) && !self.commands().is_empty() {
            return Err(tr!(
                "This frame cannot be checked against the limits of the {model}, so it is not sent.",
                model = self.model
            ));
        }
        let Some((span, words)) = written_words(request) else { return Ok(()) };
        for setting in &self.settings {
            if setting.block.is_some_and(|block| block.overlaps(span) && block != span) {
                return Err(tr!(
                    "{name} is part of a block that must be written whole.",
                    name = setting.name
                ));
            }
            for target in setting.targets().filter(|target| target.overlaps(span)) {
                let value = part(span, &words, target).ok_or_else(|| {
                    tr!("{name} takes two words, which must be written together.", name = setting.name)
                })?;
                setting.check(WordOrder::Abcd.join(value))?;
            }
        }
        let known = self.commands_in(request);
        for command in self.commands().iter().filter(|command| self.command_span(command).overlaps(span)) {
            if !known.iter().any(|known| known.at == command.at) {
                let allowed = self.commands().iter().filter(|other| other.at == command.at);
                return Err(tr!(
                    "Address {address} of the {model} takes only these values: {values}. Others can leave the meter unreachable.",
                    address = self.profile.manual_address(self.profile.wire_address(command.at)),
                    model = self.model,
                    values = join(allowed.map(|command| join(&command.write, " ")), ", "),
                ));
            }
        }
        Ok(())
    }
}

fn written_words(request: &Request) -> Option<(Span, Vec<u16>)> {
    let span = request.span().filter(|span| request.is_write() && span.table == Table::Holding)?;
    Some((span, request.written_values()))
}

fn part(span: Span, words: &[u16], part: Span) -> Option<&[u16]> {
    words.get(part.start.checked_sub(span.start)?.into()..)?.get(..part.count.into())
}
