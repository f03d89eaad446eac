use billfold_domain::connections::Beyond;
use billfold_service::{approvals, connections, people::addresses};
use jiff::civil::date;

use crate::support::*;

async fn under(mandate: Mandate) -> (World, Person, Till) {
    let (world, sam, till) = shopper(1_000_000).await;
    connections::connect(&world, &sam, Connect::paying(till.id, sam.device, None).under(mandate))
        .await
        .unwrap();
    (world, sam, till)
}

#[tokio::test]
async fn each_cap_holds_and_a_refund_gives_room_back() {
    let (world, _, till) = under(Mandate {
        per_charge: Some(usd(3000)),
        total: Some(usd(7000)),
        ..Mandate::monthly(Some(usd(4000)))
    })
    .await;
    assert_eq!(outcome(till.charge(3001).await), "limit_exceeded");
    let sale = till.charge(3000).await.unwrap();
    assert_eq!(
        [outcome(till.charge(1001).await), outcome(till.charge(1000).await)],
        ["limit_exceeded", "captured"]
    );
    world.clock.advance(days(31));
    till.charge(3000).await.unwrap();
    assert_eq!(outcome(till.charge(1).await), "limit_exceeded", "the total");
    till.refund(&sale, 500).await.unwrap();
    assert_eq!(outcome(till.charge(500).await), "captured");
    world.assert_sound().await;
}

#[tokio::test]
async fn a_monthly_bill_may_drift_but_never_come_twice() {
    let (world, _, till) = under(Mandate { charges: Some(1), ..Mandate::monthly(Some(usd(4000))) }).await;
    // It first bills 20 days after the mandate was given, on 30 June. Both August and October then have two.
    for wait in [20, 32, 26, 35, 27, 33] {
        world.clock.advance(days(wait));
        assert_eq!(
            [outcome(till.charge(4000).await), outcome(till.charge(1).await)],
            ["captured", "limit_exceeded"],
            "{wait}"
        );
    }
    world.clock.advance(days(20));
    assert_eq!(outcome(till.charge(4000).await), "limit_exceeded");
    world.assert_sound().await;
}

#[tokio::test]
async fn a_mandate_lasts_through_its_last_day_in_the_persons_zone() {
    let (world, _, till) = under(Mandate { last_day: Some(date(2026, 6, 10)), ..Mandate::default() }).await;
    world.clock.advance(hours(11));
    assert_eq!(outcome(till.charge(100).await), "captured");
    world.clock.advance(hours(1));
    assert_eq!(outcome(till.charge(100).await), "declined");
}

#[tokio::test]
async fn beyond_the_mandate_the_person_is_asked_if_they_chose_that() {
    let (world, sam, till) =
        under(Mandate { beyond: Beyond::Ask, ..Mandate::monthly(Some(usd(4000))) }).await;
    assert_eq!(
        [outcome(till.charge(4000).await), outcome(till.charge(1).await)],
        ["captured", "pending_approval"]
    );
    assert_eq!(world.answer(&sam, Answer::Approve).await.unwrap(), Answered::Paid);
    world.assert_sound().await;
}

#[tokio::test]
async fn racing_first_charges_stay_within_the_frequency() {
    let (world, _, till) = under(Mandate { charges: Some(2), ..Mandate::default() }).await;
    assert_eq!(join_all((0..30).map(|_| till.charge(100))).await.iter().flatten().count(), 2);
    world.assert_sound().await;
}

#[tokio::test]
async fn changing_a_mandate_keeps_what_was_charged_under_it() {
    let (world, sam, till) = under(Mandate::monthly(Some(usd(4000)))).await;
    till.charge(4000).await.unwrap();
    connections::connect(&world, &sam, Connect::paying(till.id, sam.device, Some(usd(5000)))).await.unwrap();
    assert_eq!(
        [outcome(till.charge(1001).await), outcome(till.charge(1000).await)],
        ["limit_exceeded", "captured"]
    );
}

#[tokio::test]
async fn a_first_large_charge_is_confirmed_even_after_small_ones() {
    let (world, sam, till) = shopper(1_000_000).await;
    assert_eq!(
        [outcome(till.charge(19_999).await), outcome(till.charge(20_000).await)],
        ["captured", "pending_approval"]
    );
    world.answer(&sam, Answer::Decline).await.unwrap();
    assert_eq!(outcome(till.charge(20_000).await), "pending_approval");
    world.answer(&sam, Answer::Approve).await.unwrap();
    assert_eq!(outcome(till.charge(50_000).await), "captured");

    let (_world, _, capped) = under(Mandate::monthly(Some(usd(30_000)))).await;
    assert_eq!(outcome(capped.charge(30_000).await), "captured", "the person has named a figure");
}

#[tokio::test]
async fn an_address_that_is_not_in_the_book_is_confirmed() {
    let (world, sam, till) = shopper(5000).await;
    addresses::save(&world, &sam, None, home("14 Alder Lane")).await.unwrap();
    let ship =
        async |street| outcome(till.submit(usd(100), |charge| charge.shipping = Some(home(street))).await);
    assert_eq!([ship("14, ALDER LANE").await, ship("9 Dock Road").await], ["captured", "pending_approval"]);
    let asked = approvals::waiting(&world, &sam).await.unwrap().remove(0).payment.unwrap();
    assert_eq!(asked.shipping.unwrap().street, "9 Dock Road");
    assert_eq!(asked.checks[0].sentence(), "Ask me before sending anything to a new address");
}
