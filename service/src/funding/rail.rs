//! The sandbox rail: a pretend card network that knows three numbers.

use secrecy::{ExposeSecret, SecretString};

use crate::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub struct TestCard {
    pub number: &'static str,
    pub behaviour: &'static str,
    pub(crate) token: &'static str,
}

const APPROVES: &str = "test_approves";
const DECLINES: &str = "test_declines";

pub const TEST_CARDS: [TestCard; 3] = [
    TestCard { number: "4242 4242 4242 4242", behaviour: "approves", token: APPROVES },
    TestCard { number: "4000 0000 0000 0002", behaviour: "declines", token: DECLINES },
    TestCard {
        number: "4000 0000 0000 0119",
        behaviour: "times out, then approves",
        token: "test_times_out",
    },
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Answer {
    Approved,
    Declined,
}

impl TestCard {
    pub(crate) fn last_four(self) -> &'static str {
        &self.number[self.number.len() - 4..]
    }
}

/// Whether a saved card pays for a purchase. One that times out is taken as refusing.
pub(crate) fn authorises(token: &str) -> bool {
    charge(token) == Some(Answer::Approved)
}

/// Any other number is refused unread, so a real one typed by mistake goes nowhere.
pub(crate) fn recognise(number: &SecretString) -> Result<TestCard> {
    let digits = |number: &str| number.replace(|c: char| c.is_whitespace() || c == '-', "");
    let typed = digits(number.expose_secret());
    let card = TEST_CARDS.into_iter().find(|card| digits(card.number) == typed);
    card.ok_or_else(|| {
        Error::invalid("card_number", "This is a sandbox. Use one of the test numbers, never a real card.")
    })
}

/// `None` is a time-out: the charge may or may not have gone through.
pub(super) fn charge(token: &str) -> Option<Answer> {
    [APPROVES, DECLINES].contains(&token).then(|| enquire(token))
}

/// What became of a charge whose answer was lost.
pub(super) fn enquire(token: &str) -> Answer {
    if token == DECLINES { Answer::Declined } else { Answer::Approved }
}
