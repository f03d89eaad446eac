use axum::{Json, extract::State};
use billfold_domain::{id::WatchId, input::Invalid};
use billfold_service::{
    Service,
    watches::{
        Status, Watch,
        bids::{self, Answer},
    },
};
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Page, Problem,
    extract::{Body, Caller, Id, PageQuery, Paging},
    names,
};

#[derive(Serialize, ToSchema)]
pub(super) struct Bid {
    id: String,
    product: String,
    quantity: u32,
    /// Of one.
    price: i64,
    counter: Option<i64>,
    /// What the bidder has agreed to pay for delivery. Null for pickup.
    delivery: Option<i64>,
    currency: &'static str,
    #[schema(schema_with = names::<Status>, required)]
    status: Status,
    #[schema(value_type = String, format = DateTime)]
    expires_at: Timestamp,
    /// It can be read once its payment has gone through.
    order: Option<String>,
}

impl From<Watch> for Bid {
    fn from(bid: Watch) -> Self {
        Self {
            id: bid.id.to_string(),
            product: bid.product.to_string(),
            quantity: bid.quantity(),
            price: bid.price.minor,
            counter: bid.counter.map(|price| price.minor),
            delivery: bid.delivery().map(|fee| fee.minor),
            currency: bid.price.currency.code(),
            status: bid.status,
            expires_at: bid.ends_at,
            order: bid.order.filter(|_| bid.status == Status::Ordered).map(|id| id.to_string()),
        }
    }
}

/// List the bids that you have had, newest first
#[utoipa::path(get, path = "/v1/bids", operation_id = "list_bids", params(PageQuery), responses(
    (status = 200, description = "A page", body = Page<Bid>),
))]
pub(super) async fn list(
    State(service): State<Service>,
    Caller(seller): Caller,
    Paging(cursor): Paging,
) -> Result<Json<Page<Bid>>, Problem> {
    Ok(Page::of(bids::list(&service, &seller, cursor).await?, Bid::from))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct BidAnswer {
    /// `accept`, `reject` or `counter`.
    answer: String,
    /// For `counter`: of one, above the bid and below your own.
    price: Option<i64>,
}

/// Accept, reject or counter a bid
///
/// Accepting places the order. The bid is `failed` if the bidder's money or rules do not allow it.
#[utoipa::path(post, path = "/v1/bids/{id}/answer", operation_id = "answer_bid", params(("id" = String, Path)), request_body = BidAnswer, responses(
    (status = 200, description = "The bid", body = Bid),
    (status = 409, description = "`conflict`: the bid has ended, or the product is not in stock"),
))]
pub(super) async fn answer(
    State(service): State<Service>,
    Caller(seller): Caller,
    Id(id): Id<WatchId>,
    Body(body): Body<BidAnswer>,
) -> Result<Json<Bid>, Problem> {
    let answer = match (&*body.answer, body.price) {
        ("accept", None) => Answer::Accept,
        ("reject", None) => Answer::Reject,
        ("counter", Some(price)) => Answer::Counter(price),
        _ => {
            return Err(Invalid::new("answer", "Use `accept`, `reject`, or `counter` with a `price`.").into());
        }
    };
    Ok(Json(bids::answer(&service, &seller, id, answer).await?.into()))
}
