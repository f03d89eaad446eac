use billfold_service::{
    approvals, bonds,
    outbox::live,
    payments,
    rules::{self, Limits, Target},
};
use jiff::SignedDuration;

use crate::support::*;

#[tokio::test]
async fn a_purchase_above_the_threshold_waits_with_funds_and_allowance_reserved() {
    let Family { world, maya, theo, till, .. } = family(usual_limits()).await;
    let sale = till.charge(3499).await.unwrap();
    assert_eq!(
        (sale.progress.status, sale.expires_at),
        (Status::PendingApproval, Some(world.now() + hours(12)))
    );
    assert_eq!(world.balance(&maya, maya.device).await, (96_501, 3499));
    assert_eq!(outcome(till.charge(1502).await), "limit_exceeded");
    assert!(payments::capture(&world, &till, sale.id, None, ONCE).await.is_err());

    let id = approvals::waiting(&world, &maya).await.unwrap()[0].id;
    assert_not_found(approvals::answer(&world, &theo, id, Answer::Approve).await);
    assert_eq!(approvals::answer(&world, &maya, id, Answer::Approve).await.unwrap(), Answered::Paid);
    assert_eq!(approvals::answer(&world, &maya, id, Answer::Approve).await.unwrap(), Answered::Unchanged);
    assert_eq!(
        refusal(approvals::answer(&world, &maya, id, Answer::Decline).await),
        "You have already approved this."
    );
    assert_eq!(world.balance(&maya, maya.device).await, (96_501, 0));
    assert_eq!(notices(&world, &theo).await[0], "Your payment of $34.99 at Pixel Games was approved.");
    world.assert_sound().await;
}

#[tokio::test]
async fn declining_gives_back_the_money_and_the_allowance() {
    let Family { world, maya, till, .. } = family(usual_limits()).await;
    let sale = till.charge(5000).await.unwrap();
    assert_eq!(world.answer(&maya, Answer::Decline).await.unwrap(), Answered::Declined);
    assert_eq!(till.reread(&sale).await.progress.status, Status::Declined);
    assert_eq!(world.balance(&maya, maya.device).await, (100_000, 0));
    assert_eq!(outcome(till.charge(2500).await), "captured");
    world.assert_sound().await;
}

#[tokio::test]
async fn silence_cancels_at_the_deadline_that_the_rule_sets() {
    let hurried = Terms { outcome: Outcome::Ask { minutes: 30 }, ..Terms::ask_above(usd(2500)) };
    let Family { world, maya, till, .. } = family(vec![hurried]).await;
    let sale = till.charge(3000).await.unwrap();
    world.pass(SignedDuration::from_mins(29)).await;
    let id = approvals::waiting(&world, &maya).await.unwrap()[0].id;

    world.clock.advance(SignedDuration::from_mins(1));
    assert_eq!(
        refusal(approvals::answer(&world, &maya, id, Answer::Approve).await),
        "The time to answer this has passed."
    );
    world.pass(hours(0)).await;
    assert_eq!(till.reread(&sale).await.progress.status, Status::Expired);
    assert_eq!(world.balance(&maya, maya.device).await, (100_000, 0));
    assert_eq!(approvals::waiting_count(&world, &maya).await.unwrap(), 0);
    world.assert_sound().await;
}

#[tokio::test]
async fn an_approved_hold_gets_its_own_seven_days() {
    let Family { world, maya, till, .. } = family(usual_limits()).await;
    let sale = till.hold(3000).await.unwrap();
    world.pass(hours(11)).await;
    world.answer(&maya, Answer::Approve).await.unwrap();
    world.pass(hours(7 * 24 - 1)).await;
    assert_eq!(outcome(payments::capture(&world, &till, sale.id, Some(2000), ONCE).await), "captured");
    world.assert_sound().await;
}

#[tokio::test]
async fn a_void_takes_the_question_out_of_the_inbox() {
    let Family { world, maya, till, .. } = family(usual_limits()).await;
    let sale = till.charge(3000).await.unwrap();
    let id = approvals::waiting(&world, &maya).await.unwrap()[0].id;
    payments::void(&world, &till, sale.id, ONCE).await.unwrap();
    assert_eq!(
        refusal(approvals::answer(&world, &maya, id, Answer::Approve).await),
        "This was settled before you answered."
    );
    assert_eq!(world.balance(&maya, maya.device).await, (100_000, 0));
}

#[tokio::test]
async fn other_rules_are_checked_again_on_approval() {
    let Family { world, maya, theo, bond, till, .. } = family(usual_limits()).await;
    till.charge(4000).await.unwrap();
    rules::set_limits(&world, &maya, bond, Limits { weekly: Some(usd(3999)), ask_above: Some(usd(2500)) })
        .await
        .unwrap();
    assert_eq!(world.answer(&maya, Answer::Approve).await.unwrap(), Answered::Overruled);

    till.charge(3999).await.unwrap();
    let jon = world.person("Jon", 0).await;
    let his = world.try_bond(&jon, &theo, Grant::new(Kind::Family), vec![]).await.unwrap();
    bonds::set_frozen(&world, &jon, his, true).await.unwrap();
    assert_eq!(world.answer(&maya, Answer::Approve).await.unwrap(), Answered::Overruled);
    assert_eq!(world.balance(&maya, maya.device).await, (100_000, 0));
    world.assert_sound().await;
}

#[tokio::test]
async fn a_second_parent_cannot_answer_for_the_first() {
    let Family { world, maya, theo, till, .. } = family(usual_limits()).await;
    let friend = world.person("Friend", 0).await;
    world.try_bond(&friend, &theo, Grant::new(Kind::Family), vec![Terms::ask_above(usd(1))]).await.unwrap();
    let sale = till.charge(3000).await.unwrap();
    assert_eq!(world.answer(&friend, Answer::Approve).await.unwrap(), Answered::WaitingForOthers);
    assert_eq!(till.reread(&sale).await.progress.status, Status::PendingApproval);
    assert_eq!(world.answer(&maya, Answer::Approve).await.unwrap(), Answered::Paid);
}

async fn declined_and_allowed_once(family: &Family, minor: i64) {
    let Family { world, maya, theo, till, .. } = family;
    let Err(Error::Declined { payment, .. }) = till.charge(minor).await else { panic!() };
    assert_eq!(payments::detail(world, theo, payment).await.unwrap().could_ask, ["Maya"]);
    assert_not_found(approvals::ask_to_allow_once(world, maya, payment).await);
    approvals::ask_to_allow_once(world, theo, payment).await.unwrap();
    assert!(approvals::ask_to_allow_once(world, theo, payment).await.is_err());
    assert_eq!(world.answer(maya, Answer::Approve).await.unwrap(), Answered::AllowedOnce);
}

#[tokio::test]
async fn allowing_once_covers_that_merchant_and_amount_one_time() {
    let family = family(usual_limits()).await;
    let Family { world, maya, theo, till, .. } = &family;
    let elsewhere = world.connect(theo, &world.shop("Other Shop", "5816").await, maya.device).await;
    declined_and_allowed_once(&family, 6000).await;

    let tries = [
        outcome(elsewhere.charge(6000).await),
        outcome(till.charge(6001).await),
        outcome(till.charge(6000).await),
    ];
    assert_eq!(tries, ["limit_exceeded", "limit_exceeded", "captured"]);
    assert_eq!(outcome(till.charge(6000).await), "limit_exceeded");
    world.assert_sound().await;
}

#[tokio::test]
async fn allowing_once_lapses_in_a_day_and_never_beats_a_freeze() {
    let family = family(usual_limits()).await;
    let Family { world, maya, theo, bond, till, .. } = &family;
    declined_and_allowed_once(&family, 6000).await;
    bonds::set_frozen(world, maya, *bond, true).await.unwrap();
    let Err(Error::Declined { payment, .. }) = till.charge(6000).await else { panic!() };
    assert!(approvals::ask_to_allow_once(world, theo, payment).await.is_err());

    bonds::set_frozen(world, maya, *bond, false).await.unwrap();
    world.clock.advance(hours(24));
    assert_eq!(outcome(till.charge(6000).await), "limit_exceeded");
}

#[tokio::test]
async fn a_person_can_ask_to_confirm_their_own_large_charges() {
    let (world, sam, till) = shopper(50_000).await;
    rules::create(&world, &sam, Target::Wallet, Terms::ask_above(usd(10_000))).await.unwrap();
    assert_eq!(outcome(till.charge(20_000).await), "pending_approval");
    assert_eq!(notices(&world, &sam).await[0], "Confirm that you want to spend $200.00 at Greenway Market.");
    assert_eq!(world.answer(&sam, Answer::Approve).await.unwrap(), Answered::Paid);
}

#[tokio::test]
async fn a_question_reaches_a_page_that_is_open_on_another_server() {
    let Family { world, maya, till, .. } = family(usual_limits()).await;
    let stranger = world.person("Stranger", 0).await;
    let (other, _) = world.second_server().await;
    let mut pages = [&maya, &stranger].map(|person| live::watch(&other, &person.user).unwrap());
    live::poll(&other).await.unwrap();
    pages.iter_mut().for_each(tokio::sync::watch::Receiver::mark_unchanged);

    till.charge(3000).await.unwrap();
    live::poll(&other).await.unwrap();
    assert_eq!(pages.map(|page| page.has_changed().unwrap()), [true, false]);
}

#[tokio::test]
async fn a_rule_that_began_to_ask_meanwhile_is_asked_too() {
    let Family { world, maya, theo, bond, till, .. } = family(vec![]).await;
    rules::create(&world, &theo, Target::Wallet, Terms::ask_above(usd(1))).await.unwrap();
    let sale = till.charge(20_000).await.unwrap();
    rules::create(&world, &maya, Target::Bond(bond, None), Terms::ask_above(usd(2500))).await.unwrap();

    assert_eq!(world.answer(&theo, Answer::Approve).await.unwrap(), Answered::WaitingForOthers);
    assert_eq!(till.reread(&sale).await.progress.status, Status::PendingApproval);
    assert_eq!(world.answer(&maya, Answer::Approve).await.unwrap(), Answered::Paid);
    world.assert_sound().await;
}
