//! Everything that a person can see of their wallet. It is built from the views that the pages use,
//! so it holds nothing of anyone else's that they do not.
//!
//! Each `about_…` method answers for its own sections and passes the rest on to the next.

use billfold_domain::named_enum;
use serde_json::Value;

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

/// Each section as a list of objects. Amounts are minor units.
pub async fn export(
    service: &Service,
    user: &User,
    sections: &[Section],
) -> Result<Vec<(Section, Vec<Value>)>> {
    user.consumer()?.assurance.require_fresh()?;
    let mut all = Vec::new();
    for &section in sections {
        all.push((section, Box::pin(section.about_account(service, user)).await?));
    }
    audit::note(service, user, Act::ExportedData, user.id).await.map(|()| all)
}
