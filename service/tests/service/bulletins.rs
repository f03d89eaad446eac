use billfold_domain::bulletins::{News, Parcel, ParcelStatus, Points};
use billfold_service::bulletins;

use crate::support::*;

fn parcel(status: ParcelStatus) -> News {
    News::Parcel(Parcel {
        tracking_number: "HP1".into(),
        description: "Lamp".into(),
        status,
        place: None,
        expected_on: None,
    })
}

fn points(points: i64) -> News {
    News::Points(Points { programme: "Miles".into(), points, tier: None, expires_on: None })
}

#[tokio::test]
async fn the_latest_news_stands_in_whatever_order_it_comes_and_parcels_are_dropped_in_time() {
    let (world, sam, till) = shopper(0).await;
    let report = async |news, age| {
        bulletins::report(&world, &till, till.handle.customer, (news, Some(world.now() - hours(age))), None)
            .await
    };
    let shown = async || {
        bulletins::mine(&world, &sam)
            .await
            .unwrap()
            .into_iter()
            .map(|(each, _)| each.news)
            .collect::<Vec<_>>()
    };
    assert!(matches!(report(points(1), 0).await, Err(Error::NotPermitted(Permission::Passes))));
    world.grant(&sam, &till, Level::Yes, &[Permission::Passes]).await;
    assert!(refusal(report(points(1), -1).await).contains("not come yet"));

    assert_eq!(successes(&join_all((5..15).map(|age| report(points(age), age))).await), 10);
    for (status, age) in [
        (ParcelStatus::InTransit, 3),
        (ParcelStatus::Delivered, 1),
        (ParcelStatus::OutForDelivery, 2),
        (ParcelStatus::Delivered, 0),
    ] {
        report(parcel(status), age).await.unwrap();
    }
    assert_eq!(shown().await, [parcel(ParcelStatus::Delivered), points(5)]);
    assert_eq!(notices(&world, &sam).await, ["Greenway Market says that “Lamp” is delivered."]);
    world.pass(days(60)).await;
    assert_eq!(shown().await, [points(5)]);
}
