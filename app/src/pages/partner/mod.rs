//! The partner console.

pub(super) mod add_ons;
pub(super) mod analytics;
pub(super) mod application;
pub(super) mod bids;
mod bills;
pub(super) mod catalogue;
pub(super) mod customers;
pub(super) mod developers;
pub(super) mod disputes;
pub(super) mod offers;
mod oidc;
pub(super) mod orders;
pub(super) mod payments;
pub(super) mod recalls;
pub(super) mod reference;
pub(super) mod search;
pub(super) mod settlements;
pub(super) mod store;
pub(super) mod team;
pub(super) mod till;
pub(super) mod webhooks;

use billfold_domain::{money::Money, partners::TeamRole, rules::words::counted};
use billfold_service::{
    Cursor, Merchant, Series, overview,
    payments::{Search, Volume},
};

use super::prelude::*;

const RECENT_PAYMENTS: u32 = 6;

pub(super) async fn overview(visit: Visit) -> Result<Page, Failure> {
    let (merchant, reader) = match visit.merchant().await {
        Err(Failure::NotFound) => return application::status(&visit).await,
        merchant => (merchant?, Reader::current()),
    };
    let business = overview::business(&visit, &merchant, &reader.zone).await?;
    let recent =
        search::lines(&visit, &merchant, &Search::default(), Cursor::first(RECENT_PAYMENTS)).await?.items;
    let disputes = (business.unanswered_disputes > 0).then(|| {
        let title = format!("{} to answer", counted(business.unanswered_disputes, "complaint"));
        view! {
            <Callout tone=Tone::Warn icon=lu::LuScale title>
                <Button href="/partner/disputes">"Answer"</Button>
            </Callout>
        }
    });
    let (counts, open) = (counts(&business.volume), reader.count(business.volume.open));
    let body = view! {
        {disputes}
        <Grid dense=true>
            <Card>
                <Stat label="Owed to you" value=amounts(&business.balances) />
            </Card>
            {counts}
            <Card>
                <Stat label="Open now" value=open />
            </Card>
        </Grid>
        {takings(business.volume)}
        <Card title="Recent payments" link=Some(("See all", "/partner/payments".into()))>
            <search::SaleRows lines=recent />
        </Card>
    };
    Ok(Page::new(&merchant.name, body).subtitle(format!(
        "{} · {}",
        merchant.mcc.category().label(),
        merchant.country.name()
    )))
}

/// Whether to offer the buttons that move money.
fn may_act(merchant: &Merchant) -> bool {
    merchant.role() >= TeamRole::Support
}

pub(super) fn approval_rate(attempts: i64, declined: i64) -> Option<i64> {
    (100 * (attempts - declined)).checked_div(attempts)
}

/// Two tiles: how many payments, and how many of them were not declined.
pub(super) fn counts(volume: &Volume) -> impl IntoView + use<> {
    let (attempts, declined) = (volume.attempts.total(), volume.declined.total());
    let rate = approval_rate(attempts, declined).map_or("–".to_owned(), |percent| format!("{percent}%"));
    let (attempts, days) = (Reader::current().count(attempts), volume.attempts.0.len());
    view! {
        <Card>
            <Stat label=format!("Payments, {days} days") value=attempts />
        </Card>
        <Card>
            <Stat label="Not declined" value=rate />
        </Card>
    }
}

/// A chart for each currency.
pub(super) fn takings(volume: Volume) -> impl IntoView {
    let chart = |(currency, series): (_, Series)| {
        let value = Reader::current().money(Money::new(series.total(), currency));
        let label = format!("Sales in the last {} days, less refunds", series.0.len());
        view! {
            <Card>
                <Stat label value large=true />
                <Chart series unit=currency shape=Shape::Bars label="Sales per day" />
            </Card>
        }
    };
    volume.takings.into_iter().map(chart).collect_view()
}
