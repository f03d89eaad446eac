use axum::{Json, extract::State};
use billfold_domain::{
    bulletins::{News, Parcel, ParcelStatus, Points},
    id::CustomerId,
};
use billfold_service::{Service, bulletins};
use jiff::{Timestamp, civil::Date};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Problem,
    extract::{Body, Caller, Id, Where},
    names,
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct PointsReport {
    /// Its name. A later report with the same one replaces this.
    programme: String,
    points: i64,
    tier: Option<String>,
    #[schema(value_type = Option<String>, format = Date)]
    expires_on: Option<Date>,
    /// Now, if left out.
    #[schema(value_type = Option<String>, format = DateTime)]
    as_of: Option<Timestamp>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ParcelReport {
    /// A later report with the same one replaces this.
    tracking_number: String,
    description: String,
    #[schema(schema_with = names::<ParcelStatus>, required)]
    status: ParcelStatus,
    place: Option<String>,
    #[schema(value_type = Option<String>, format = Date)]
    expected_on: Option<Date>,
    /// Now, if left out.
    #[schema(value_type = Option<String>, format = DateTime)]
    as_of: Option<Timestamp>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Bulletin {
    id: String,
    /// Of what the wallet shows. It is later than yours if yours was out of date.
    #[schema(value_type = String, format = DateTime)]
    as_of: Timestamp,
}

impl From<bulletins::Bulletin> for Bulletin {
    fn from(bulletin: bulletins::Bulletin) -> Self {
        Self { id: bulletin.id.to_string(), as_of: bulletin.as_of }
    }
}

/// Report a customer's points with you
#[utoipa::path(put, path = "/v1/customers/{id}/points", operation_id = "report_points", params(("id" = String, Path), Where),
    request_body = PointsReport, responses(
    (status = 200, description = "What the wallet shows", body = Bulletin),
    (status = 403, description = "`not_permitted`"),
))]
pub(super) async fn report_points(
    State(service): State<Service>,
    Caller(partner): Caller,
    Id(id): Id<CustomerId>,
    Where(context): Where,
    Body(PointsReport { programme, points, tier, expires_on, as_of }): Body<PointsReport>,
) -> Result<Json<Bulletin>, Problem> {
    let news = News::Points(Points { programme, points, tier, expires_on });
    Ok(Json(bulletins::report(&service, &partner, id, (news, as_of), context).await?.into()))
}

/// Report where a customer's parcel is
#[utoipa::path(put, path = "/v1/customers/{id}/parcels", operation_id = "report_parcel", params(("id" = String, Path), Where),
    request_body = ParcelReport, responses(
    (status = 200, description = "What the wallet shows", body = Bulletin),
    (status = 403, description = "`not_permitted`"),
))]
pub(super) async fn report_parcel(
    State(service): State<Service>,
    Caller(partner): Caller,
    Id(id): Id<CustomerId>,
    Where(context): Where,
    Body(ParcelReport { tracking_number, description, status, place, expected_on, as_of }): Body<
        ParcelReport,
    >,
) -> Result<Json<Bulletin>, Problem> {
    let news = News::Parcel(Parcel { tracking_number, description, status, place, expected_on });
    Ok(Json(bulletins::report(&service, &partner, id, (news, as_of), context).await?.into()))
}
