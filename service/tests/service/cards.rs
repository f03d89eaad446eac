//! Outside cards on the sandbox rail.

use billfold_service::{
    approvals,
    rails::{
        self,
        sandbox::{CAUTIOUS_CARD, TEST_CARDS},
    },
};

use crate::support::*;

#[tokio::test]
async fn each_test_card_tops_up_as_it_says() {
    let (world, sam, _) = shopper(0).await;
    for (card, expected) in TEST_CARDS.into_iter().zip(["captured", "insufficient_funds", "pending_approval"])
    {
        assert_eq!(
            fate(shift(&world, &sam, (world.card(&sam, card.number).await, sam.device), 1000).await),
            expected
        );
    }
    assert_eq!(world.balance(&sam, sam.device).await, (1000, 0));
    world.pass(hours(1)).await;
    assert_eq!(world.balance(&sam, sam.device).await, (2000, 0));
    world.assert_sound().await;
}

#[tokio::test]
async fn the_bank_asks_the_cards_owner_after_the_rules_have_said_yes() {
    let world = World::new().await;
    let (maya, mut theo) = (world.person("Maya", 0).await, world.person("Theo", 0).await);
    theo.device = world.card(&maya, CAUTIOUS_CARD.number).await;
    world.try_bond(&maya, &theo, theo.lends(Kind::Family), usual_limits()).await.unwrap();
    let till = world.connect(&theo, &world.shop("Games", "5816").await, theo.device).await;
    let sale = till.charge(3000).await.unwrap();
    assert!(rails::waiting(&world, &maya).await.unwrap().is_empty());
    world.answer(&maya, Answer::Approve).await.unwrap();
    let charge = rails::waiting(&world, &maya).await.unwrap()[0].id;
    assert_not_found(rails::answer_in_sandbox(&world, &theo, charge, Answer::Approve).await);
    assert_eq!(till.reread(&sale).await.progress.status, Status::PendingApproval);
    join_all((0..4).map(|_| rails::answer_in_sandbox(&world, &maya, charge, Answer::Approve))).await;
    assert_eq!(till.reread(&sale).await.progress.status, Status::Captured);
    assert_eq!(outcome(till.charge(2001).await), "limit_exceeded");
    assert!(approvals::waiting(&world, &maya).await.unwrap().is_empty());
    world.assert_sound().await;
}

#[tokio::test]
async fn a_charge_that_is_refused_or_never_confirmed_pays_nothing() {
    let (world, sam, _) = shopper(0).await;
    let card = world.card(&sam, CAUTIOUS_CARD.number).await;
    for _ in 0..2 {
        assert_eq!(fate(shift(&world, &sam, (card, sam.device), 1000).await), "pending_approval");
    }
    let waiting = rails::waiting(&world, &sam).await.unwrap();
    rails::answer_in_sandbox(&world, &sam, waiting[0].id, Answer::Decline).await.unwrap();
    world.clock.advance(hours(25));
    rails::answer_in_sandbox(&world, &sam, waiting[1].id, Answer::Approve).await.unwrap();
    world.pass(hours(1)).await;
    assert_eq!((world.balance(&sam, sam.device).await, world.balance(&sam, card).await), ((0, 0), (0, 0)));
    world.assert_sound().await;
}
