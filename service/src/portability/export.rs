//! Everything that a person can see of their wallet. It is built from the views that the pages use,
//! so it holds nothing of anyone else's that they do not.

use billfold_domain::named_enum;
use serde_json::Value;

use super::{account, history, money, partners, shopping};
use crate::{
    Result, Service, User,
    audit::{self, Act},
};

named_enum! {
    pub enum Section {
        Profile = "profile",
        Addresses = "addresses",
        Devices = "devices",
        Activity = "activity",
        Bonds = "bonds",
        Rules = "rules",
        Allowances = "allowances",
        Approvals = "approvals",
        Connections = "connections",
        Defaults = "defaults",
        AccessLog = "access_log",
        References = "references",
        Subscriptions = "subscriptions",
        Passes = "passes",
        Lists = "lists",
        Disputes = "disputes",
        Notifications = "notifications",
        SignIns = "sign_ins",
        SecurityHistory = "security_history",
        Bills = "bills",
        Autopays = "autopays",
        CreditItems = "credit_items",
        TopUps = "top_ups",
        Payees = "payees",
        MoneyRequests = "money_requests",
        Receipts = "receipts",
        StatementRows = "statement_rows",
        Filings = "filings",
        FilingRules = "filing_rules",
        MarkedItems = "marked_items",
        Orders = "orders",
        Carts = "carts",
        Favourites = "favourites",
        Coupons = "coupons",
        Points = "points",
        Watches = "watches",
        Suggestions = "suggestions",
        ShoppingChoices = "shopping_choices",
        Cards = "cards",
        IssuerCards = "issuer_cards",
        BalanceTransfers = "balance_transfers",
        Relays = "relays",
        RelayRules = "relay_rules",
        PointsAndParcels = "points_and_parcels",
        LinkedWallets = "linked_wallets",
        AddOns = "add_ons",
        Feed = "feed",
        AddOnRequests = "add_on_requests",
    }
}

pub(super) fn rows<T>(items: impl IntoIterator<Item = T>, row: impl Fn(T) -> Value) -> Vec<Value> {
    items.into_iter().map(row).collect()
}

async fn read(service: &Service, user: &User, section: Section) -> Result<Vec<Value>> {
    let me = &user.consumer()?;
    match section {
        Section::Profile => account::profile(service, me).await,
        Section::Addresses => account::addresses(service, me).await,
        Section::Devices => money::devices(service, me).await,
        Section::Activity => money::activity(service, me).await,
        Section::Bonds => money::bonds(service, me).await,
        Section::Rules => money::rules(service, me).await,
        Section::Allowances => money::allowances(service, me).await,
        Section::Approvals => money::approvals(service, me).await,
        Section::Connections => account::connections(service, me).await,
        Section::Defaults => account::defaults(service, me).await,
        Section::AccessLog => account::access_log(service, me).await,
        Section::References => account::references(service, me).await,
        Section::Subscriptions => money::subscriptions(service, me).await,
        Section::Passes => account::passes(service, me).await,
        Section::Lists => account::lists(service, me).await,
        Section::Disputes => money::disputes(service, me).await,
        Section::Notifications => account::notifications(service, me).await,
        Section::SignIns => account::sign_ins(service, user).await,
        Section::SecurityHistory => account::security_history(service, user).await,
        Section::Bills => money::bills(service, me).await,
        Section::Autopays => money::autopays(service, me).await,
        Section::CreditItems => money::credit_items(service, me).await,
        Section::TopUps => money::top_ups(service, me).await,
        Section::Payees => money::payees(service, me).await,
        Section::MoneyRequests => money::money_requests(service, me).await,
        Section::Receipts => history::receipts(service, me).await,
        Section::StatementRows => history::statement_rows(service, me).await,
        Section::Filings => history::filings(service, me).await,
        Section::FilingRules => history::filing_rules(service, me).await,
        Section::MarkedItems => history::marked_items(service, me).await,
        Section::Orders => shopping::orders(service, me).await,
        Section::Carts => shopping::carts(service, me).await,
        Section::Favourites => shopping::favourites(service, me).await,
        Section::Coupons => shopping::coupons(service, me).await,
        Section::Points => shopping::points(service, me).await,
        Section::Watches => shopping::watches(service, me).await,
        Section::Suggestions => shopping::suggestions(service, me).await,
        Section::ShoppingChoices => shopping::shopping_choices(service, me).await,
        Section::Cards => money::cards(service, me).await,
        Section::IssuerCards => partners::issuer_cards(service, me).await,
        Section::BalanceTransfers => partners::balance_transfers(service, me).await,
        Section::Relays => partners::relays(service, me).await,
        Section::RelayRules => partners::relay_rules(service, me).await,
        Section::PointsAndParcels => partners::points_and_parcels(service, me).await,
        Section::LinkedWallets => partners::linked_wallets(service, me).await,
        Section::AddOns => partners::add_ons(service, me).await,
        Section::Feed => partners::feed(service, me).await,
        Section::AddOnRequests => partners::add_on_requests(service, me).await,
    }
}

/// Each section as a list of objects. Amounts are minor units.
pub async fn export(
    service: &Service,
    user: &User,
    sections: &[Section],
) -> Result<Vec<(Section, Vec<Value>)>> {
    user.consumer()?.assurance.require_fresh()?;
    let mut all = Vec::new();
    for &section in sections {
        all.push((section, Box::pin(read(service, user, section)).await?));
    }
    audit::note(service, user, Act::ExportedData, user.id).await.map(|()| all)
}
