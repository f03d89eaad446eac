//! The control panel.

pub(super) mod ledger;
pub(super) mod mail;
pub(super) mod partners;
pub(super) mod people;
pub(super) mod review;

use billfold_domain::rules::words::counted;
use billfold_service::overview;

use super::{partner, prelude::*};

pub(super) async fn overview(visit: Visit) -> Result<Page, Failure> {
    let (figures, reader) = (overview::operations(&visit, &visit.admin()?).await?, Reader::current());
    let failed = (figures.failed_jobs > 0).then(|| {
        let title = format!("{} failed for good", counted(figures.failed_jobs, "background job"));
        view! { <Callout tone=Tone::Bad icon=lu::LuTriangleAlert title detail="The server’s log says why."/> }
    });
    let first_step = (figures.partners == 0).then(|| {
        view! {
            <Callout tone=Tone::Neutral icon=lu::LuStore title="Add the first merchant" detail="People sign up by themselves. You add merchants and record cash.">
                <Button href="/admin/partners?open=new" look=Look::Primary>"Add a partner"</Button>
            </Callout>
        }
    });
    let (wallets, partners) = (reader.count(figures.wallets), reader.count(figures.partners));
    let counts = partner::counts(&figures.volume);
    Ok(Page::new(
        "Overview",
        view! {
            {failed}
            {first_step}
            <Grid dense=true>
                <Card><Stat label="Wallets" value=wallets/></Card>
                <Card><Stat label="Partners" value=partners/></Card>
                {counts}
            </Grid>
            {partner::takings(figures.volume)}
            <Grid><ledger::Positions positions=figures.positions/></Grid>
        },
    ))
}
