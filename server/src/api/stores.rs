use axum::{Json, extract::State, http::StatusCode};
use billfold_domain::{id::BranchId, input::Invalid, partners::FeeRate, stores};
use billfold_service::{Error, Merchant, Service, analytics, stores as service};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Problem,
    extract::{self, Body, Caller, Id},
};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct StoreSettings {
    /// It cannot be changed later.
    #[schema(example = "USD")]
    currency: String,
    /// Whether wallets list the store and can order from it.
    open: bool,
    blurb: Option<String>,
    /// Null if you do not deliver.
    delivery_fee: Option<i64>,
    /// How much of each order comes back as points, in hundredths of a percent.
    #[serde(default)]
    #[schema(maximum = 10000)]
    points_basis_points: u32,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct NewBranch {
    name: String,
    address: String,
    /// Latitude and longitude.
    #[schema(example = "42.65, -73.76")]
    point: Option<String>,
    /// In the order in which one walks past them.
    #[serde(default)]
    aisles: Vec<String>,
}

#[derive(Serialize, ToSchema)]
struct Branch {
    id: String,
    name: String,
    address: String,
    point: Option<String>,
    aisles: Vec<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Store {
    currency: &'static str,
    open: bool,
    blurb: Option<String>,
    delivery_fee: Option<i64>,
    points_basis_points: u32,
    branches: Vec<Branch>,
}

async fn current(service: &Service, merchant: &Merchant) -> Result<Json<Store>, Problem> {
    let service::Store { settings, branches, .. } =
        service::own(service, merchant).await?.ok_or(Error::NotFound)?;
    let branch = |(id, stores::Branch { name, address, point, aisles }): (BranchId, _)| Branch {
        id: id.to_string(),
        name,
        address,
        point: point.map(|point| point.to_string()),
        aisles,
    };
    Ok(Json(Store {
        currency: settings.currency.code(),
        open: settings.is_open,
        blurb: settings.blurb,
        delivery_fee: settings.delivery_fee,
        points_basis_points: settings.points_rate.basis_points(),
        branches: branches.into_iter().map(branch).collect(),
    }))
}

/// Read your store
#[utoipa::path(get, path = "/v1/store", operation_id = "get_store", responses(
    (status = 200, description = "The store", body = Store),
    (status = 404, description = "`not_found`: it has not been set up"),
))]
pub(super) async fn get(
    State(service): State<Service>,
    Caller(seller): Caller,
) -> Result<Json<Store>, Problem> {
    current(&service, &seller).await
}

/// Set up your store, or replace its settings
#[utoipa::path(put, path = "/v1/store", operation_id = "set_up_store", request_body = StoreSettings, responses(
    (status = 200, description = "The store", body = Store),
))]
pub(super) async fn set_up(
    State(service): State<Service>,
    Caller(seller): Caller,
    Body(new): Body<StoreSettings>,
) -> Result<Json<Store>, Problem> {
    let points_rate = FeeRate::new(new.points_basis_points)
        .map_err(|_| Invalid::new("points_basis_points", "Use a number from 0 to 10000."))?;
    let settings = stores::Settings {
        currency: extract::currency(&new.currency)?,
        is_open: new.open,
        blurb: new.blurb,
        delivery_fee: new.delivery_fee,
        points_rate,
    };
    service::set_up(&service, &seller, settings).await?;
    current(&service, &seller).await
}

/// Add a branch, or replace the one of the same name
#[utoipa::path(post, path = "/v1/store/branches", operation_id = "save_branch", request_body = NewBranch, responses(
    (status = 200, description = "The store", body = Store),
    (status = 409, description = "`conflict`: the store is not set up, or has 50 branches"),
))]
pub(super) async fn save_branch(
    State(service): State<Service>,
    Caller(seller): Caller,
    Body(new): Body<NewBranch>,
) -> Result<Json<Store>, Problem> {
    let point = new.point.map(|text| text.parse()).transpose().map_err(|why| Invalid::new("point", why))?;
    service::save_branch(
        &service,
        &seller,
        stores::Branch { name: new.name, address: new.address, point, aisles: new.aisles },
    )
    .await?;
    current(&service, &seller).await
}

/// Remove a branch
#[utoipa::path(delete, path = "/v1/store/branches/{id}", operation_id = "remove_branch", params(("id" = String, Path)), responses(
    (status = 204, description = "Removed"),
))]
pub(super) async fn remove_branch(
    State(service): State<Service>,
    Caller(seller): Caller,
    Id(id): Id<BranchId>,
) -> Result<StatusCode, Problem> {
    service::remove_branch(&service, &seller, id).await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Serialize, ToSchema)]
struct Pair {
    products: Vec<String>,
    people: usize,
}

/// Numbers of people. One under ten is null, or left out.
#[derive(Serialize, ToSchema)]
pub(super) struct Analytics {
    came_once: Option<usize>,
    came_two_to_four_times: Option<usize>,
    came_more_often: Option<usize>,
    bought_together: Vec<Pair>,
}

/// Read your repeat customers and what is bought together
///
/// Over the last 180 days.
#[utoipa::path(get, path = "/v1/analytics", operation_id = "get_analytics", responses(
    (status = 200, description = "The figures", body = Analytics),
))]
pub(super) async fn analytics(
    State(service): State<Service>,
    Caller(seller): Caller,
) -> Result<Json<Analytics>, Problem> {
    let figures = analytics::of(&service, &seller).await?;
    let [came_once, came_two_to_four_times, came_more_often] = figures.visits;
    let bought_together = figures
        .together
        .into_iter()
        .map(|(products, people)| Pair { products: products.into(), people })
        .collect();
    Ok(Json(Analytics { came_once, came_two_to_four_times, came_more_often, bought_together }))
}
