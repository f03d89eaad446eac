use std::{cmp::Ordering, fmt, str::FromStr};

use iso_currency::{Currency as Iso, IntoEnumIterator};
use serde::{Deserialize, Serialize};

/// An ISO 4217 currency that has a minor unit.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "&str")]
pub struct Currency(Iso);

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("Use an ISO 4217 currency code, such as USD.")]
pub struct UnknownCurrency;

impl Currency {
    pub const USD: Self = Self(Iso::USD);
    pub const EUR: Self = Self(Iso::EUR);

    /// The currencies on offer, by code. Withdrawn ones still parse, so stored data stays readable.
    pub fn current() -> Vec<Self> {
        let mut all: Vec<_> = Iso::iter()
            .filter(|iso| iso.is_superseded().is_none())
            .filter_map(|iso| iso.code().parse().ok())
            .collect();
        all.sort();
        all
    }

    pub fn code(self) -> &'static str {
        self.0.code()
    }

    /// Its ISO 4217 number, which card networks use.
    pub fn number(self) -> u16 {
        self.0.numeric()
    }

    pub fn name(self) -> String {
        self.0.name().to_owned()
    }

    /// Digits after the decimal mark: 0 for JPY, 2 for USD, 3 for KWD.
    pub fn decimals(self) -> u32 {
        self.0.exponent().map_or(0, u32::from)
    }

    /// A sign that no other currency here shares, or else the code.
    pub fn symbol(self) -> &'static str {
        match self.0 {
            Iso::USD => "$",
            Iso::EUR => "€",
            Iso::GBP => "£",
            Iso::JPY => "¥",
            Iso::INR => "₹",
            Iso::KRW => "₩",
            Iso::ILS => "₪",
            Iso::AUD => "A$",
            Iso::BRL => "R$",
            Iso::CAD => "CA$",
            Iso::CNY => "CN¥",
            Iso::HKD => "HK$",
            Iso::MXN => "MX$",
            Iso::NZD => "NZ$",
            Iso::TWD => "NT$",
            _ => self.code(),
        }
    }
}

impl FromStr for Currency {
    type Err = UnknownCurrency;

    fn from_str(code: &str) -> Result<Self, UnknownCurrency> {
        Iso::from_code(&code.to_ascii_uppercase())
            .filter(|iso| iso.exponent().is_some() && !iso.is_fund() && !iso.is_special())
            .map(Self)
            .ok_or(UnknownCurrency)
    }
}

impl TryFrom<String> for Currency {
    type Error = UnknownCurrency;

    fn try_from(code: String) -> Result<Self, UnknownCurrency> {
        code.parse()
    }
}

impl From<Currency> for &'static str {
    fn from(currency: Currency) -> Self {
        currency.code()
    }
}

impl Ord for Currency {
    fn cmp(&self, other: &Self) -> Ordering {
        self.code().cmp(other.code())
    }
}

impl PartialOrd for Currency {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Currency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.code())
    }
}

impl fmt::Debug for Currency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.code())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_follow_iso_4217() {
        let decimals = |code: &str| code.parse().map(Currency::decimals);
        assert_eq!([decimals("JPY"), decimals("usd"), decimals("KWD")], [Ok(0), Ok(2), Ok(3)]);
    }

    #[test]
    fn metals_and_placeholders_are_not_money() {
        for code in ["XAU", "XXX", "XTS", "US", "DOLLARS", ""] {
            assert_eq!(code.parse::<Currency>(), Err(UnknownCurrency), "{code}");
        }
    }
}
