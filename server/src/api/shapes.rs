//! Objects that several routes take or give.

use billfold_domain::{
    connections::{self, Beyond},
    input::Invalid,
    money::{Currency, Money},
    payments, people,
    rules::Period,
    subscriptions,
};
use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::names;

#[derive(Deserialize, Serialize, ToSchema)]
pub(super) struct Item {
    #[serde(alias = "description")]
    #[schema(max_length = 160)]
    name: String,
    #[schema(minimum = 1, default = 1)]
    quantity: Option<u32>,
    /// The line's total; negative for a discount. Lines need not add up to the payment.
    amount: Option<i64>,
}

impl Item {
    pub(super) fn read(items: Option<Vec<Self>>) -> Vec<payments::Item> {
        let item = |Self { name, quantity, amount }| payments::Item {
            name,
            quantity: quantity.unwrap_or(1),
            amount,
        };
        items.into_iter().flatten().map(item).collect()
    }

    pub(super) fn write(items: Vec<payments::Item>) -> Vec<Self> {
        items
            .into_iter()
            .map(|payments::Item { name, quantity, amount }| Self { name, quantity: Some(quantity), amount })
            .collect()
    }
}

/// A masked address has only `city`, `region` and `country`.
#[derive(Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Address {
    recipient: Option<String>,
    street: Option<String>,
    city: String,
    region: Option<String>,
    postal_code: Option<String>,
    /// ISO 3166, two letters.
    #[schema(example = "US")]
    country: String,
}

impl Address {
    /// `field` is where it was in the request.
    pub(super) fn read(self, field: &str) -> Result<people::Address, Invalid> {
        let address =
            self.country.parse().map_err(|unknown| Invalid::new("country", unknown)).and_then(|country| {
                people::Address {
                    label: "Shipping".into(),
                    recipient: self.recipient.unwrap_or_default(),
                    street: self.street.unwrap_or_default(),
                    city: self.city,
                    region: self.region.unwrap_or_default(),
                    postal_code: self.postal_code.unwrap_or_default(),
                    country,
                }
                .checked()
            });
        address.map_err(Invalid::within(field))
    }
}

impl From<people::Address> for Address {
    fn from(address: people::Address) -> Self {
        let filled = |part: String| Some(part).filter(|part| !part.is_empty());
        Self {
            recipient: filled(address.recipient),
            street: filled(address.street),
            city: address.city,
            region: filled(address.region),
            postal_code: filled(address.postal_code),
            country: address.country.to_string(),
        }
    }
}

fn month() -> Period {
    Period::Month
}

/// Limits on what you may take while the customer is away. Any that is null or left out does not apply.
#[derive(Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Mandate {
    per_charge: Option<i64>,
    per_period: Option<i64>,
    /// How many charges in a period.
    charges: Option<u32>,
    #[serde(default = "month")]
    #[schema(schema_with = names::<Period>)]
    period: Period,
    total: Option<i64>,
    #[schema(value_type = Option<String>, format = Date)]
    last_day: Option<Date>,
    #[serde(default)]
    #[schema(schema_with = names::<Beyond>)]
    beyond: Option<Beyond>,
}

impl Mandate {
    pub(super) fn read(self, currency: Currency) -> connections::Mandate {
        let money = |minor: Option<i64>| minor.map(|minor| Money::new(minor, currency));
        let Self { per_charge, per_period, charges, period, total, last_day, beyond } = self;
        let beyond = beyond.unwrap_or(Beyond::Decline);
        connections::Mandate {
            per_charge: money(per_charge),
            per_period: money(per_period),
            charges,
            period,
            total: money(total),
            last_day,
            beyond,
        }
    }
}

impl From<connections::Mandate> for Mandate {
    fn from(mandate: connections::Mandate) -> Self {
        let minor = |money: Option<Money>| money.map(|money| money.minor);
        let connections::Mandate { per_charge, per_period, charges, period, total, last_day, beyond } =
            mandate;
        Self {
            per_charge: minor(per_charge),
            per_period: minor(per_period),
            charges,
            period,
            total: minor(total),
            last_day,
            beyond: Some(beyond),
        }
    }
}

/// What a subscription bills.
#[derive(Deserialize, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Plan {
    #[schema(max_length = 80)]
    name: String,
    #[schema(minimum = 1)]
    amount: i64,
    #[serde(default = "month")]
    #[schema(schema_with = names::<Period>)]
    period: Period,
    /// The number of scheduled payments after which the customer is asked whether to renew.
    term: Option<u32>,
}

impl Plan {
    pub(super) fn read(self, currency: Currency) -> subscriptions::Plan {
        subscriptions::Plan {
            name: self.name,
            amount: Money::new(self.amount, currency),
            period: self.period,
            term: self.term,
        }
    }
}

impl From<subscriptions::Plan> for Plan {
    fn from(subscriptions::Plan { name, amount, period, term }: subscriptions::Plan) -> Self {
        Self { name, amount: amount.minor, period, term }
    }
}

/// For a route that takes no fields.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Nothing {}
