//! What a form sent, and the one way to read it. Every refusal names its field.

use std::{fmt::Display, str::FromStr};

use billfold_domain::{
    Named,
    input::{self, Invalid},
    locale::Locale,
    money::{Currency, Money},
};
use serde::{Deserialize, Serialize};

/// Names and values in the order sent. A name may repeat.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Fields(pub Vec<(String, String)>);

/// The values may be passwords.
impl std::fmt::Debug for Fields {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.0.iter().map(|(name, _)| name)).finish()
    }
}

impl Fields {
    pub fn all<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a str> {
        self.0
            .iter()
            .filter(move |field| field.0 == name && !field.1.is_empty())
            .map(|field| field.1.as_str())
    }

    /// Empty if the field was not sent.
    pub fn text(&self, name: &str) -> &str {
        self.all(name).next().unwrap_or_default()
    }

    pub fn has(&self, name: &str) -> bool {
        !self.text(name).trim().is_empty()
    }

    pub fn set(&mut self, name: &str, values: impl IntoIterator<Item = impl ToString>) {
        self.0.retain(|field| field.0 != name);
        self.0.extend(values.into_iter().map(|value| (name.to_owned(), value.to_string())));
    }

    /// `None` if the field is blank; otherwise what `read` makes of it.
    pub fn optional<T>(
        &self,
        name: &str,
        read: impl FnOnce(&Self, &str) -> Result<T, Invalid>,
    ) -> Result<Option<T>, Invalid> {
        self.has(name).then(|| read(self, name)).transpose()
    }

    pub fn parse<T: FromStr<Err: Display>>(&self, name: &str) -> Result<T, Invalid> {
        self.text(name).trim().parse().map_err(|error| Invalid::new(name, error))
    }

    /// For types whose own errors are not written for people.
    pub fn parse_or<T: FromStr>(&self, name: &str, message: &str) -> Result<T, Invalid> {
        self.text(name).trim().parse().map_err(|_| Invalid::new(name, message))
    }

    pub fn choice<T: Named>(&self, name: &str) -> Result<T, Invalid> {
        input::choice(name, self.text(name))
    }

    /// Those that are ticked, in the enum's order.
    pub fn choices<T: Named + Ord>(&self, name: &str) -> Result<Vec<T>, Invalid> {
        let ticked: Result<std::collections::BTreeSet<T>, _> =
            self.all(name).map(|value| input::choice(name, value)).collect();
        Ok(ticked?.into_iter().collect())
    }

    pub fn money(&self, name: &str, currency: Currency, locale: Locale) -> Result<Money, Invalid> {
        Money::parse(self.text(name), currency, locale).map_err(|error| Invalid::new(name, error))
    }

    pub fn optional_money(
        &self,
        name: &str,
        currency: Currency,
        locale: Locale,
    ) -> Result<Option<Money>, Invalid> {
        self.optional(name, |fields, name| fields.money(name, currency, locale))
    }
}
