//! The pages, a module per capability, each with the server functions that its forms call.

mod activity;
mod admin;
mod allowances;
mod approvals;
mod bonds;
mod connections;
mod devices;
mod funding;
mod home;
mod notifications;
mod oidc;
mod partner;
mod people;
mod rules;
mod settings;
mod transfers;

pub(crate) use people::SignOut;

use crate::web::PageFn;

macro_rules! routes {
    ($($path:literal => $page:path),+ $(,)?) => {
        &[$(($path, |visit| Box::pin($page(visit)))),+]
    };
}

pub(crate) const ROUTES: &[(&str, PageFn)] = routes![
    "/sign-in" => people::sign_in_page,
    "/sign-up" => people::sign_up_page,
    "/join/{token}" => people::join_page,
    "/authorize" => oidc::page,
    "/" => home::page,
    "/activity" => activity::list,
    "/activity/{id}" => activity::payment::page,
    "/approvals" => approvals::page,
    "/notifications" => notifications::feed,
    "/devices" => devices::list,
    "/devices/{id}" => devices::page,
    "/bonds" => bonds::list::page,
    "/bonds/new" => bonds::invite::page,
    "/bonds/{id}" => bonds::detail::page,
    "/bonds/{id}/terms" => bonds::terms::page,
    "/bonds/{id}/allowances/new" => allowances::page,
    "/invitations/{key}" => bonds::invitation::page,
    "/connections" => connections::page,
    "/rules/new" => rules::builder::new,
    "/rules/{id}" => rules::builder::edit,
    "/settings" => settings::profile,
    "/settings/addresses" => settings::addresses::page,
    "/settings/rules" => rules::own,
    "/settings/notifications" => notifications::choices_page,
    "/partner" => partner::overview,
    "/partner/payments" => partner::payments::list,
    "/partner/payments/{id}" => partner::payments::page,
    "/partner/customers" => partner::customers::page,
    "/partner/developers" => partner::developers::page,
    "/partner/developers/webhooks/{id}" => partner::webhooks::page,
    "/admin" => admin::overview,
    "/admin/people" => admin::people::list,
    "/admin/people/{id}" => admin::people::page,
    "/admin/partners" => admin::partners::list,
    "/admin/partners/{id}" => admin::partners::page,
    "/admin/ledger" => admin::ledger::page,
    "/admin/mail" => admin::mail::page,
];

/// What nearly every page uses.
mod prelude {
    pub(crate) use billfold_domain::Named;
    pub(crate) use icondata_lu as lu;
    pub(crate) use leptos::{
        prelude::*,
        server_fn::{ServerFn, codec::Json},
    };

    pub(crate) use crate::{
        failure::Failure,
        fields::Fields,
        style::Look,
        ui::*,
        web::{Done, Page, Visit},
    };

    /// With a capital first letter.
    pub(crate) fn capitalised(text: &str) -> String {
        let mut characters = text.chars();
        characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
    }

    /// The parts of a row's second line.
    pub(crate) fn dotted(parts: impl IntoIterator<Item = Option<String>>) -> String {
        parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
    }
}
