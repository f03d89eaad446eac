use std::collections::BTreeMap;

use axum::{Json, extract::State};
use billfold_domain::{
    Named,
    devices::{Art, Card},
    id::CustomerId,
    issuers::Status,
};
use billfold_service::{
    Service,
    connections::{self, Disclosure},
};
use serde::Serialize;
use utoipa::ToSchema;

use super::{
    Page, Problem,
    extract::{Caller, Id, PageQuery, Paging, Where},
    names,
    shapes::{Address, Mandate},
};

#[derive(Serialize, ToSchema)]
pub(super) struct Customer {
    id: String,
    /// Null unless they share it, and perhaps masked.
    name: Option<String>,
    /// The first payment reference that you hold, if any.
    reference: Option<String>,
    /// What the reference pays in.
    currency: Option<&'static str>,
}

/// List the people who have connected to you, newest first
#[utoipa::path(get, path = "/v1/customers", operation_id = "list_customers", params(PageQuery), responses(
    (status = 200, description = "A page", body = Page<Customer>),
))]
pub(super) async fn list(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Paging(cursor): Paging,
) -> Result<Json<Page<Customer>>, Problem> {
    let page = connections::customers(&service, &merchant, cursor).await?;
    Ok(Page::of(page, |customer| Customer {
        id: customer.id.to_string(),
        name: customer.name,
        reference: customer.reference.map(|(reference, _)| reference.to_string()),
        currency: customer.reference.map(|(_, currency)| currency.code()),
    }))
}

/// All that a customer shares with you. What they do not is null or empty.
#[derive(Serialize, ToSchema)]
pub(super) struct Profile {
    id: String,
    name: Option<String>,
    email: Option<String>,
    phone: Option<String>,
    payment_methods: Vec<PaymentMethod>,
    addresses: Vec<SharedAddress>,
    sizes: Option<String>,
    allergies: Option<String>,
    loyalty: Vec<Loyalty>,
    lists: Vec<List>,
    devices: Vec<Device>,
    /// Each permission as `yes`, `no` or `partly`: masked for a detail, put to the customer first for an action.
    permissions: BTreeMap<&'static str, &'static str>,
    mandate: Mandate,
}

#[derive(Serialize, ToSchema)]
struct PaymentMethod {
    reference: String,
    nickname: String,
    brand: String,
    /// Null for a balance, which has no number.
    last_four: Option<String>,
    #[schema(schema_with = names::<Art>, required)]
    art: Art,
    currency: &'static str,
}

#[derive(Serialize, ToSchema)]
struct SharedAddress {
    reference: String,
    nickname: String,
    address: Address,
}

#[derive(Serialize, ToSchema)]
struct Loyalty {
    reference: String,
    programme: String,
    number: String,
}

#[derive(Serialize, ToSchema)]
struct List {
    reference: String,
    name: String,
    /// What is still to be bought. Null if masked.
    items: Option<Vec<String>>,
}

/// One of their own devices.
#[derive(Serialize, ToSchema)]
struct Device {
    name: String,
    /// `prepaid`, `credit`, `gift`, `points`, `card` or `tracked`.
    kind: String,
    #[schema(schema_with = names::<Status>, required)]
    status: Status,
    /// `brand`, `last_four` and `expiry`.
    #[schema(value_type = Option<Object>)]
    card: Option<Card>,
    currency: &'static str,
    /// What it owes is negative. Null if masked.
    balance: Option<i64>,
}

impl From<connections::SharedDevice> for Device {
    fn from(
        connections::SharedDevice { name, kind, status, card, currency, balance, .. }: connections::SharedDevice,
    ) -> Self {
        Self { name, kind, status, card, currency: currency.code(), balance }
    }
}

impl Profile {
    fn new(id: CustomerId, seen: Disclosure) -> Self {
        let method = |each: connections::PaymentMethod| PaymentMethod {
            reference: each.reference.to_string(),
            nickname: each.nickname,
            brand: each.brand,
            last_four: each.last_four,
            art: each.art,
            currency: each.currency.code(),
        };
        let address = |connections::SharedAddress { reference, address }| SharedAddress {
            reference: reference.to_string(),
            nickname: address.label.clone(),
            address: address.into(),
        };
        let loyalty = |connections::Loyalty { reference, programme, number }| Loyalty {
            reference: reference.to_string(),
            programme,
            number,
        };
        let list = |connections::SharedList { reference, name, items }| List {
            reference: reference.to_string(),
            name,
            items,
        };
        Self {
            id: id.to_string(),
            name: seen.name,
            email: seen.email,
            phone: seen.phone,
            payment_methods: seen.payment_methods.into_iter().map(method).collect(),
            addresses: seen.addresses.into_iter().map(address).collect(),
            sizes: seen.sizes,
            allergies: seen.allergies,
            loyalty: seen.loyalty.into_iter().map(loyalty).collect(),
            lists: seen.lists.into_iter().map(list).collect(),
            devices: seen.devices.into_iter().map(Into::into).collect(),
            permissions: seen
                .levels
                .iter()
                .map(|(permission, level)| (permission.name(), level.name()))
                .collect(),
            mandate: seen.mandate.into(),
        }
    }
}

/// Read what a customer shares with you
///
/// The customer sees each read in their access log.
#[utoipa::path(get, path = "/v1/customers/{id}", operation_id = "get_customer", params(("id" = String, Path), Where), responses(
    (status = 200, description = "Their details", body = Profile),
))]
pub(super) async fn get(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Id(id): Id<CustomerId>,
    Where(context): Where,
) -> Result<Json<Profile>, Problem> {
    Ok(Json(Profile::new(id, connections::read(&service, &merchant, id, context).await?)))
}
