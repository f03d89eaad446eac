use axum::{Json, extract::State, http::StatusCode};
use billfold_domain::{id::BillId, money::Money};
use billfold_service::{
    Service,
    bills::{self, Invoice, NewInvoice, Status},
};
use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Page, Problem,
    extract::{self, Body, Caller, Id, Once, PageQuery, Paging},
    names,
    shapes::Nothing,
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewBill {
    customer: String,
    #[schema(max_length = 80)]
    description: String,
    #[schema(minimum = 1)]
    amount: i64,
    #[schema(example = "USD")]
    currency: String,
    /// From today to 400 days ahead.
    #[schema(value_type = String, format = Date)]
    due_on: Date,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Bill {
    id: String,
    customer: String,
    description: String,
    amount: i64,
    currency: &'static str,
    #[schema(value_type = String, format = Date)]
    due_on: Date,
    /// `paying` while its payment waits for an approval or a bank.
    #[schema(schema_with = names::<Status>, required)]
    status: Status,
    payment: Option<String>,
}

impl From<Invoice> for Bill {
    fn from(Invoice { id, customer, description, amount, due_on, status, payment, .. }: Invoice) -> Self {
        Self {
            id: id.to_string(),
            customer: customer.to_string(),
            description,
            amount: amount.minor,
            currency: amount.currency.code(),
            due_on,
            status,
            payment: payment.map(|id| id.to_string()),
        }
    }
}

/// Send a customer a bill
///
/// It takes nothing. The customer pays it when and how they choose, and `bill.paid` tells you.
#[utoipa::path(post, path = "/v1/bills", operation_id = "create_bill", params(Once), request_body = NewBill, responses(
    (status = 201, description = "The bill", body = Bill),
    (status = 403, description = "`not_permitted`: the customer allows neither charges nor subscriptions"),
    (status = 409, description = "`conflict`: the customer has 20 unpaid bills from you"),
))]
pub(super) async fn create(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Once(key): Once,
    Body(new): Body<NewBill>,
) -> Result<(StatusCode, Json<Bill>), Problem> {
    let amount = Money::new(new.amount, extract::currency(&new.currency)?);
    let new = NewInvoice {
        customer: extract::known(&new.customer)?,
        description: new.description,
        amount,
        due_on: new.due_on,
    };
    Ok((StatusCode::CREATED, Json(bills::send(&service, &merchant, new, &key).await?.into())))
}

/// List your bills, newest first
#[utoipa::path(get, path = "/v1/bills", operation_id = "list_bills", params(PageQuery), responses(
    (status = 200, description = "A page", body = Page<Bill>),
))]
pub(super) async fn list(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Paging(cursor): Paging,
) -> Result<Json<Page<Bill>>, Problem> {
    Ok(Page::of(bills::list(&service, &merchant, None, cursor).await?, Bill::from))
}

/// Read a bill
#[utoipa::path(get, path = "/v1/bills/{id}", operation_id = "get_bill", params(("id" = String, Path)), responses(
    (status = 200, description = "The bill", body = Bill),
))]
pub(super) async fn get(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Id(id): Id<BillId>,
) -> Result<Json<Bill>, Problem> {
    Ok(Json(bills::get(&service, &merchant, id).await?.into()))
}

/// Withdraw a bill
#[utoipa::path(post, path = "/v1/bills/{id}/cancel", operation_id = "cancel_bill", params(("id" = String, Path)), request_body = Nothing, responses(
    (status = 200, description = "The bill, also if it was cancelled already", body = Bill),
    (status = 409, description = "`conflict`: it has been paid, or is being paid"),
))]
pub(super) async fn cancel(
    State(service): State<Service>,
    Caller(merchant): Caller,
    Id(id): Id<BillId>,
    Body(Nothing {}): Body<Nothing>,
) -> Result<Json<Bill>, Problem> {
    Ok(Json(bills::cancel(&service, &merchant, id).await?.into()))
}
