use billfold_service::{
    disputes, payments,
    risk::{self, Signal},
};

use crate::support::*;

async fn flags(world: &World) -> Vec<(Signal, risk::Status)> {
    risk::for_review(world, &world.admin)
        .await
        .unwrap()
        .into_iter()
        .map(|(flag, _)| (flag.signal, flag.status))
        .collect()
}

#[tokio::test]
async fn a_burst_of_declines_raises_one_flag_that_its_owner_can_clear() {
    let (world, sam, till) = shopper(100).await;
    for count in 1..=8 {
        till.charge(500).await.unwrap_err();
        assert_eq!(flags(&world).await.len(), usize::from(count >= 5), "{count}");
    }
    assert_eq!(world.answer(&sam, Answer::Approve).await.unwrap(), Answered::Recognised);
    assert_eq!(flags(&world).await, []);
}

#[tokio::test]
async fn reporting_a_large_payment_from_a_new_browser_shuts_that_browser_out() {
    let (world, sam, till) = shopper(100_000).await;
    let thief = world.sign_in("sam@example.com", PASSWORD).await.unwrap();
    let pay = async |who: billfold_service::Consumer, minor| {
        use billfold_service::checkouts::{self, Choices, PayWith, Request};
        let id = checkouts::create(&world, &till, Request::new(usd(minor), "https://shop.invalid/"), ONCE)
            .await
            .unwrap()
            .id;
        checkouts::pay(&world, &who.into(), id, &Choices::new(PayWith::Device(sam.device))).await.unwrap();
    };
    pay(sam.consumer.clone(), 30_000).await;
    pay(thief.user.consumer().unwrap(), 100).await;
    assert_eq!(flags(&world).await, []);
    pay(thief.user.consumer().unwrap(), 30_000).await;

    assert_eq!(world.answer(&sam, Answer::Decline).await.unwrap(), Answered::Reported);
    assert_eq!(flags(&world).await, [(Signal::NewBrowser, risk::Status::Reported)]);
    assert!(security::authenticate(&world, &thief.token).await.is_err());
    assert_eq!(outcome(till.charge(1).await), "declined");
    let case = disputes::for_review(&world, &world.admin).await.unwrap().remove(0);
    assert_eq!(
        payments::get(&world, &till, case.sale.id).await.unwrap().progress.amount,
        case.dispute.amount
    );
    world.assert_sound().await;
}
