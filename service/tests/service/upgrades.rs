//! Data that released versions stored. Each fixture is a backup that such a version wrote.

use billfold_domain::devices::Backing;
use billfold_service::{Clock, Mode, Service, backup, devices, partners, payments, verify};

use crate::support::*;

/// In it Maya has $1,000 less $10 spent and $30 waiting for her, and a test card with a sale of $7 and a hold of $20.
#[tokio::test]
async fn schema_8_opens_whole_and_its_card_payments_can_be_finished() {
    let scratch = Scratch::new().await;
    backup::restore(&scratch.database, include_bytes!("../fixtures/schema-8.backup").as_slice())
        .await
        .unwrap();
    let mut config = scratch.config(Mode::Sandbox);
    config.clock = Clock::manual("2026-06-10T13:00:00-04:00".parse().unwrap());
    let service = Service::open(config).await.unwrap();
    let user = async |login| {
        security::sign_in(&service, login, &PASSWORD.into(), LOCAL).await.unwrap().session().unwrap().user
    };
    let (maya, shop) = (
        user("maya@example.com").await.consumer().unwrap(),
        partners::employer(&service, &user("pixel@example.com").await).await.unwrap(),
    );
    let wallet = async || {
        let mut devices = devices::list(&service, &maya).await.unwrap();
        devices.sort_by_key(|device| device.card.is_some());
        devices
            .into_iter()
            .map(|device| {
                (device.backing, device.balance.map(|balance| (balance.available, balance.held)).unwrap())
            })
            .collect::<Vec<_>>()
    };
    assert_eq!(wallet().await, [(Backing::Prepaid, (96_000, 3000)), (Backing::Card, (0, 2000))]);
    let sales =
        payments::list(&service, &shop, &payments::Search::default(), Cursor::first(9)).await.unwrap().items;
    let sale = |minor| sales.iter().find(|sale| sale.progress.amount.minor == minor).unwrap().id;
    payments::capture(&service, &shop, sale(2000), Some(1500), ONCE).await.unwrap();
    payments::refund(&service, &shop, sale(700), 700, ONCE).await.unwrap();
    assert_eq!(wallet().await[1].1, (0, 0));
    assert_eq!(verify::database(&scratch.database).await.unwrap().faults, [""; 0]);
}
