//! Asking a unit what it is, and telling a question that it ignores from a moment in which it hears nothing.

use meterscope_modbus::{Reply, Request};
use meterscope_profiles::Evidence;

/// The second follows the first at once, which shows whether the unit can be hurried.
const SIGNS_OF_LIFE: u8 = 2;

#[derive(Default)]
pub struct Naming {
    pub evidence: Evidence,
    /// The request by which contact was made.
    pub contact: Option<Request>,
    doubt: Option<Doubt>,
}

/// A question has gone unanswered, and the contact request is being tried in its place.
struct Doubt {
    question: Request,
    signs_of_life: u8,
    was_deaf: bool,
}

impl Naming {
    /// `None` is a reply that cannot be read.
    pub fn begin(&mut self, contact: &Request, reply: Option<Reply>) {
        *self = Self { contact: Some(contact.clone()), ..Self::default() };
        self.evidence.note(contact.clone(), reply);
    }

    /// What has to be asked before any further question.
    pub fn check(&self) -> Option<&Request> {
        self.doubt.as_ref().and(self.contact.as_ref())
    }

    pub fn passed_over(&mut self, question: &Request) {
        self.doubt = Some(Doubt { question: question.clone(), signs_of_life: 0, was_deaf: false });
    }

    pub fn check_failed(&mut self) {
        self.doubt.iter_mut().for_each(|doubt| (doubt.signs_of_life, doubt.was_deaf) = (0, true));
    }

    pub fn answered(&mut self, request: &Request, reply: Option<Reply>) {
        let Some(doubt) = &mut self.doubt else { return self.evidence.note(request.clone(), reply) };
        doubt.signs_of_life += 1;
        // If it was deaf, the question stays open, and is asked again.
        if let Some(doubt) =
            self.doubt.take_if(|doubt| doubt.signs_of_life >= SIGNS_OF_LIFE).filter(|doubt| !doubt.was_deaf)
        {
            self.evidence.note(doubt.question, None);
        }
    }
}
